# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive: pages or frames from a recording or a radio."""

import argparse
import contextlib
import os
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, TextIO

SI_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
# Rates that common radios offer, best first.
POCSAG_DEVICE_RATES = (240e3, 250e3, 192e3, 1.024e6, 1e6, 2e6)
ADSB_DEVICE_RATES = (2.4e6, 2e6)


def hertz(text: str) -> float:
    """Reads 439987500, 439.9875e6 or 439.9875M."""
    if text[-1:] in SI_PREFIXES:
        return float(text[:-1]) * SI_PREFIXES[text[-1]]
    return float(text)


def add_source_arguments(parser: argparse.ArgumentParser, files: str) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("file", nargs="?", metavar="FILE", help=f"{files}; - is standard input")
    where.add_argument("--device", help="a SoapySDR device, such as rtlsdr or driver=hackrf")
    group = parser.add_argument_group("input")
    group.add_argument(
        "--frequency", type=hertz, metavar="HZ", help="of the signal, for a device or SigMF"
    )
    group.add_argument(
        "--sample-rate", type=hertz, metavar="HZ", help="of raw samples or of the device"
    )
    group.add_argument(
        "--format",
        help="of raw samples: cu8, ci8, ci16 or cf32 for IQ, ri16 or rf32 for audio; "
        "or iq-wav for IQ in a stereo sound file",
    )
    group.add_argument(
        "--gain", type=float, metavar="DB", help="of the device (default: automatic)"
    )


def add_pocsag_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "pocsag",
        help="pagers at 512, 1200 and 2400 baud",
        description="Prints a line for each POCSAG page.",
    )
    add_source_arguments(parser, "FM audio as WAV or FLAC, IQ, or SigMF")
    parser.add_argument(
        "--offset",
        type=hertz,
        default=0.0,
        metavar="HZ",
        help="of the signal from the centre of the IQ; a device is tuned this far below it. "
        "Write a negative one as --offset=-50k",
    )
    parser.add_argument("--json", action="store_true", help="print each page as a JSON object")
    parser.add_argument(
        "--baud", type=int, choices=(512, 1200, 2400), help="search at this rate only"
    )
    parser.add_argument(
        "--message-type",
        choices=("auto", "numeric", "alpha"),
        help="how to read messages (default: auto, by function and content)",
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
    parser.set_defaults(run=run_pocsag)


def add_adsb_parser(receivers: argparse._SubParsersAction) -> None:
    parser = receivers.add_parser(
        "adsb",
        help="Mode S extended squitters on 1090 MHz",
        description="Prints each extended squitter as dump1090 --raw does.",
    )
    add_source_arguments(parser, "IQ (by default unsigned 8-bit at 2 MHz) or SigMF")
    parser.add_argument(
        "--max-false-accept",
        type=float,
        metavar="SHARE",
        help="of noise candidates that may be repaired into a frame (default: 1e-3)",
    )
    parser.set_defaults(run=run_adsb)


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "receive",
        help="decode a recording or a radio",
        description="Decodes a recording or a radio.",
    )
    receivers = parser.add_subparsers(title="receivers", metavar="RECEIVER", required=True)
    add_pocsag_parser(receivers)
    add_adsb_parser(receivers)


def given(**options: Any) -> dict[str, Any]:
    """Leaves the defaults to the library."""
    return {name: value for name, value in options.items() if value is not None}


def open_source(
    arguments: argparse.Namespace,
    device_rates: Sequence[float],
    *,
    offset: float = 0.0,
    usual_frequency: float | None = None,
    usual_iq: tuple[str, float] | None = None,
) -> Any:
    from ... import receivers

    common = {"sample_rate": arguments.sample_rate, "offset": offset}
    if arguments.device is None:
        if arguments.gain is not None:
            raise ValueError("--gain is for a device, not a file")
        return receivers.open_file(
            arguments.file,
            sample_format=arguments.format,
            frequency=arguments.frequency,
            usual_iq=usual_iq,
            **common,
        )
    if arguments.format is not None:
        raise ValueError("--format is for a file, not a device")
    frequency = usual_frequency if arguments.frequency is None else arguments.frequency
    if frequency is None:
        raise ValueError("--device needs --frequency")
    return receivers.open_device(
        arguments.device, frequency, device_rates, gain=arguments.gain, **common
    )


@contextlib.contextmanager
def reserved_stdout() -> Iterator[TextIO]:
    """GNU Radio logs to descriptor 1. This sends that to standard error, away from the results."""
    if sys.stdout is not sys.__stdout__:
        yield sys.stdout
        return
    with open(os.dup(1), "w") as results:
        os.dup2(2, 1)
        try:
            yield results
        finally:
            os.dup2(results.fileno(), 1)


def print_lines(receive: Callable[[], Generator], line: Callable[[Any], str]) -> None:
    with warnings.catch_warnings(), reserved_stdout() as output:
        warnings.showwarning = lambda text, *_, **__: print(f"gr_ordept: {text}", file=sys.stderr)
        with contextlib.closing(receive()) as results:
            result = None
            for result in results:
                print(line(result), file=output, flush=True)
    if result is None and sys.stderr.isatty():
        print("gr_ordept: the input ended with nothing received", file=sys.stderr)


def run_pocsag(arguments: argparse.Namespace) -> None:
    from ...receivers import Page, receive_pocsag

    def receive() -> Generator:
        source = open_source(arguments, POCSAG_DEVICE_RATES, offset=arguments.offset)
        options = given(
            baud_rates=arguments.baud and [arguments.baud],
            min_confidence=arguments.min_confidence,
            keep_doubtful=arguments.keep_doubtful,
            message_type=arguments.message_type,
        )
        return receive_pocsag(source, **options)

    print_lines(receive, Page.to_json if arguments.json else str)


def run_adsb(arguments: argparse.Namespace) -> None:
    from ...receivers import receive_adsb
    from ...receivers.adsb.protocol import FREQUENCY, SLOT_RATE

    def receive() -> Generator:
        source = open_source(
            arguments, ADSB_DEVICE_RATES, usual_frequency=FREQUENCY, usual_iq=("cu8", SLOT_RATE)
        )
        return receive_adsb(source, **given(max_false_accept=arguments.max_false_accept))

    print_lines(receive, str)
