# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive pocsag: pages."""

import argparse

from ...receiver_input import Signal, add_input_arguments, given
from ...receiving import print_received

POCSAG = Signal(advice="--keep-doubtful shows pages that were withheld")


def add_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "pocsag",
        help="pagers at 512, 1200 and 2400 baud",
        description="Prints a line for each POCSAG page.",
    )
    add_input_arguments(parser, POCSAG)
    parser.add_argument("--json", action="store_true", help="print each page as a JSON object")
    parser.add_argument(
        "--baud", type=int, choices=(512, 1200, 2400), help="search at this rate only"
    )
    parser.add_argument(
        "--message-type",
        choices=("auto", "numeric", "alpha", "skyper"),
        help="how to read messages (default: auto, by function and content)",
    )
    parser.add_argument(
        "--charset",
        metavar="COUNTRY",
        help="the national letters in text: DE, DK, ES, FI, FR, GB, IT, NO, PT, SE or SI "
        "(default: US, which is ASCII)",
    )
    parser.add_argument(
        "--min-confidence",
        type=float,
        metavar="P",
        help="a page less likely than this to be right is doubtful (default: 0.9)",
    )
    parser.add_argument(
        "--keep-doubtful", action="store_true", help="mark doubtful pages instead of dropping them"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from gnuradio.ordept.receivers import Page, receive_pocsag

    options = given(
        baud_rates=arguments.baud and [arguments.baud],
        min_confidence=arguments.min_confidence,
        keep_doubtful=arguments.keep_doubtful,
        message_type=arguments.message_type,
        charset=arguments.charset,
    )
    line = Page.to_json if arguments.json else str
    print_received(arguments, POCSAG, lambda source: receive_pocsag(source, **options), line)
