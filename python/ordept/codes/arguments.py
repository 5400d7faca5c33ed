# SPDX-License-Identifier: GPL-3.0-or-later
"""The numbers and the lists of positions in a code's name: how they are read and written."""

import re
from collections.abc import Sequence

from .limits import MAX_LENGTH

# Long enough for a word of any length in hex or binary, and for any generator polynomial
NUMBER = re.compile(r"0x[0-9a-f]{1,4100}|0o[0-7]{1,5500}|0b[01]{1,16400}|[0-9]{1,160}")
RANGE = re.compile(r"([0-9]{1,5})(?:-([0-9]{1,5})(?::([1-9][0-9]{0,4}))?)?")
SHORTEST_RANGE = 3


class MalformedError(ValueError):
    """The arguments are not those of their form. The text ends "write this code as FORM"."""


def split_arguments(text: str) -> list[str]:
    compact = "".join(text.lower().split())
    return compact.split(",") if compact else []


def as_numbers(arguments: list[str]) -> list[int]:
    """The arguments as integers, or nothing if one is not."""
    if not all(NUMBER.fullmatch(argument) for argument in arguments):
        return []
    return [int(argument, 10 if argument.isdigit() else 0) for argument in arguments]


def read_numbers(text: str) -> list[int]:
    arguments = split_arguments(text)
    if len(numbers := as_numbers(arguments)) < len(arguments):
        raise MalformedError(", with whole numbers")
    return numbers


def read_polynomials(text: str, sizes: int) -> list[int]:
    """Reads so many sizes and then convolutional polynomials, which books give in bare octal."""
    bare = split_arguments(text)[sizes:]
    if all(re.fullmatch("[0-7]{1,60}", each) for each in bare) and any(int(e) > 7 for e in bare):
        octal, decimal = (",".join(oct(int(each, base)) for each in bare) for base in (8, 10))
        raise ValueError(f"write {octal} if this is octal, as is usual, or {decimal} if decimal")
    return read_numbers(text)


def read_positions(text: str) -> list[int]:
    """Reads a list such as "0,5,8-11,31-20:2", whose ranges include both ends and may fall."""
    items = re.sub(r"\s*([-:])\s*", r"\1", " ".join(text.split()).strip("[] "))
    positions: list[int] = []
    for item in re.split(" ?, ?| ", items):
        if not (match := RANGE.fullmatch(item)):
            raise MalformedError(", with positions from 0 such as 0,5,8-11 or 0-30:2")
        first, last, step = int(match[1]), int(match[2] or match[1]), int(match[3] or 1)
        positions += (
            range(first, last + 1, step) if first <= last else range(first, last - 1, -step)
        )
        if len(positions) > MAX_LENGTH:
            raise ValueError(f"the number of positions is past the limit of {MAX_LENGTH}")
    return positions


def format_positions(positions: Sequence[int]) -> str:
    """The inverse of read_positions()."""
    items, start = [], 0
    while start < len(positions):
        end = min(start + 1, len(positions) - 1)
        step = positions[end] - positions[start]
        while end + 1 < len(positions) and positions[end + 1] - positions[end] == step:
            end += 1
        if end - start + 1 < SHORTEST_RANGE:
            items.append(str(positions[start]))
            start += 1
        else:
            suffix = f":{abs(step)}" if abs(step) > 1 else ""
            items.append(f"{positions[start]}-{positions[end]}{suffix}")
            start = end + 1
    return ",".join(items)
