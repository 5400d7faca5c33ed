# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept simulate: error rates and effort of several decoders on the same noise."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..simulation_options import add_ebn0, add_seed_and_workers, count, parse_ebn0, workers_for

HEADINGS = (
    *("decoder", "Eb/N0", "words", "errors", "BLER", "95% interval", "BER", "95% interval"),
    *("queries", "99.9%", "operations", "ns/word"),
)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "simulate",
        help="measure decoders on BPSK over AWGN",
        description="Runs all decoders on the same noise, and writes a table, a CSV and a plot. "
        "Each Eb/N0 ends at the first limit that it reaches; with no limit given, at 100 errors. "
        "After an interruption the same command resumes.",
    )
    parser.add_argument("--code", required=True, help="a name, a product or a matrix file")
    parser.add_argument(
        "--decoder",
        action="append",
        metavar="NAME[:OPTION=VALUE,...]",
        help="once for each decoder (default: ordept)",
    )
    add_ebn0(parser)
    parser.add_argument("--errors", type=count, metavar="N", help="word errors of every decoder")
    parser.add_argument("--words", "--max-words", type=count, metavar="N", help="words to send")
    parser.add_argument(
        "--seconds", "--max-seconds", "--time", type=float, metavar="S", help="time to spend"
    )
    add_seed_and_workers(parser)
    parser.add_argument(
        "--out", type=Path, metavar="CSV", help="default: a name that is this experiment's alone"
    )
    plot = parser.add_mutually_exclusive_group()
    plot.add_argument("--plot", type=Path, metavar="FILE", help="default: as the CSV, with .png")
    plot.add_argument("--no-plot", action="store_true", help="draw no plot")
    parser.add_argument(
        "--no-operations", action="store_true", help="skip the second decoding that counts them"
    )
    parser.set_defaults(run=run)


def table_line(row: dict[str, Any]) -> list[str]:
    rates = [
        text
        for rate in ("bler", "ber")
        for text in (f"{row[rate]:.2e}", f"{row[rate + '_low']:.1e}..{row[rate + '_high']:.1e}")
    ]
    operations = row["mean_operations"]
    return [
        row["decoder"],
        f"{row['ebn0_db']:g}",
        str(row["words"]),
        str(row["word_errors"]),
        *rates,
        f"{row['mean_queries']:.2f}",
        str(row["p999_queries"]),
        "-" if operations is None else f"{operations:.2f}",
        f"{row['ns_per_word']:.0f}",
    ]


def run(arguments: argparse.Namespace) -> None:
    from ...simulation import Experiment, Limits, simulate
    from ...simulation.experiment import file_stem
    from ...simulation.store import state_path_of
    from ..display import print_table, resumable, show_progress

    experiment = Experiment(
        arguments.code,
        arguments.decoder or ["ordept"],
        parse_ebn0(arguments.ebn0),
        arguments.seed,
        count_operations=not arguments.no_operations,
    )
    limits = Limits(arguments.errors, arguments.words, arguments.seconds)
    identity = (experiment.specifications, experiment.seed, experiment.count_operations, limits)
    out = arguments.out or Path(f"simulation-{file_stem(experiment.code, *identity)}.csv")
    resumed = state_path_of(out).exists()
    plot = None if arguments.no_plot else arguments.plot or out.parent / f"{out.stem}.png"
    with (
        resumable(),
        workers_for(arguments) as workers,
        show_progress() as progress,
    ):
        rows = simulate(experiment, limits, workers, out=out, plot=plot, progress=progress)
    print_table(HEADINGS, map(table_line, rows), left=1)
    if resumed:
        print(f"these counts include those stored in {state_path_of(out)}", file=sys.stderr)
    print(f"wrote {out}" + (f" and {plot}" if plot else ""), file=sys.stderr)
