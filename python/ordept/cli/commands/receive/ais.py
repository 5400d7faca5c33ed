# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive ais: ships."""

import argparse

from ...receiver_input import Signal, add_input_arguments, given
from ...receiving import print_received

AIS = Signal(
    files="FM audio as WAV or FLAC (stereo is channels A and B), IQ, or SigMF",
    frequency=162e6,
    advice="if the input is IQ, centre it on 162 MHz or on one channel, or give --offset",
)


def add_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "ais",
        help="ships on 161.975 and 162.025 MHz",
        description="Prints !AIVDM sentences for each AIS message, and repairs damaged ones.",
    )
    add_input_arguments(parser, AIS)
    parser.add_argument("--json", action="store_true", help="print each message as a JSON object")
    parser.add_argument("--channel", choices=("A", "B"), help="the input is this channel alone")
    parser.add_argument(
        "--max-false-accept",
        type=float,
        metavar="SHARE",
        help="the bound on repair; 0 repairs nothing (default: 0.01)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from gnuradio.ordept.receivers import AisMessage, receive_ais

    options = given(channel=arguments.channel, max_false_accept=arguments.max_false_accept)
    line = AisMessage.to_json if arguments.json else str
    print_received(arguments, AIS, lambda source: receive_ais(source, **options), line)
