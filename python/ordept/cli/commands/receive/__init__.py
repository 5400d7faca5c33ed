# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive: pages or frames from a recording or a radio.

Each row of the table in gnuradio.ordept.receivers is a subcommand. This is the one command that
needs GNU Radio, so main.py leaves its subcommands out when another command runs.
"""

import argparse
import functools
from typing import Any

from ....build_record import WHY_NO_BLOCKS
from ...receiver_input import add_input_arguments, given
from ...receiver_output import add_output_arguments, open_outputs
from ...receiving import receive_all

SUMMARY = "decode a recording or a radio"


def add_parser(subparsers: argparse._SubParsersAction, is_wanted: bool = True) -> None:
    problem = WHY_NO_BLOCKS and (
        f"receive needs gr-ordept's GNU Radio blocks, which were left out: {WHY_NO_BLOCKS}"
    )
    parser = subparsers.add_parser(
        "receive",
        help=f"{SUMMARY} (needs GNU Radio)" if problem else SUMMARY,
        description=problem or "Decodes a recording or a radio.",
    )
    if is_wanted and not problem:
        try:
            from gnuradio.ordept.receivers.table import RECEIVERS
        except ImportError as error:
            problem = str(error)
        else:
            receivers = parser.add_subparsers(title="receivers", metavar="RECEIVER", required=True)
            for receiver in RECEIVERS:
                add_receiver(receivers, receiver)
            return
    parser.add_argument("receiver", nargs="?", help=argparse.SUPPRESS)
    parser.add_argument("rest", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(run=functools.partial(refuse, problem))


def refuse(problem: str, _: argparse.Namespace) -> None:
    raise ImportError(problem)


def add_receiver(receivers: argparse._SubParsersAction, receiver: Any) -> None:
    parser = receivers.add_parser(
        receiver.name, help=receiver.summary, description=f"Receives {receiver.summary}."
    )
    add_input_arguments(parser, receiver.signal)
    add_output_arguments(parser, receiver.stream)
    names = [parser.add_argument(flag, **how).dest for flag, how in receiver.flags.items()]
    parser.set_defaults(run=functools.partial(run, receiver, names))


def run(receiver: Any, names: list[str], arguments: argparse.Namespace) -> None:
    options = given(**{name: getattr(arguments, name) for name in names})
    if "baud" in options:
        options["baud_rates"] = [options.pop("baud")]
    receive = functools.partial(receiver.receive, **options)
    outputs = functools.partial(open_outputs, arguments, receiver.stream)
    receive_all(arguments, receiver.signal, receive, outputs)
