# SPDX-License-Identifier: GPL-3.0-or-later
"""Text that says where the ones are: Matrix Market, and circulant shifts."""

from collections.abc import Iterator
from itertools import islice

from ..definition import Kind
from .lines import Line, TextFile, read_integers, read_number, shown
from .stored import StoredMatrix, check_shape, within_limits

ZERO_BLOCK = -1


def check_announced_shape(header: Line, height: int, width: int) -> None:
    try:
        check_shape(height, width)
    except ValueError as error:
        raise header.error(str(error)) from None


def read_matrix_market(file: TextFile, header: Line, lines: Iterator[Line]) -> StoredMatrix:
    """Rows, columns and entries, and then a line for each entry: row, column and perhaps value."""
    height, width, announced = read_integers(header)
    check_announced_shape(header, height, width)
    rows, count = [0] * height, 0
    for line in lines:
        entry = read_integers(line)
        row, column, value = (*entry, 1, 1)[:3]
        if len(entry) not in (2, 3) or not (0 < row <= height and 0 < column <= width) or value > 1:
            raise line.error(f"expected a row up to {height}, a column up to {width}, and 0 or 1")
        rows[row - 1] |= value << column - 1
        count += 1
    if count != announced:
        raise header.error(f"this announces {announced} entries, but the file has {count}")
    return StoredMatrix(rows, width, file.label)


def read_shifts(line: Line, count: int) -> list[int]:
    shifts = []
    for field in line.fields():
        value = ZERO_BLOCK if field.strip() == "-" else read_number(field)
        if value is None or value < ZERO_BLOCK or value % 1:
            raise line.error(f"expected a shift, or -1 for a zero block, not {shown(field)}")
        shifts.append(int(value))
    if len(shifts) != count:
        raise line.error(f"a row of {len(shifts)} shifts, but the header announces {count}")
    return shifts


def circulant_rows(shifts: list[int], size: int) -> Iterator[int]:
    """Each block is the identity matrix with its columns rotated to the right."""
    blocks = [(index * size, shift) for index, shift in enumerate(shifts) if shift != ZERO_BLOCK]
    for row in range(size):
        yield sum(1 << start + (row + shift) % size for start, shift in blocks)


def read_quasi_cyclic(
    file: TextFile, header: Line, lines: Iterator[Line], kind: Kind | None
) -> StoredMatrix:
    """AFF3CT's .qc: the size of a table of shifts, that of a circulant, and then the table."""
    *table_size, size = read_integers(header)
    height, width = sorted(table_size)
    check_announced_shape(header, height * size, width * size)
    table = [read_shifts(line, width) for line in islice(lines, height)]
    shifts = {shift for row in table for shift in row}
    if shifts <= {0, 1}:
        raise header.error(
            "three numbers start a table of shifts, but only bits follow; "
            "above a plain matrix, give just its rows and columns"
        )
    if len(table) < height:
        raise header.error(f"this announces {height} rows of shifts, but {len(table)} follow")
    notes = ["quasi-cyclic"] + [f"shifts modulo {size}"] * (max(shifts) >= size)
    for count, line in enumerate(lines):
        pattern = read_shifts(line, width)
        if count or not set(pattern) <= {0, 1}:
            raise line.error("more lines than the header announces")
        notes += ["without the file's puncturing"] * (0 in pattern)
    label = file.label or "H"
    expanded = (row for shifts in table for row in circulant_rows(shifts, size))
    rows = list(within_limits(expanded, height * size, width * size, kind or label))
    return StoredMatrix(rows, width * size, label, tuple(notes))
