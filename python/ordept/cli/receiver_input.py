# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a receiver's input, and opening it."""

import argparse
import os
import re
from dataclasses import dataclass
from typing import Any

SI_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
UDP_AS_FILE = re.compile(r"udp:(?://)?(?P<address>.*)")
FILE, UDP, SOUND_CARD, DEVICE = "a file", "UDP", "a sound card", "a device"
#: The flags that only some kinds of input take
INPUTS_OF_FLAGS = {
    "format": (FILE, UDP),
    "channels": (FILE, UDP, SOUND_CARD),
    "frequency": (FILE, UDP, DEVICE),
    "offset": (FILE, UDP, DEVICE),
    "ppm": (FILE, UDP, DEVICE),
    "gain": (DEVICE,),
    "antenna": (DEVICE,),
    "bias_tee": (DEVICE,),
}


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
    where.add_argument(
        "--listen",
        nargs="?",
        const="7355",
        metavar="[HOST:]PORT",
        help="raw samples from UDP, by default Gqrx's audio on loopback port 7355; "
        "udp://[HOST]:PORT as FILE does the same",
    )
    where.add_argument(
        "--sound-card",
        nargs="?",
        const="",
        metavar="NAME",
        help="audio from the default sound card, or from one such as plughw:1,0",
    )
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
        "--sample-rate",
        type=hertz,
        metavar="HZ",
        help="of raw samples, the device or the sound card",
    )
    group.add_argument(
        "--format",
        help="of raw samples: cu8, ci8, ci16 or cf32 for IQ, ri16 or rf32 for audio; "
        "or iq-wav for IQ in a stereo sound file",
    )
    group.add_argument(
        "--channels", type=int, metavar="N", help="of raw audio or the sound card (default: 1)"
    )
    group.add_argument("--antenna", metavar="NAME", help="the device's input, if it has several")
    group.add_argument(
        "--bias-tee",
        action=argparse.BooleanOptionalAction,
        help="power an amplifier from the device's antenna input (default: leave it as it is)",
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


def named_input(arguments: argparse.Namespace) -> tuple[str, str]:
    """The kind of the input, and its name or address."""
    named = {DEVICE: arguments.device, UDP: arguments.listen, SOUND_CARD: arguments.sound_card}
    for kind, name in named.items():
        if name is not None:
            return kind, name
    if (udp := UDP_AS_FILE.fullmatch(arguments.file)) and not os.path.exists(arguments.file):
        return UDP, udp["address"]
    return FILE, arguments.file


def open_sources(arguments: argparse.Namespace, signal: Signal) -> list[Any]:
    from gnuradio.ordept import receivers

    kind, name = named_input(arguments)
    options = given(sample_rate=arguments.sample_rate)
    for flag, kinds in INPUTS_OF_FLAGS.items():
        value = getattr(arguments, flag)
        if kind in kinds:
            options |= given(**{"sample_format" if flag == "format" else flag: value})
        elif value or (flag == "gain" and value is not None):
            raise ValueError(f"--{flag.replace('_', '-')} is for {' or '.join(kinds)}, not {kind}")
    if kind == SOUND_CARD:
        if signal.usual_iq:
            raise ValueError("this receiver needs IQ, and a sound card gives audio")
        return [receivers.open_sound_card(name, **options)]
    if kind == DEVICE:
        options = given(frequency=signal.frequency, preferred_rates=signal.device_rates) | options
        if "frequency" not in options:
            raise ValueError("--device needs --frequency")
        return [receivers.open_device(name, **options)]
    if signal.usual_iq:
        options |= {"usual_iq": signal.usual_iq, "usual_frequency": signal.frequency}
    if kind == UDP:
        return [receivers.open_udp(name, **options)]
    return receivers.open_recordings(name, **options)
