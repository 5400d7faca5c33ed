# SPDX-License-Identifier: GPL-3.0-or-later
"""MacKay's alist format, padded or not, and the rows-only layout that AFF3CT also reads."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..bits import Bits, integers_as_rows, rows_as_integers
from ..definition import Kind
from .lines import CHECKS_MARK, LOOKAHEAD, Line, TextFile, peek, read_integers, read_number
from .sparse import check_announced_shape
from .stored import StoredMatrix, could_pass_for_generator, within_limits

Indices = NDArray[np.int32]


def is_rows_only(size: list[int], ahead: list[Line]) -> bool:
    """Line 2 has the two largest weights, or in AFF3CT's short layout the weight of every row."""
    count = len(ahead[0].fields()) if ahead else 0
    return count == size[0] < size[1] and (count != 2 or len(ahead) == 3)


def has_weights(size: list[int], ahead: list[Line]) -> bool:
    """Whether the lines after the header have the lengths that either layout gives them."""
    lengths = [len(line.fields()) for line in ahead]
    if is_rows_only(size, ahead):
        weights = [read_number(field) for field in ahead[0].fields()[: len(ahead) - 1]]
        return len(ahead) == min(size[0] + 1, LOOKAHEAD) and weights == lengths[1:]
    # The list of a row of ones is as long as the column weights, but has too many different values.
    return lengths[:3] == [2, *size] and len(set(ahead[1].fields())) <= size[1] + 1


def entry_counts(lines: list[Line]) -> list[int]:
    """The weights of the lists on these lines, but for lines of padding."""
    counts = (sum(read_number(field) != 0 for field in line.fields()) for line in lines)
    return [count for count in counts if count]


def as_integer(indices: Indices) -> int:
    bits = np.zeros((1, indices.max(initial=0) + 1), np.uint8)
    bits[0, indices] = 1
    return rows_as_integers(bits)[0]


class AlistReader:
    def __init__(self, file: TextFile, lines: Iterator[Line], kind: Kind | None) -> None:
        self._file = file
        self._lines = lines
        self._kind = kind

    def read(self, header: Line) -> StoredMatrix:
        first, second = size = read_integers(header)
        ahead, self._lines = peek(self._lines, LOOKAHEAD)
        rows_only = is_rows_only(size, ahead)
        height, width = (first, second) if rows_only else (second, first)
        check_announced_shape(header, height, width)
        rows = self._rows_only(height, width) if rows_only else self._both_halves(height, width)
        self._check_end(width)
        return StoredMatrix(rows, width, self._file.label)

    def _next(self, what: str) -> tuple[Line, list[int]]:
        line = next(self._lines, None)
        if line is None:
            raise ValueError(f"line {self._file.last_number}: the file ends before {what}")
        return line, read_integers(line)

    def _weights(self, what: str, count: int, largest: int | None = None) -> list[int]:
        line, weights = self._next(f"the {what}")
        if len(weights) != count:
            raise line.error(f"expected the {count} {what} of an alist file, not {len(weights)}")
        if largest is not None and max(weights) > largest:
            raise line.error(f"a weight of {max(weights)}, but the largest can only be {largest}")
        return weights

    def _list(self, what: str, weight: int, size: int, base: int) -> tuple[Line, Indices]:
        """The next list's indices, counted from 0 and sorted."""
        entries: list[int] = []
        while not entries:  # An empty list may be a line of padding.
            line, values = self._next(f"the list of {what}")
            entries = sorted(value - base for value in values if value >= base)
        if len(entries) != weight:
            raise line.error(f"{what} lists {len(entries)} entries, but its weight is {weight}")
        if entries[-1] >= size:
            raise line.error(f"{what} lists {entries[-1] + base}, past the last, {size - 1 + base}")
        if len(set(entries)) != weight:
            raise line.error(f"{what} lists an entry twice")
        return line, np.array(entries, np.int32)

    def _vectors(
        self,
        what: str,
        weights: list[int],
        size: int,
        lists: dict[int, tuple[int, Indices]],
        base: int = 1,
    ) -> Iterator[int]:
        """Reads a half of the file. `lists` receives each line's number and indices."""
        for index, weight in enumerate(weights):
            if weight:
                line, entries = self._list(f"{what} {index + 1}", weight, size, base)
                lists[index] = line.number, entries
            yield as_integer(entries) if weight else 0

    def _rows_only(self, height: int, width: int) -> list[int]:
        weights = self._weights("row weights", height, width)
        rows = self._vectors("row", weights, width, {}, base=0)
        return list(within_limits(rows, height, width, self._kind))

    def _both_halves(self, height: int, width: int) -> list[int]:
        ahead, self._lines = peek(self._lines, 2)
        lacks_largest = width > 2 and [len(line.fields()) for line in ahead] == [width, height]
        largest = [height, width] if lacks_largest else self._weights("largest weights", 2)
        column_weights = self._weights("column weights", width, min(largest[0], height))
        row_weights = self._weights("row weights", height, min(largest[1], width))
        by_column: dict[int, tuple[int, Indices]] = {}
        by_row: dict[int, tuple[int, Indices]] = {}
        if self._lacks_columns(column_weights, row_weights):
            rows = list(self._vectors("row", row_weights, width, by_row))
            self._turned(
                rows,
                column_weights,
                "the file has no columns, and its rows contradict the column weights",
            )
            return rows
        columns = self._vectors("column", column_weights, height, by_column)
        columns = within_limits(columns, height, width, self._kind)
        column_bits = list(columns)
        ahead, self._lines = peek(self._lines, 1)
        if not ahead:
            return self._turned(
                column_bits,
                row_weights,
                "the file ends before the rows, and its columns contradict the row weights",
            )
        row_bits = list(self._vectors("row", row_weights, width, by_row))
        check_agreement("column", by_column, "row", by_row, row_bits)
        check_agreement("row", by_row, "column", by_column, column_bits)
        return row_bits

    def _lacks_columns(self, column_weights: list[int], row_weights: list[int]) -> bool:
        """Whether the lists that follow have the weights of the rows, and not of the columns."""
        rows, columns = (list(filter(None, each)) for each in (row_weights, column_weights))
        ahead, self._lines = peek(self._lines, len(row_weights))
        counts = entry_counts(ahead)[: len(rows)]
        return counts == rows and counts != columns[: len(rows)]

    def _turned(self, half: list[int], other_weights: list[int], complaint: str) -> list[int]:
        """Some programs leave out a half, whose weights still check the one that is given."""
        other = rows_as_integers(integers_as_rows(half, len(other_weights)).T)
        if [vector.bit_count() for vector in other] != other_weights:
            raise Line(self._file.last_number, "").error(complaint)
        return other

    def _check_end(self, width: int) -> None:
        """Allows padding, and the count and list of message positions that AFF3CT appends."""
        extra = list(islice((line for line in self._lines if any(read_integers(line))), 3))
        values = [read_integers(line) for line in extra]
        is_positions = len(values) == 2 and values[0] == [len(values[1])] and max(values[1]) < width
        if extra and not is_positions:
            raise extra[0].error("more lines than the header announces")


def check_agreement(
    what: str,
    lists: dict[int, tuple[int, Indices]],
    other: str,
    other_lists: dict[int, tuple[int, Indices]],
    other_bits: list[int],
) -> None:
    for index, (number, entries) in lists.items():
        mask = 1 << index
        for entry in map(int, entries):
            if not other_bits[entry] & mask:
                where = f" on line {other_lists[entry][0]}" if entry in other_lists else ""
                raise ValueError(
                    f"line {number}: {what} {index + 1} lists {other} {entry + 1}, "
                    f"but that {other}{where} does not list it"
                )


def format_alist(matrix: Bits, kind: str = "H") -> str:
    """Unpadded and with no comment among the numbers, which is all that gr-fec's readers take."""
    columns, rows = (
        [(np.flatnonzero(line) + 1).tolist() for line in m] for m in (matrix.T, matrix)
    )
    column_weights, row_weights = list(map(len, columns)), list(map(len, rows))
    header = [[len(columns), len(rows)], [max(column_weights), max(row_weights)]]
    lines = [*header, column_weights, row_weights, *columns, *rows]
    text = "".join(" ".join(map(str, line or [0])) + "\n" for line in lines)
    is_misleading = kind == "H" and could_pass_for_generator(*matrix.shape)
    return f"{text}{CHECKS_MARK}\n" if is_misleading else text
