# SPDX-License-Identifier: GPL-3.0-or-later
"""What every reader returns, and the checks that let it give up early on a hopeless matrix."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..bits import Span
from ..definition import Kind
from ..limits import MAX_LENGTH, MAX_REDUNDANCY, check_length

# Finding out unasked whether a matrix is a G takes an elimination, which must stay quick.
MAX_GUESSED_LENGTH = 2048
MIN_GUESSED_RATE = 0.8
MIN_GUESSED_RANK = 65
KINDS: dict[str, Kind] = {"H": "H", "G": "G"}


class StoredMatrix(NamedTuple):
    rows: list[int]  # Column j is bit j
    width: int
    label: Kind | None = None  # What the file itself calls the matrix
    notes: tuple[str, ...] = ()  # What the user should know of how it was read
    checks: "StoredMatrix | None" = None  # An H that the file holds beside this G


def check_shape(height: int, width: int) -> None:
    check_length(width)
    if height > MAX_LENGTH:
        raise ValueError(f"{height} rows are past the limit of {MAX_LENGTH}")
    if height < 1 or width < 1:
        raise ValueError(f"a matrix of {height} by {width} is empty")


def could_pass_for_generator(rank: int, n: int) -> bool:
    """Whether to take an unlabelled matrix for a G, since as an H it would be a rare one."""
    return n <= MAX_GUESSED_LENGTH and rank >= max(MIN_GUESSED_RANK, MIN_GUESSED_RATE * n)


def too_many_checks(height: int, width: int, kind: Kind | None) -> ValueError:
    message = f"as a parity-check matrix its n-k is past the limit of {MAX_REDUNDANCY}"
    if kind is None and width - height <= MAX_REDUNDANCY:
        message += "; if it is a generator matrix, put G: before the path"
    return ValueError(message)


def within_limits(
    vectors: Iterable[int], height: int, width: int, kind: Kind | None
) -> Iterator[int]:
    """Passes on a matrix's rows or columns until they break a limit. `height` may be too high."""
    must_be_h = kind == "H" or (kind is None and not could_pass_for_generator(height, width))
    span = Span()
    for vector in vectors:
        if must_be_h and span.add(vector) and span.rank > MAX_REDUNDANCY:
            raise too_many_checks(height, width, kind)
        yield vector
