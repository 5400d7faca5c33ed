# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as the rows of the CSV: one for each decoder at each Eb/N0."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..documents import write_whole
from .experiment import Experiment
from .point import Point
from .tally import Tally

Row = dict[str, Any]


def write_csv(path: Path, rows: list[Row]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_whole(path, text.getvalue().encode(errors="replace"))


def make_rows(experiment: Experiment, points: Iterable[Point]) -> list[Row]:
    return [
        make_row(experiment, decoder, point.ebn0_db, tally)
        for point in points
        if point.words
        for decoder, tally in zip(experiment.labels, point.tallies, strict=True)
    ]


def make_row(experiment: Experiment, decoder: str, ebn0: float, tally: Tally) -> Row:
    bler_low, bler_high = tally.bler_interval()
    ber_low, ber_high = tally.ber_interval(experiment.code.k)
    return {
        "code": experiment.code.name,
        "decoder": decoder,
        "ebn0_db": ebn0,
        "words": tally.words,
        "word_errors": tally.word_errors,
        "bler": tally.word_errors / tally.words,
        "mean_queries": tally.queries / tally.words,
        "bler_low": float(f"{bler_low:.6g}"),
        "bler_high": float(f"{bler_high:.6g}"),
        "failures": tally.failures,
        "bit_errors": tally.bit_errors,
        "ber": tally.bit_errors / (tally.words * experiment.code.k),
        "ber_low": float(f"{ber_low:.6g}"),
        "ber_high": float(f"{ber_high:.6g}"),
        "p999_queries": tally.queries_at_most(999),
        "mean_operations": tally.operations / tally.words if experiment.count_operations else None,
        "seed": experiment.seed,
        "ns_per_word": round(1e9 * tally.seconds / tally.words, 1),
    }
