# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the text formats apart by their first lines."""

from ..definition import Kind
from .alist import AlistReader, has_weights
from .dense import bit_count, read_dense, read_sized
from .index_lists import are_index_lists, read_index_lists
from .lines import LOOKAHEAD, Line, TextFile, peek, read_integers, read_number
from .sparse import read_matrix_market, read_quasi_cyclic
from .stored import StoredMatrix


def is_size_line(size: list[int], ahead: list[Line]) -> bool:
    """Whether rows of bits follow. Short ones could also be weights, or padded lists of indices."""
    widths = {bit_count(line) for line in ahead}
    if ahead and bit_count(ahead[0]) == max(size) > 2:
        return True
    return widths == {min(size)} and min(size) > 2


def read_text(data: bytes, kind: Kind | None) -> StoredMatrix:
    file = TextFile(data)
    ahead, lines = peek(iter(file), 1 + LOOKAHEAD)
    if not ahead:
        raise ValueError(f"line {max(file.last_number, 1)}: the file ends with no matrix in it")
    first = ahead.pop(0)
    numbers = [read_number(field) or 0 for field in first.fields()[:4]]
    if len(numbers) == 3 and file.is_matrix_market:
        return read_matrix_market(file, next(lines), lines)
    # 1 2 3 numbers the columns of a table.
    if len(numbers) == 3 and min(numbers) > 0 and max(numbers[:2]) > 2:
        return read_quasi_cyclic(file, next(lines), lines, kind)
    if len(numbers) != 2 or max(numbers) <= 1:
        return read_dense(file, lines, kind)
    header = next(lines)
    size = read_integers(header)
    if not has_weights(size, ahead):
        if is_size_line(size, ahead):
            return read_sized(file, size, lines, kind)
        if are_index_lists(size, ahead):
            return read_index_lists(file, header, lines)
    return AlistReader(file, lines, kind).read(header)
