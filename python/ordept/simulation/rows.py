# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as the rows of the CSV: one for each decoder at each Eb/N0."""

import csv
import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..documents import write_whole
from .channels import Channel
from .codes import AnyCode
from .experiment import Experiment, query_limit
from .own import OwnDecoder
from .point import Point
from .tally import CONFIDENCE, Tally, binomial_interval
from .weighted import FEW_EFFECTIVE_ERRORS, WeightedCount

Row = dict[str, Any]
#: The names of a code, a decoder and a channel.
Curve = tuple[str, str, str]
QueryLimit = Callable[[AnyCode, str], int | None]
#: Spreadsheets run a cell that starts with one of these as a formula.
FORMULA_SIGNS = ("=", "+", "-", "@")
#: If an earlier release began a simulation, its rows also have these keys, which are no columns:
#: the release, if this decoder has changed since; the label of the curve that keeps its counts, if
#: they have been set aside; and the number of words that the bound covers.
HISTORY = ("changed_since", "earlier_curve", "examined_words")
EFFORT = ("mean_queries", "p999_queries", "mean_operations", "out_of_queries")


def curve_of(row: Row) -> Curve:
    # A user's channel has no modulation, and goes by its function's name.
    channel = Channel(row["channel"], row["modulation"]) if row["modulation"] else row["channel"]
    return row["code"], row["decoder"], str(channel)


def is_unsure(row: Row) -> bool:
    """Whether the row is a weighted estimate whose interval cannot be trusted."""
    return bool(row.get("silent_share")) and row["effective_errors"] < FEW_EFFECTIVE_ERRORS


def as_cell(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip().startswith(FORMULA_SIGNS)
    return f"'{value}" if is_formula else value


def write_csv(path: Path, rows: list[Row]) -> None:
    text = io.StringIO()
    columns = dict.fromkeys(column for row in rows for column in row if column not in HISTORY)
    writer = csv.DictWriter(text, list(columns), extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: as_cell(value) for column, value in row.items()} for row in rows)
    write_whole(path, text.getvalue().encode(errors="replace"))


def rounded(value: float) -> float:
    return float(f"{value:.6g}")


def make_rows(
    experiment: Experiment, points: Iterable[Point], limit_of: QueryLimit = query_limit
) -> list[Row]:
    return [
        make_row(experiment, label, point.ebn0_db, point.tallies[index])
        | channel_columns(experiment, point)
        | bound_columns(point)
        | decoder_columns(experiment, point, index, limit_of)
        | (rare_columns(experiment, point, index) if experiment.rare else {})
        for point in points
        if point.words
        for index, label in enumerate(experiment.labels)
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
        "bler_low": rounded(bler_low),
        "bler_high": rounded(bler_high),
        "failures": tally.failures,
        "bit_errors": tally.bit_errors,
        "ber": tally.bit_errors / (tally.words * experiment.code.k),
        "ber_low": rounded(ber_low),
        "ber_high": rounded(ber_high),
        "p999_queries": tally.queries_at_most(999),
        "mean_operations": tally.operations / tally.words if experiment.count_operations else None,
        "seed": experiment.seed,
        "ns_per_word": round(1e9 * tally.seconds / tally.words, 1),
    }


def channel_columns(experiment: Experiment, point: Point) -> Row:
    channel, tally = experiment.channel, point.tallies[0]
    bits = tally.examined_words * experiment.code.n
    columns = {
        "channel": str(channel),
        "modulation": None,
        "pre_fec_ber": None,
        "measured_pre_fec_ber": tally.channel_errors / bits if bits else None,
    }
    if isinstance(channel, Channel):
        rate = channel.pre_fec_ber(experiment.code.rate, point.ebn0_db)
        columns |= {"channel": channel.model, "modulation": channel.modulation}
        columns["pre_fec_ber"] = float(f"{rate:.5g}")
        if channel.model == "bec":
            columns["erasure_probability"] = float(f"{2 * rate:.5g}")
    return columns


def bound_columns(point: Point) -> Row:
    words = point.tallies[0].examined_words
    if words == 0:
        return dict.fromkeys(("ml_errors", "ml_bound", "ml_bound_low", "ml_bound_high"))
    # Luck with ties can take a decoder below the count, which is then no bound on this noise.
    errors = min(point.tallies[0].ml_errors, point.errors)
    low, high = binomial_interval(errors, words)
    return {
        "ml_errors": errors,
        "ml_bound": errors / words,
        "ml_bound_low": rounded(low),
        "ml_bound_high": rounded(high),
    }


def decoder_columns(experiment: Experiment, point: Point, index: int, limit_of: QueryLimit) -> Row:
    given, text = experiment.decoders[point.ebn0_db][index], point.decoders[index]
    if isinstance(given, OwnDecoder):
        unknown = ("mean_operations", "out_of_queries") if given.gives_details else EFFORT
        return dict.fromkeys(unknown) | {"settings": text}
    limit = limit_of(experiment.code, text)
    reached = point.tallies[index].words_reaching(limit) if limit else None
    return {"out_of_queries": reached, "settings": text}


def rare_columns(experiment: Experiment, point: Point, index: int) -> Row:
    """Under a bias, weighted estimates replace the rates, and the effort is of no true channel."""
    tally, columns = point.tallies[index], {}
    errors: float = tally.word_errors
    if point.bias:
        errors = tally.weighted_word_errors.effective_errors
        best = min((each.weighted_word_errors for each in point.tallies), key=total_of)
        columns = dict.fromkeys((*EFFORT, "ns_per_word", "measured_pre_fec_ber"))
        for name, count, trials in (
            ("bler", tally.weighted_word_errors, tally.words),
            ("ber", tally.weighted_bit_errors, tally.words * experiment.code.k),
            ("ml_bound", min(tally.weighted_ml_errors, best, key=total_of), tally.words),
        ):
            estimate = map(rounded, count.estimate(trials, CONFIDENCE))
            columns |= dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))
        columns["ml_errors"] = tally.ml_errors
    return columns | {
        "effective_errors": round(errors, 1),
        "relative_error": float(f"{errors**-0.5:.3g}") if errors else None,
        "silent_share": rounded(point.bias.silent_shares[index]) if point.bias else 0.0,
    }


def total_of(count: WeightedCount) -> float:
    return count.total
