# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive ax25: packet radio and satellites."""

import argparse
import contextlib
import functools
import os
from collections.abc import Generator
from typing import Any, BinaryIO

from ...receiver_input import Signal, add_input_arguments, given
from ...receiving import print_received

AX25 = Signal(advice="4800 and 9600 baud need the discriminator's own audio, not the speaker's")


def add_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "ax25",
        help="packet radio, APRS and satellites: 1200 baud AFSK, 4800 and 9600 baud G3RUH",
        description="Prints a monitor line for each AX.25 frame, and repairs damaged ones.",
    )
    add_input_arguments(parser, AX25)
    parser.add_argument(
        "--baud", type=int, choices=(1200, 4800, 9600), help="listen at this rate only"
    )
    parser.add_argument("--json", action="store_true", help="print each frame as a JSON object")
    parser.add_argument(
        "--kiss",
        metavar="FILE",
        help="also write the frames to a KISS file; - writes them in place of the lines",
    )
    parser.add_argument(
        "--check-callsigns",
        action="store_true",
        help="drop frames that lack two regular callsigns; some satellites send none",
    )
    parser.add_argument(
        "--max-false-accept",
        type=float,
        metavar="SHARE",
        help="the bound on repair; 0 repairs nothing (default: 0.01)",
    )
    parser.set_defaults(run=run)


def check_kiss_path(arguments: argparse.Namespace) -> None:
    if arguments.kiss == "-" and arguments.json:
        raise ValueError("--kiss - and --json cannot share standard output")
    with contextlib.suppress(OSError):
        if arguments.file and os.path.samefile(arguments.kiss, arguments.file):
            raise ValueError(f"{arguments.kiss}: the KISS file would overwrite the recording")


def open_kiss(file: str | int) -> BinaryIO:
    kiss = open(file, "wb", buffering=0)  # noqa: SIM115
    if kiss.isatty():
        kiss.close()
        raise ValueError("KISS is binary, so send it to a file or a pipe, not to a terminal")
    return kiss


def run(arguments: argparse.Namespace) -> None:
    from gnuradio.ordept.receivers import Ax25Frame, receive_ax25

    options = given(
        baud_rates=arguments.baud and [arguments.baud],
        max_false_accept=arguments.max_false_accept,
        check_callsigns=arguments.check_callsigns,
    )
    line = Ax25Frame.to_json if arguments.json else str
    if arguments.kiss is None:
        print_received(arguments, AX25, lambda source: receive_ax25(source, **options), line)
        return

    check_kiss_path(arguments)
    # While receiving, descriptor 1 leads to standard error.
    file = os.dup(1) if arguments.kiss == "-" else arguments.kiss

    with contextlib.ExitStack() as stack:
        # The file is opened last, so that a mistake in the other arguments leaves it as it was,
        # and only once, though an archive may hold several recordings.
        opened = functools.cache(lambda: stack.enter_context(open_kiss(file)))

        def receive_and_write(source: Any) -> Generator:
            with contextlib.closing(receive_ax25(source, **options)) as frames:
                kiss = opened()
                for frame in frames:
                    kiss.write(frame.to_kiss())
                    yield frame

        shown = (lambda _: None) if arguments.kiss == "-" else line
        print_received(arguments, AX25, receive_and_write, shown)
