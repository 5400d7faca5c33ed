# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes made from other codes. The methods of Code say what each operation does."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import format_positions
from .bits import Bits, as_bits, reduced_basis, rows_as_integers
from .crc import whole_number
from .definition import (
    Cyclic,
    Definition,
    Kind,
    Matrix,
    ReedSolomon,
    define_by_matrix,
    with_parity_check,
)
from .encoder import Encoder, bits_of
from .limits import check_length, check_size


def read_as(definition: Definition) -> str:
    return definition.read_as if isinstance(definition, Matrix) else ""


def defining_matrix(source: Definition, code: Any) -> tuple[Kind, Bits]:
    """The smaller matrix that still fixes the encoder of the code that `source` builds."""
    by_generator = isinstance(source, Matrix) and source.kind == "G"
    return ("G", code.generator()) if by_generator else ("H", code.parity_check())


def derive(
    source: Definition, name: str, kind: Kind, matrix: Bits, distance: int, offset: Bits
) -> Matrix:
    derived = define_by_matrix(name, kind, matrix, distance, offset)
    merges = kind == "G" and isinstance(source, Matrix) and source.merges_repeats
    return replace(derived, read_as=read_as(source), merges_repeats=merges)


def define_from(source: Definition, name: str, encoder: Encoder) -> Matrix:
    return replace(encoder.define(name), read_as=read_as(source))


def make_systematic(source: Definition, code: Any) -> Matrix:
    """The same codewords, with the message as early in them as it can be."""
    if code.merged_length == code.n:
        return derive(source, code.name, "H", code.parity_check(), code.distance, code.offset)
    # H does not show which positions repeat, and may be past the limit.
    rows = reduced_basis(rows_as_integers(code.generator()[:, ::-1]))
    return derive(source, code.name, "G", bits_of(rows[::-1], code.n), code.distance, code.offset)


def with_parity(words: Bits) -> Bits:
    return np.concatenate([words, np.bitwise_xor.reduce(words, axis=-1, keepdims=True)], axis=-1)


def distinct_positions(positions: ArrayLike, n: int) -> list[int]:
    array = np.atleast_1d(sorted(positions) if isinstance(positions, set) else positions)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError("positions must be a list of whole numbers")
    if len(outside := array[(array < 0) | (array >= n)]):
        raise ValueError(f"the positions are 0 to {n - 1}, and {outside[0]} is not one")
    values, counts = np.unique(array, return_counts=True)
    if len(values) < len(array):
        raise ValueError(f"position {values[counts > 1][0]} is given more than once")
    return [int(position) for position in array]


def shortened(source: Definition, count: int) -> Definition:
    code, count = source.build(), whole_number(count, "count")
    if not 0 <= count < code.k:
        raise ValueError(f"a code with k = {code.k} cannot be shortened by {count}")
    if count == 0:
        return source
    name = f"shortened({code.name},{count})"
    # A code that keeps its roots keeps its algebraic decoder.
    if isinstance(source, ReedSolomon):
        return replace(source, name=name, n=code.n - count)
    if isinstance(source, Cyclic):
        return replace(source, name=name, n=code.n - count, distance_bound=code.distance)
    if not len(code.message_positions):
        return shortened(make_systematic(source, code), count)
    dropped = code.message_positions[:count]
    kind, matrix = defining_matrix(source, code)
    matrix = np.delete(matrix[count:] if kind == "G" else matrix, dropped, axis=1)
    return derive(source, name, kind, matrix, code.distance, np.delete(code.offset, dropped))


def extended(source: Definition) -> Definition:
    code = source.build()
    check_length(code.n + 1)
    if code.merged_length == code.n:
        check_size(code.n + 1, code.k)
    name, distance = f"extended({code.name})", code.distance + code.distance % 2
    if isinstance(source, Cyclic) and not source.extended:
        return replace(source, name=name, n=code.n + 1, extended=True, distance_bound=distance)
    kind, matrix = defining_matrix(source, code)
    matrix = with_parity(matrix) if kind == "G" else with_parity_check(matrix)
    return derive(source, name, kind, matrix, distance, with_parity(code.offset))


def punctured(source: Definition, positions: ArrayLike) -> Definition:
    if not (dropped := sorted(distinct_positions(positions, source.n))):
        return source
    encoder = Encoder.of(source.build()).sending(np.delete(np.arange(source.n), dropped))
    return define_from(source, f"punctured({source.name},{format_positions(dropped)})", encoder)


def permuted(source: Definition, order: ArrayLike) -> Definition:
    sent = distinct_positions(order, source.n)
    if missing := set(range(source.n)) - set(sent):
        raise ValueError(f"the order must have all {source.n} positions, and lacks {min(missing)}")
    encoder = Encoder.of(source.build()).sending(sent)
    return define_from(source, f"permuted({source.name},{format_positions(sent)})", encoder)


def repeated(source: Definition, times: int, positions: ArrayLike | None = None) -> Definition:
    word = list(range(source.n))
    copy = word if positions is None else distinct_positions(positions, source.n)
    if (times := whole_number(times, "times")) < 1:
        raise ValueError(f"times must be at least 1, not {times}")
    if times == 1 or not copy:
        return source
    check_length(source.n + (times - 1) * len(copy))
    encoder = Encoder.of(source.build()).sending(word + copy * (times - 1))
    suffix = "" if copy == word else f",{format_positions(copy)}"
    return define_from(source, f"repeated({source.name},{times}{suffix})", encoder)


def offset(source: Definition, word: int | ArrayLike) -> Definition:
    if isinstance(word, int | np.integer):
        number = int(word)
    elif (bits := as_bits(word, "the word")).shape == (source.n,):
        number = rows_as_integers(bits[None, ::-1])[0]
    else:
        raise ValueError(f"the word must be a number or {source.n} bits, not of shape {bits.shape}")
    if number >> source.n:
        raise ValueError(f"the word must be from 0 to 2^{source.n}-1, to fit the code's bits")
    if number == 0:
        return source
    code, name = source.build(), f"offset({source.name},{number:#x})"
    added = code.offset ^ bits_of([number], code.n)[0]
    return derive(source, name, *defining_matrix(source, code), code.distance, added)


def concatenated(outer: Definition, inner: Definition) -> Definition:
    first, second = outer.build(), inner.build()
    pieces, left_over = divmod(first.n, second.k)
    if left_over:
        raise ValueError(
            f"the outer code comes first, and its n = {first.n} must be the inner code's "
            f"k = {second.k}, or a multiple of it"
        )
    check_length(pieces * second.n)
    encoder = Encoder.of(first).then(Encoder.side_by_side([Encoder.of(second)] * pieces))
    # A lightest outer word touches so many pieces, and a systematic inner code sends it unchanged.
    touched = -(-first.distance // second.k)
    distance = max(touched * second.distance, first.distance * bool(second.message_positions))
    name = f"concatenated({outer.name},{inner.name})"
    return define_from(outer, name, replace(encoder, distance=distance))


def differential(source: Definition, start: int | None = None) -> Definition:
    if start is not None and whole_number(start, "start") not in (0, 1):
        raise ValueError(f"the symbol before the block is 0 or 1, not {start}")
    check_length(source.n + (start is None))
    bits = Encoder.of(source.build())
    generator, added = (
        np.bitwise_xor.accumulate(x, axis=-1) for x in (bits.generator, bits.offset)
    )
    # A wrong symbol spoils at most two of the bits.
    symbols = Encoder(generator, added, (bits.distance + 1) // 2)
    if start is not None:
        symbols = symbols.plus((1 << symbols.n) - 1 if start else 0)
        return define_from(source, f"differential({source.name},{int(start)})", symbols)
    symbols = symbols.padded(1, 0)
    with_inverse = np.vstack([symbols.generator, np.ones(symbols.n, np.uint8)])
    name = f"differential({source.name})"
    return define_from(source, name, replace(symbols, generator=with_inverse))
