# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the default decoder against published maximum-likelihood error rates, and the codes
against known weight counts. It exits with 1 if a figure disagrees.

reference/README.md says where the figures come from.
"""

import argparse
import csv
import itertools
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import ordept
from ordept.bounds import weight_spectrum
from ordept.cli.display import print_table
from ordept.simulation import Experiment, Limits, open_workers, simulate
from ordept.simulation.workers import Workers

REFERENCE = Path(__file__).resolve().with_name("reference")
# Over 30 rows, a maximum-likelihood decoder misses one by chance in about 1 run of 12.
MOST_DEVIATIONS = 3
# A row that disagrees is shown again, with this many times the queries.
LONGER_SEARCH = 16


class Point(NamedTuple):
    code: str
    ebn0_db: float
    bler: float
    #: The errors that the published rate rests on, if its source gives them.
    errors: int | None


# A list decoder with 256 paths, from barryu9/PAC-codes.
PAC_POINT = Point("pac(128,64)", 2.5, 1.3e-3, None)


@dataclass(frozen=True)
class Comparison:
    point: Point
    decoder: str
    words: int
    errors: int
    ml_errors: int

    @property
    def ratio(self) -> float:
        return self.errors / self.words / self.point.bler

    @property
    def deviations(self) -> float:
        """The logarithm of a rate that rests on e errors has a variance of about 1/e.

        A published rate without a count is taken as exact, which is the stricter test.
        """
        variance = 1 / self.errors + 1 / (self.point.errors or math.inf)
        return math.log(self.ratio) / math.sqrt(variance)

    @property
    def agrees(self) -> bool:
        return abs(self.deviations) <= MOST_DEVIATIONS


def read_rows(name: str) -> list[dict[str, str]]:
    with open(REFERENCE / name, newline="") as file:
        return list(csv.DictReader(file))


def published_points() -> list[Point]:
    return [
        Point(row["code"], float(row["ebn0_db"]), float(row["bler"]), int(row["errors"]))
        for row in read_rows("published-ml.csv")
    ]


def compare(point: Point, decoder: str, limits: Limits, seed: int, workers: Workers) -> Comparison:
    experiment = Experiment(point.code, [decoder], [point.ebn0_db], seed, count_operations=False)
    [row] = simulate(experiment, limits, workers)
    return Comparison(point, decoder, row["words"], row["word_errors"], row["ml_errors"])


def compare_all(errors: int, seed: int, workers: Workers) -> Iterator[Comparison]:
    for point in [*published_points(), PAC_POINT]:
        default = compare(point, "ordept", Limits(errors=errors), seed, workers)
        yield default
        if not default.agrees:
            queries = LONGER_SEARCH * (ordept.Decoder(point.code).max_queries or 0)
            same_words = Limits(words=default.words)
            yield compare(point, f"ordept:max_queries={queries}", same_words, seed, workers)


def rate_line(row: Comparison) -> list[str]:
    return [
        row.point.code,
        row.decoder,
        f"{row.point.ebn0_db:g}",
        str(row.errors),
        f"{row.errors / row.words:.2e}",
        f"{row.ml_errors / row.words:.2e}",
        f"{row.point.bler:.2e}",
        str(row.point.errors or "?"),
        f"{row.ratio:.2f}",
        f"{row.deviations:+.1f}",
        "yes" if row.agrees else "NO",
    ]


def check_error_rates(errors: int, seed: int) -> bool:
    with open_workers() as workers:
        rows = list(compare_all(errors, seed, workers))
    ours = ["code", "decoder", "Eb/N0", "errors", "BLER", "ML bound"]
    theirs = ["published", "its errors", "ratio", "deviations", "agrees"]
    print_table(ours + theirs, map(rate_line, rows), left=2)
    agreed = [row.agrees for row in rows if row.decoder == "ordept"]
    print(f"\nWith the default decoder, {sum(agreed)} of {len(agreed)} error rates agree\n")
    return all(agreed)


def check_weights() -> bool:
    lines, agreed = [], []
    for code, rows in itertools.groupby(read_rows("weights.csv"), lambda row: row["code"]):
        known = {int(row["weight"]): int(row["codewords"]) for row in rows}
        spectrum = weight_spectrum(code, up_to=max(known))
        for weight, count in known.items():
            ours, error = spectrum[weight], spectrum.standard_errors[weight]
            agreed.append(abs(ours - count) <= MOST_DEVIATIONS * error)
            method = "exact" if spectrum.exact else f"sampled, +-{error:.1f}"
            verdict = "yes" if agreed[-1] else "NO"
            lines.append((code, method, str(weight), f"{ours:,}", f"{count:,}", verdict))
    print_table(("code", "count", "weight", "codewords", "reference", "agrees"), lines, left=2)
    print(f"\n{sum(agreed)} of {len(agreed)} weight counts agree")
    return all(agreed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=200, help="of the default, for each row")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    results = [check_error_rates(arguments.errors, arguments.seed), check_weights()]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
