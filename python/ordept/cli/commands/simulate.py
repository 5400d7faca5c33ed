# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept simulate: error rates and effort of codes and their decoders."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ...optional import is_installed
from ..decoder_help import add_decoder_help
from ..simulation_options import add_channel, add_seed_and_workers, count, read_link, workers_for

#: Each column of the table: its heading, its column in the CSV, and the format of its values. Some
#: columns exist only on request.
COLUMNS = (
    ("code", "code", ""),
    ("decoder", "decoder", ""),
    ("Eb/N0", "ebn0_db", ".4g"),
    ("erasures", "erasure_probability", "g"),
    ("pre-FEC BER", "pre_fec_ber", ".2e"),
    ("words", "words", ""),
    ("errors", "word_errors", ""),
    ("effective", "effective_errors", ".1f"),
    ("BLER", "bler", ".2e"),
    ("std. error", "relative_error", ".0%"),
    ("95% interval", "bler_interval", ""),
    ("ML bound", "ml_bound", ".2e"),
    ("normal", "normal_approximation", ".2e"),
    ("RCU", "random_coding_union", ".2e"),
    ("meta-converse", "meta_converse", ".2e"),
    ("union", "union_bound", ".2e"),
    ("BER", "ber", ".2e"),
    ("95% interval", "ber_interval", ""),
    ("queries", "mean_queries", ".2f"),
    ("99.9%", "p999_queries", ""),
    ("operations", "mean_operations", ".2f"),
    ("ns/word", "ns_per_word", ".0f"),
)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "simulate",
        help="measure decoders on a simulated channel",
        description="Runs all decoders on the same noise, and writes a table, a CSV and a plot. "
        "Each Eb/N0 ends at the first limit that it reaches; with no limit given, at 100 errors. "
        "After an interruption the same command resumes.",
    )
    parser.add_argument(
        "--code",
        required=True,
        action="append",
        help="a name, a product, ofec or a matrix file; once for each code",
    )
    parser.add_argument(
        "--decoder",
        action="append",
        metavar="NAME[:OPTION=VALUE,...]",
        help="once for each decoder (default: ordept)",
    )
    parser.add_argument(
        "--label", action="append", metavar="TEXT", help="a name for each decoder, in their order"
    )
    add_channel(parser)
    parser.add_argument("--errors", type=count, metavar="N", help="word errors of every decoder")
    parser.add_argument("--words", "--max-words", type=count, metavar="N", help="words to send")
    parser.add_argument(
        "--seconds", "--max-seconds", "--time", type=float, metavar="S", help="time to spend"
    )
    parser.add_argument(
        "--rare",
        action="store_true",
        help="reach low error rates by importance sampling; --errors then counts effective errors",
    )
    parser.add_argument(
        "--min-bler",
        type=float,
        default=0,
        metavar="P",
        help="leave out a code's higher Eb/N0 once a decoder's block error rate is under this",
    )
    parser.add_argument(
        "--bound",
        action="append",
        default=[],
        metavar="NAME,...",
        help="add bounds for BPSK in white noise, of normal, rcu, meta-converse and union",
    )
    add_seed_and_workers(parser)
    parser.add_argument(
        "--out", type=Path, metavar="CSV", help="default: a name that is this experiment's alone"
    )
    plot = parser.add_mutually_exclusive_group()
    plot.add_argument("--plot", type=Path, metavar="FILE", help="default: as the CSV, with .png")
    plot.add_argument("--no-plot", action="store_true", help="draw no plot")
    parser.add_argument(
        "--panels",
        metavar="NAME,...",
        help="what to plot, of bler, ber, queries, p999, operations and time "
        "(default: all, or bler with --rare)",
    )
    parser.add_argument(
        "--no-operations", action="store_true", help="skip the second decoding that counts them"
    )
    add_decoder_help(parser)
    parser.set_defaults(run=run)


def print_rows(rows: list[dict[str, Any]]) -> None:
    from ..display import print_table

    def interval(row: dict[str, Any], rate: str) -> str:
        return f"{row[rate + '_low']:.1e}..{row[rate + '_high']:.1e}"

    rows = [
        row | {f"{rate}_interval": interval(row, rate) for rate in ("bler", "ber")} for row in rows
    ]
    several_codes = len({row["code"] for row in rows}) > 1
    columns = [
        (heading, name, form)
        for heading, name, form in COLUMNS[0 if several_codes else 1 :]
        if name in rows[0]
    ]
    lines = (
        ["-" if row[name] is None else format(row[name], form) for _, name, form in columns]
        for row in rows
    )
    print_table([heading for heading, _, _ in columns], lines, left=2 if several_codes else 1)


def labelled_decoders(arguments: argparse.Namespace) -> dict[str, str]:
    decoders = arguments.decoder or ["ordept"]
    if arguments.label and not len(arguments.label) == len(set(arguments.label)) == len(decoders):
        raise ValueError(
            f"--label names decoders, and needs a different text for each: {len(decoders)} in all"
        )
    return dict(zip(arguments.label or decoders, decoders, strict=True))


def run(arguments: argparse.Namespace) -> None:
    from ...simulation import Experiment, Limits, remarks, simulate
    from ...simulation.store import default_out, state_path_of
    from ..display import resumable, show_progress

    decoders, counts = labelled_decoders(arguments), not arguments.no_operations
    links = [read_link(arguments, name) for name in arguments.code]
    # A code that is given twice, perhaps in two spellings, is simulated once.
    distinct = {(link[0].name, link[0].fingerprint): link for link in links}
    sampling = {"rare": arguments.rare, "min_bler": arguments.min_bler}
    experiments = [
        Experiment(code, decoders, levels, arguments.seed, counts, channel, **sampling)
        for code, channel, levels in distinct.values()
    ]
    limits = Limits(arguments.errors, arguments.words, arguments.seconds)
    out = arguments.out or default_out(experiments, limits)
    resumed = state_path_of(out).exists()
    plot = None if arguments.no_plot else arguments.plot or out.parent / f"{out.stem}.png"
    if plot and not arguments.plot and not is_installed("matplotlib"):
        print("matplotlib is not installed, so there will be no plot", file=sys.stderr)
        plot = None
    panels = arguments.panels.split(",") if arguments.panels else None
    bounds = [name for text in arguments.bound for name in text.split(",")]
    with (
        resumable(),
        workers_for(arguments) as workers,
        show_progress() as progress,
    ):
        rows = simulate(
            experiments,
            limits,
            workers,
            out=out,
            plot=plot,
            panels=panels,
            bounds=bounds,
            progress=progress,
        )
    print_rows(rows)
    sys.stdout.flush()
    for remark in remarks(experiments, rows):
        print(f"note: {remark}", file=sys.stderr)
    # Counts that were set aside are no part of those in the table.
    if resumed and not any(row.get("earlier_curve") for row in rows):
        print(f"these counts include those stored in {state_path_of(out)}", file=sys.stderr)
    else:
        print(f"a later run goes on from the counts in {state_path_of(out)}", file=sys.stderr)
    print(f"wrote {out}" + (f" and {plot}" if plot else ""), file=sys.stderr)
