# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrices written out as text: a line of zeros and ones for each row."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ..definition import Kind
from ..limits import MAX_LENGTH
from .lines import Line, TextFile, read_number, shown
from .stored import StoredMatrix, check_shape, within_limits

BIT_RUN = re.compile(r"\b[01]+\b")


def is_binary(text: str) -> bool:
    return text.isascii() and not text.encode().translate(None, b"01")


def read_bits(line: Line) -> str:
    """A row as a string of 0 and 1."""
    text = line.text.strip(",; \t")
    if is_binary(text):
        return text
    # Most files have one digit and one separator a bit, and are read far faster this way.
    separators = text[1::2]
    if any(separators == mark * len(separators) for mark in " ,;\t") and is_binary(text[::2]):
        return text[::2]
    fields = line.fields()
    digits = {}
    for field in dict.fromkeys(fields):
        value = read_number(field)
        if value not in (0, 1):
            raise line.error(f"column {fields.index(field) + 1} holds {shown(field)}, not 0 or 1")
        digits[field] = "1" if value else "0"
    return "".join(map(digits.__getitem__, fields))


def is_column_numbering(line: Line) -> bool:
    """The heading 0,1,2,... that pandas writes, or 1,2,3,... from a spreadsheet."""
    values = [read_number(field) for field in line.fields()[:4]]
    return values in ([0, 1, 2], [0, 1, 2, 3], [1, 2, 3], [1, 2, 3, 4])


def without_row_numbers(lines: Iterable[Line], width: int) -> Iterator[Line]:
    for line in lines:
        fields = line.fields()
        yield Line(line.number, ";".join(fields[1:])) if len(fields) == width + 1 else line


def read_rows(lines: Iterable[Line], first: Line, width: int) -> Iterator[int]:
    for height, line in enumerate(lines, start=1):
        bits = read_bits(line)
        if len(bits) != width:
            raise line.error(f"a row of {len(bits)} bits, but line {first.number} has {width}")
        if height > MAX_LENGTH:
            raise line.error(f"the matrix is past the limit of {MAX_LENGTH} rows")
        yield int(bits[::-1], 2)


def read_dense(
    file: TextFile, first: Line, rest: Iterator[Line], kind: Kind | None
) -> StoredMatrix:
    if is_column_numbering(first):
        if first.text[0] in ",;":
            rest = without_row_numbers(rest, len(first.fields()))
        first = next(rest, first)
    width = len(read_bits(first))
    check_shape(1, width)
    if width > 3 and width in map(len, BIT_RUN.findall(file.last_title.text)):
        raise file.last_title.error("this is neither a title nor a plain row of bits")
    read = read_rows(chain([first], rest), first, width)
    rows = list(within_limits(read, file.most_rows, width, kind or file.label))
    if file.announced_rows not in (None, len(rows)):
        raise Line(file.last_number, "").error(
            f"the file ends after {len(rows)} rows, but its header announces {file.announced_rows}"
        )
    return StoredMatrix(rows, width, file.label)
