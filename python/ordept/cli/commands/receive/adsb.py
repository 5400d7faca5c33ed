# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive adsb: Mode S frames from aircraft."""

import argparse

from ...receiver_input import Signal, add_input_arguments, given
from ...receiving import print_received

ADSB = Signal(
    files="IQ (by default unsigned 8-bit at 2 MHz) or SigMF",
    device_rates=(2.4e6, 2e6),
    frequency=1090e6,
    usual_iq=("cu8", 2e6),
)


def add_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "adsb",
        help="Mode S extended squitters on 1090 MHz",
        description="Prints each extended squitter as dump1090 --raw does.",
    )
    add_input_arguments(parser, ADSB)
    parser.add_argument(
        "--all-formats",
        action="store_true",
        help="add all-call replies (DF11), and DF0, 4, 5, 16, 20 and 21 from known aircraft",
    )
    parser.add_argument(
        "--json", action="store_true", help="print each frame as a JSON object, with its time"
    )
    parser.add_argument(
        "--max-false-accept",
        type=float,
        metavar="SHARE",
        help="of noise candidates that may be repaired into a frame (default: 1e-3)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from gnuradio.ordept.receivers import Frame, receive_adsb

    options = given(all_formats=arguments.all_formats, max_false_accept=arguments.max_false_accept)
    line = Frame.to_json if arguments.json else str
    print_received(arguments, ADSB, lambda source: receive_adsb(source, **options), line)
