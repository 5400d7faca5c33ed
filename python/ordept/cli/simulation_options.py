# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that simulate, tune and reproduce share."""

import argparse
import logging
import math
import re
from contextlib import AbstractContextManager
from typing import Any

MAX_POINTS = 1000


def add_channel(parser: argparse.ArgumentParser) -> None:
    """The channel, and the points on it."""
    points = parser.add_mutually_exclusive_group(required=True)
    for flag, metavar, text in (
        (
            "--ebn0",
            "DB",
            "Eb/N0 in dB: values such as 4 or 4,5.5, and ranges FIRST:LAST:STEP such as 4:6:0.5",
        ),
        ("--pre-fec-ber", "P", "in place of --ebn0: the channel's bit error rates before decoding"),
        ("--crossover", "P", "the same as --channel bsc --pre-fec-ber"),
        ("--erasure", "P", "the erasure channel, by the probability that a bit is erased"),
    ):
        points.add_argument(flag, nargs="+", action="extend", metavar=metavar, help=text)
    # argparse would take -2:2:1 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument(
        "--channel",
        type=str.lower,
        choices=("awgn", "rayleigh", "bsc", "bec", "erasure"),
        help="white Gaussian noise (the default), Rayleigh fading with known gains, "
        "the binary symmetric channel, or the erasure channel under either name",
    )
    parser.add_argument(
        "--modulation",
        type=str.lower,
        choices=("bpsk", "qpsk", "16qam"),
        default="bpsk",
        help="Gray-coded, with exact LLRs (default: bpsk)",
    )


def read_link(arguments: argparse.Namespace, name: str) -> tuple[Any, Any, list[float]]:
    """The code of this name, the channel and each point's Eb/N0."""
    from ..simulation import Channel
    from ..simulation.codes import parse_any_code

    code = parse_any_code(name)
    flag, texts, implied = next(
        choice
        for choice in (
            ("--ebn0", arguments.ebn0, None),
            ("--pre-fec-ber", arguments.pre_fec_ber, None),
            ("--crossover", arguments.crossover, "bsc"),
            ("--erasure", arguments.erasure, "bec"),
        )
        if choice[1]
    )
    channel = Channel(arguments.channel or implied or "awgn", arguments.modulation)
    if implied not in (None, channel.model):
        fitting = "--erasure" if channel.model == "bec" else "--pre-fec-ber"
        raise ValueError(f"{flag} is for --channel {implied}; {channel.model} takes {fitting}")
    values = parse_values(flag, texts)
    if arguments.ebn0:
        return code, channel, values
    if arguments.erasure:
        if not all(0 < value < 1 for value in values):
            raise ValueError("--erasure takes probabilities between 0 and 1")
        values = [value / 2 for value in values]
    return code, channel, [channel.ebn0_at(code.rate, rate) for rate in values]


def add_seed_and_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=1, help="fixes every count (default: 1)")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="processes to run (default: one for each core)"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on local processes"
    )


def workers_for(arguments: argparse.Namespace) -> AbstractContextManager[Any]:
    from ..simulation import open_workers

    # Dask logs tracebacks on Ctrl-C and on losing its scheduler, which we report in a line.
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").disabled = True
    return open_workers(arguments.workers, arguments.scheduler)


def count(text: str) -> int:
    """A whole number, which may be written as 1e6."""
    number = float(text)
    if not number.is_integer():
        raise ValueError(text)
    return int(number)


def parse_values(flag: str, texts: list[str]) -> list[float]:
    items = " ".join(texts).replace(",", " ").split()
    if not items:
        raise ValueError(f"{flag} needs at least one value")
    return [value for item in items for value in parse_range(flag, item)]


def parse_range(flag: str, text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(f"{flag} takes numbers and ranges FIRST:LAST:STEP, not {text!r}")
    if len(numbers) == 1:
        return numbers
    first, last, step = [*numbers, 1][:3]
    if step == 0 or (last - first) / step < 0:
        raise ValueError(f"{flag} {text}: steps of {step:g} do not lead from {first:g} to {last:g}")
    steps = (last - first) / step + 1e-9
    if steps >= MAX_POINTS:
        raise ValueError(f"{flag} {text} has more than {MAX_POINTS} points")
    return [first + index * step for index in range(math.floor(steps) + 1)]
