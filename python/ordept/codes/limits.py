# SPDX-License-Identifier: GPL-3.0-or-later
"""The sizes that the library supports, checked before any costly work."""

from ..native import native

MAX_LENGTH: int = native.MAX_LENGTH
#: The most check bits, n-k
MAX_REDUNDANCY: int = native.MAX_REDUNDANCY
MAX_FILE_BYTES = 64 * 2**20


def check_length(n: int) -> None:
    if n > MAX_LENGTH:
        raise ValueError(f"n = {n} is past the limit of {MAX_LENGTH}")


def check_dimension(n: int, k: int) -> None:
    if not 0 < k < n:
        raise ValueError(f"a code needs 0 < k < n, not n = {n} and k = {k}")


def check_size(n: int, k: int) -> None:
    check_length(n)
    check_dimension(n, k)
    if n - k > MAX_REDUNDANCY:
        raise ValueError(f"n-k = {n - k} is past the limit of {MAX_REDUNDANCY}")
