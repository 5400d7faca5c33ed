# SPDX-License-Identifier: GPL-3.0-or-later
"""What a construction hands to the compiled library. Definitions are small and picklable."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..native import native
from .bits import Bits, as_bits
from .limits import check_length

Kind = Literal["H", "G"]


@dataclass(frozen=True)
class Cyclic:
    """A cyclic or shortened cyclic code. The polynomial includes its top term."""

    name: str
    n: int
    polynomial: int
    extended: bool = False
    distance_bound: int = 1

    def build(self) -> Any:
        degree = self.polynomial.bit_length() - 1
        return native.Code.from_polynomial(
            self.n,
            degree,
            self.polynomial ^ (1 << degree),
            extended=self.extended,
            name=self.name,
            distance_bound=self.distance_bound,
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

    def build(self) -> Any:
        factory = native.Code.from_parity_check if self.kind == "H" else native.Code.from_generator
        return factory(
            np.unpackbits(self.packed_rows, axis=1, count=self.n),
            name=self.name,
            distance_bound=self.distance_bound,
            offset=self.offset,
        )


Definition = Cyclic | Matrix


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
