# SPDX-License-Identifier: GPL-3.0-or-later
"""An alist file without its lines of weights: the size, perhaps the largest weights, and lists.

Nothing announces where a half ends, so the layout is told from the number of lines. Whatever the
file says twice must then agree, since a file that has lost a line could pass for another layout.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from .lines import LOOKAHEAD, Line, TextFile, read_integers, read_number
from .sparse import check_announced_shape
from .stored import StoredMatrix

#: Each line with its numbers
Lists = list[tuple[Line, list[int]]]


class Half(NamedTuple):
    """The lists of all columns or of all rows, counted from 0. They point into `places` others."""

    lists: list[list[int]]
    places: int

    def turned(self) -> "Half":
        """The other half of the same matrix."""
        lists: list[list[int]] = [[] for _ in range(self.places)]
        for index, entries in enumerate(self.lists):
            for entry in entries:
                lists[entry].append(index)
        return Half(lists, len(self.lists))

    def largest_weights(self) -> list[int]:
        """That of this half, and that of the other."""
        crossings = Counter(chain.from_iterable(self.lists))
        return [max(map(len, self.lists)), max(crossings.values(), default=0)]


def is_index_list(line: Line, size: int) -> bool:
    """Distinct indices, perhaps padded with zeros. An alist's lines of weights have repeats."""
    values = [value for value in map(read_number, line.fields()) if value != 0]
    return len(set(values)) == len(values) and all(value and 0 < value <= size for value in values)


def are_index_lists(size: list[int], ahead: list[Line]) -> bool:
    """Whether lists follow the header, perhaps after a line of the largest weights."""
    if not len(ahead) >= min(*size, LOOKAHEAD) > 0:
        return False
    lists = ahead[1:] if len(ahead[0].fields()) == 2 else ahead
    return all(is_index_list(line, max(size)) for line in lists)


def read_half(lists: Lists, places: int) -> Half:
    largest = max(max(entries) for _, entries in lists)
    # Lists may count from 0, but a 0 that follows another entry is padding.
    has_zero = any(entries[0] == 0 for _, entries in lists)
    base = 0 if has_zero and largest < places and all(all(e[1:]) for _, e in lists) else 1
    half = Half([], places)
    for line, entries in lists:
        indices = sorted(entry - base for entry in entries if entry >= base)
        if max(indices, default=0) >= places or len(set(indices)) < len(indices):
            raise line.error(f"expected distinct entries from {base} to {places - 1 + base}")
        half.lists.append(indices)
    return half


def read_one_half(header: Line, lists: Lists, places: int) -> Half:
    half = read_half(lists, places)
    if not any(places - 1 in entries for entries in half.lists):
        raise header.error(f"no list reaches entry {places}, so the file may be cut short")
    return half


def read_both_halves(lists: Lists, first_count: int) -> Half:
    """Returns the first half, once the second has confirmed it."""
    first = read_half(lists[:first_count], len(lists) - first_count)
    second = read_half(lists[first_count:], first_count)
    for index, entries in enumerate(first.turned().lists):
        if differing := set(entries) ^ set(second.lists[index]):
            other, _ = lists[min(differing)]
            raise lists[first_count + index][0].error(
                f"this list and the one on line {other.number} disagree on their common entry"
            )
    return first


def read_halves(header: Line, lists: Lists, size: list[int]) -> Half:
    """The first half that the file has. Both come in the header's order, or else in the other."""
    if len(lists) in size:
        return read_one_half(header, lists, sum(size) - len(lists))
    try:
        return read_both_halves(lists, size[0])
    except ValueError as error:
        try:
            return read_both_halves(lists, size[1])
        except ValueError:
            raise error from None


def as_matrix(half: Half, width: int, file: TextFile, *, is_rows: bool = False) -> StoredMatrix:
    """A half with `width` lists is that of the columns, unless `is_rows` says otherwise."""
    rows = half.turned() if len(half.lists) == width and not is_rows else half
    return StoredMatrix([sum(1 << e for e in entries) for entries in rows.lists], width, file.label)


def read_bare_lists(file: TextFile, header: Line, lists: Lists) -> StoredMatrix:
    size = read_integers(header)
    half = read_halves(header, lists, size)
    first_line, first = lists[0]
    if len(lists) in size and len(lists) > 1 and len(first) == 2:
        own, other = Half(half.lists[1:], half.places).largest_weights()
        given_own, given_other = first if len(lists) == size[0] else first[::-1]
        # Lists of at most two entries match two small weights too often for that to be a sign.
        if given_own >= own > 2 and given_other in (other, other + 1):
            raise first_line.error(
                "this could be a list, or the largest weights of a file that has lost a line; "
                "if it is a list, add a 0 to it"
            )
    return as_matrix(half, max(size), file)


def read_after_largest_weights(file: TextFile, header: Line, lists: Lists) -> StoredMatrix:
    """As in any alist file, the header and the largest weights give the columns first."""
    size = read_integers(header)
    (line, largest), *lists = lists
    half = read_halves(header, lists, size)
    found = half.largest_weights()
    if sorted(largest) != sorted(found):
        raise line.error(
            f"the largest weights are given as {largest[0]} and {largest[1]}, "
            f"but the lists have {found[0]} and {found[1]}"
        )
    if size[0] != size[1]:
        return as_matrix(half, size[0], file)
    # In a square matrix, only the largest weights can tell a lone half of rows from one of columns.
    if len(lists) in size and found[0] == found[1] and half != half.turned():
        raise line.error(
            "the lists of a square matrix could be its columns or its rows; give both halves"
        )
    return as_matrix(half, size[0], file, is_rows=found != largest)


def read_index_lists(file: TextFile, header: Line, lines: Iterator[Line]) -> StoredMatrix:
    size = read_integers(header)
    height, width = sorted(size)
    check_announced_shape(header, height, width)
    lists = [(line, read_integers(line)) for line in islice(lines, sum(size) + 2)]
    counts = (*size, sum(size))
    readers = [read_bare_lists] * (len(lists) in counts)
    if len(lists[0][1]) == 2 and len(lists) - 1 in counts:
        readers.insert(0, read_after_largest_weights)
    if not readers:
        raise Line(file.last_number, "").error(
            f"expected an alist file's weights, or the lists of {width} columns, "
            f"of {height} rows or of both"
        )
    # If the two sizes differ by one, both layouts have this many lines.
    matrices, errors = [], []
    for read in readers:
        try:
            matrices.append(read(file, header, lists))
        except ValueError as error:
            errors.append(error)
    if not matrices:
        raise errors[0]
    if matrices[0] != matrices[-1]:
        raise lists[0][0].error(
            "this could be the largest weights or a list; if it is a list, add a 0 to it, "
            "and otherwise delete it"
        )
    return matrices[0]
