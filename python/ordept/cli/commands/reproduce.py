# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept reproduce: the paper's comparison of decoders."""

import argparse
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..simulation_options import add_seed_and_workers, count, workers_for


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "reproduce",
        help="repeat the paper's comparison of decoders",
        description="Tunes ORDEPT as the paper does, and compares its block error rate, queries "
        "and operations with those of the paper's rivals on the paper's codes. "
        "After an interruption the same command resumes.",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--quick", action="store_true", help="a few minutes (the default)")
    form.add_argument("--full", action="store_true", help="one more Eb/N0, and more errors")
    parser.add_argument("--code", action="append", help="only this one of the paper's codes")
    parser.add_argument(
        "--errors", type=count, metavar="N", help="word errors a point (default: 300, full: 1000)"
    )
    add_seed_and_workers(parser)
    parser.add_argument(
        "--out", type=Path, metavar="DIRECTORY", help="default: reproduction or reproduction-full"
    )
    parser.set_defaults(run=run)


def span(values: list[float]) -> str:
    if max(values) == 0:
        return "-"
    return " to ".join(f"{end:.{2 if end < 10 else 0}f}" for end in (min(values), max(values)))


def table_lines(ratios: list[dict[str, Any]], columns: list[str]) -> Iterator[list[str]]:
    for names, group in itertools.groupby(ratios, lambda row: (row["code"], row["rival"])):
        rows = list(group)
        yield [*names, *(span([row[column] for row in rows]) for column in columns)]


def run(arguments: argparse.Namespace) -> None:
    from ...simulation import paper
    from ..display import print_table, resumable, show_progress

    codes = paper.choose_codes(arguments.code)
    usual_errors = paper.FULL_ERRORS if arguments.full else paper.QUICK_ERRORS
    errors = usual_errors if arguments.errors is None else arguments.errors
    if errors < 1:
        raise ValueError(f"errors must be a positive number, not {errors}")
    out = arguments.out or Path("reproduction-full" if arguments.full else "reproduction")
    with (
        resumable(),
        workers_for(arguments) as workers,
        show_progress() as progress,
    ):
        reproduction = paper.Reproduction(
            out, arguments.full, errors, arguments.seed, workers, progress
        )
        ratios = reproduction.run(codes)
    print("Each rival divided by ORDEPT with thresholding, least to most over the Eb/N0:\n")
    headings = ["code", "rival", "BLER", "queries", "operations", "time"]
    print_table(headings, table_lines(ratios, list(paper.RATIOS)), left=2)
    print(f"wrote the plots, their data and the tuned files to {out}", file=sys.stderr)
