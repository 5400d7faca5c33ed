# SPDX-License-Identifier: GPL-3.0-or-later
"""What a construction hands to the compiled library. Definitions are small and picklable."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..native import native
from .bits import Bits, as_bits, integers_as_rows, powers_of_x
from .limits import check_length

Kind = Literal["H", "G"]


class BchRoots(NamedTuple):
    """Says that α to α^2t are roots of a generator, which is what algebraic decoding needs."""

    field_polynomial: int  # Of which α is a root
    correctable_errors: int  # t


@dataclass(frozen=True)
class Cyclic:
    """A cyclic or shortened cyclic code. The polynomial includes its top term."""

    name: str
    n: int
    polynomial: int
    extended: bool = False
    distance_bound: int = 1
    roots: BchRoots | None = None

    def parity_check(self) -> Bits:
        """Each position's power of x, modulo the polynomial. The highest power comes first."""
        powers = powers_of_x(self.polynomial, self.n - self.extended)
        checks = integers_as_rows(powers, self.polynomial.bit_length() - 1)[::-1, ::-1].T
        return with_parity_check(checks) if self.extended else np.ascontiguousarray(checks)

    def build(self) -> Any:
        return native.Code.from_parity_check(
            self.parity_check(),
            name=self.name,
            distance_bound=self.distance_bound,
            bch=self.roots and (*self.roots, self.extended),
        )


@dataclass(frozen=True, eq=False)
class Matrix:
    """A code given by H or G, kept eight bits to a byte."""

    name: str
    kind: Kind
    n: int
    packed_rows: Bits
    distance_bound: int = 1
    offset: Bits | None = None
    read_as: str = ""  # For a file: whether it was taken for H or G, and why
    #: For G: whether to merge repeated positions even if n-k is within the limit without that.
    merges_repeats: bool = False

    def build(self) -> Any:
        factory = native.Code.from_parity_check if self.kind == "H" else native.Code.from_generator
        return factory(
            np.unpackbits(self.packed_rows, axis=1, count=self.n),
            name=self.name,
            distance_bound=self.distance_bound,
            offset=self.offset,
            merges_repeats=self.merges_repeats,
        )


@dataclass(frozen=True)
class ReedSolomon:
    """A Reed-Solomon code, shortened to its last n bits.

    With α a root of the field's polynomial and β = α^root_step, the generator's roots are
    β^first_root and the powers of β that follow it, one for each check symbol.
    """

    name: str
    n: int
    field_polynomial: int
    check_symbols: int
    first_root: int = 1
    root_step: int = 1
    #: The element that each bit of a symbol stands for. If empty, those are α^(m-1) down to 1.
    basis: tuple[int, ...] = ()

    @property
    def symbol_bits(self) -> int:
        return self.field_polynomial.bit_length() - 1

    def build(self) -> Any:
        return native.Code.from_reed_solomon(**asdict(self))


Definition = Cyclic | Matrix | ReedSolomon


def with_parity_check(checks: Bits) -> Bits:
    """H of the code that has one more bit, which makes the weight even."""
    extended = np.pad(checks, [(0, 1), (0, 1)])
    extended[-1] = 1
    return np.ascontiguousarray(extended)


def define_by_matrix(
    name: str, kind: Kind, matrix: ArrayLike, distance_bound: int = 1, offset: Bits | None = None
) -> Matrix:
    if hasattr(matrix, "toarray"):  # A scipy sparse matrix
        check_length(np.shape(matrix)[-1])
        matrix = matrix.toarray()
    bits = as_bits(matrix, kind)
    if bits.ndim != 2 or bits.size == 0:
        raise ValueError(
            f"{kind} must be a matrix with rows and columns, not of shape {bits.shape}"
        )
    check_length(bits.shape[1])
    return Matrix(name, kind, bits.shape[1], np.packbits(bits, axis=1), distance_bound, offset)


def define_by_generator(
    name: str, generator: ArrayLike, distance_bound: int = 1, offset: Bits | None = None
) -> Matrix:
    """The code of G, of shape [k, n], whose decoders merge the positions that repeat.

    The core finds the equal columns and those of zeros. If there are none, it builds a plain code.
    """
    plain = define_by_matrix(name, "G", generator, distance_bound, offset)
    return replace(plain, merges_repeats=True)
