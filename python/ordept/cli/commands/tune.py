# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept tune: the cheapest ORDEPT settings that match a reference decoder."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ...decoding.tuned import Tuned, TunedPoint
from ..simulation_options import add_channel, add_seed_and_workers, count, read_link, workers_for


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "tune",
        help="find the candidate limit and thresholds that match a reference decoder",
        description="Finds the least candidate limit, and then the largest threshold for each "
        "Eb/N0, that match a reference decoder's block error rate, and confirms them on fresh "
        "noise. Use the result as the decoder ordept:tuned=FILE,ebn0=DB.",
    )
    parser.add_argument("--code", required=True, help="a name or a matrix file")
    parser.add_argument("--reference", required=True, metavar="DECODER", help="such as orbgrand")
    add_channel(parser)
    parser.add_argument(
        "--decoder",
        default="ordept",
        help="ordept (the default), ordept-paper or ordept-sogrand, with any limits that are to "
        "stay fixed",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0.0,
        metavar="SHARE",
        help="allow this share more errors than the reference makes, such as 0.1 (default: 0)",
    )
    parser.add_argument(
        "--errors", type=count, metavar="N", help="word errors at each Eb/N0 (default: 400)"
    )
    parser.add_argument(
        "--words", "--max-words", type=count, metavar="N", help="the most words at each Eb/N0"
    )
    add_seed_and_workers(parser)
    parser.add_argument(
        "--out", type=Path, metavar="JSON", help="default: a name that is this tuning's alone"
    )
    parser.set_defaults(run=run)


def table_line(tuned: Tuned, point: TunedPoint) -> list[str]:
    return [
        f"{point.ebn0_db:.4g}",
        "-" if tuned.options.get("elimination") == "true" else tuned.options["max_candidates"],
        f"{point.value:g}",
        str(point.words),
        f"{point.word_errors / point.words:.2e}",
        f"{point.reference_word_errors / point.words:.2e}",
        f"{point.mean_queries:.2f}",
        f"{point.reference_mean_queries:.2f}",
        "yes" if point.confirmed else "NO",
    ]


def run(arguments: argparse.Namespace) -> None:
    from ...simulation import TuningGoal, tune
    from ...simulation.experiment import file_stem
    from ..display import print_table, show_progress

    given = {name: getattr(arguments, name) for name in ("decoder", "tolerance", "errors", "words")}
    code, channel, levels = read_link(arguments, arguments.code)
    goal = TuningGoal(
        code,
        arguments.reference,
        levels,
        seed=arguments.seed,
        channel=channel,
        **{name: value for name, value in given.items() if value is not None},
    )
    out = arguments.out or Path(f"tuned-{file_stem(goal.code, goal.request)}.json")
    tuned = goal.stored_answer(out)
    if tuned is None:
        with (
            workers_for(arguments) as workers,
            show_progress() as progress,
        ):
            tuned = tune(goal, workers, progress=progress)
        tuned.save(out)
    headings = ["Eb/N0", "max_candidates", tuned.varied, "fresh words", "BLER", "reference"]
    headings += ["queries", "reference", "confirmed"]
    print_table(headings, (table_line(tuned, point) for point in tuned.points))
    sys.stdout.flush()
    if goal.eliminates and tuned.options.get("elimination") == "false":
        print(
            f"note: {out} is from release 1.0, and is for the search without elimination; "
            "to tune today's decoder, choose another output file",
            file=sys.stderr,
        )
    elif tuned.options.get("elimination") == "true" and tuned.release is None:
        print(
            f"note: the counts in {out} are from release 1.1, whose search with elimination has "
            "changed since; to tune today's decoder, choose another output file",
            file=sys.stderr,
        )
    if all(point.mean_queries > point.reference_mean_queries for point in tuned.points):
        print(
            f"note: {goal.reference} itself needs fewer queries; a higher --tolerance saves more",
            file=sys.stderr,
        )
    print(f"use it as the decoder {goal.algorithm}:tuned={out},ebn0=DB", file=sys.stderr)
    if not all(point.confirmed for point in tuned.points):
        raise ValueError("not every point held on fresh noise; tune on more errors")
