# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a receiver's input, and opening it."""

import argparse
import re
from dataclasses import dataclass
from typing import Any

SI_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


@dataclass(frozen=True)
class Signal:
    """What a receiver needs of its input."""

    files: str = "FM audio as WAV or FLAC, IQ, or SigMF"  # For the help
    device_rates: tuple[float, ...] | None = None  # Best first, if a narrow channel's will not do
    frequency: float | None = None  # Where it is always found
    usual_iq: tuple[str, float] | None = None  # If it needs IQ: the format and rate to assume
    advice: str = ""  # What else to try when nothing is received


def hertz(text: str) -> float:
    """Reads 439987500, 439.9875e6, 439.9875M or 439.9875MHz."""
    text = re.sub(r"(?i)\s*(hz|sps|s/s)$", "", text)
    if text[-1:] in SI_PREFIXES:
        return float(text[:-1]) * SI_PREFIXES[text[-1]]
    return float(text)


def given(**options: Any) -> dict[str, Any]:
    """Leaves the defaults to the library."""
    return {name: value for name, value in options.items() if value is not None}


def add_input_arguments(parser: argparse.ArgumentParser, signal: Signal) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument(
        "file", nargs="?", metavar="FILE", help=f"{signal.files}; - is standard input"
    )
    where.add_argument("--device", help="a SoapySDR device, such as rtlsdr or driver=hackrf")
    group = parser.add_argument_group("input")
    group.add_argument(
        "--frequency",
        type=hertz,
        metavar="HZ",
        help="of the signal, for a device or a recording that states its centre",
    )
    group.add_argument(
        "--offset",
        type=hertz,
        default=0.0,
        metavar="HZ",
        help="of the signal from the centre of the IQ; a device is tuned this far below it. "
        "Write a negative one as --offset=-50k",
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
        "--gain", type=float, metavar="DB", help="of the device (default: one that suits it)"
    )
    group.add_argument(
        "--ppm",
        type=float,
        default=0.0,
        help="how fast the radio's clock is, in parts per million, as for rtl_fm -p",
    )


def open_sources(arguments: argparse.Namespace, signal: Signal) -> list[Any]:
    from gnuradio.ordept import receivers

    common = {name: getattr(arguments, name) for name in ("sample_rate", "offset", "ppm")}
    if arguments.device is None:
        if arguments.gain is not None:
            raise ValueError("--gain is for a device, not a file")
        return receivers.open_recordings(
            arguments.file,
            sample_format=arguments.format,
            frequency=arguments.frequency,
            usual_iq=signal.usual_iq,
            usual_frequency=signal.frequency if signal.usual_iq else None,
            **common,
        )
    if arguments.format is not None:
        raise ValueError("--format is for a file, not a device")
    frequency = signal.frequency if arguments.frequency is None else arguments.frequency
    if frequency is None:
        raise ValueError("--device needs --frequency")
    common |= given(gain=arguments.gain, preferred_rates=signal.device_rates)
    return [receivers.open_device(arguments.device, frequency, **common)]
