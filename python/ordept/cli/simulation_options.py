# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that simulate, tune and reproduce share."""

import argparse
import logging
import math
import re
from contextlib import AbstractContextManager
from typing import Any

MAX_POINTS = 1000


def add_ebn0(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ebn0",
        required=True,
        nargs="+",
        action="extend",
        metavar="DB",
        help="Eb/N0 in dB: values such as 4 or 4,5.5, and ranges FIRST:LAST:STEP such as 4:6:0.5",
    )
    # argparse would take -2:2:1 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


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


def parse_ebn0(texts: list[str]) -> list[float]:
    items = " ".join(texts).replace(",", " ").split()
    return [level for item in items for level in parse_range(item)]


def parse_range(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(f"--ebn0 takes numbers and ranges FIRST:LAST:STEP, not {text!r}")
    if len(numbers) == 1:
        return numbers
    first, last, step = [*numbers, 1][:3]
    if step == 0 or (last - first) / step < 0:
        raise ValueError(f"--ebn0 {text}: steps of {step:g} do not lead from {first:g} to {last:g}")
    steps = (last - first) / step + 1e-9
    if steps >= MAX_POINTS:
        raise ValueError(f"--ebn0 {text} has more than {MAX_POINTS} points")
    return [first + index * step for index in range(math.floor(steps) + 1)]
