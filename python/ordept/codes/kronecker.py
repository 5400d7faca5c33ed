# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar and Reed-Muller codes: chosen rows of a Kronecker power of [[1, 0], [1, 1]]."""

from math import comb

import numpy as np

from .bits import Bits
from .definition import Matrix, define_by_matrix
from .encoder import Encoder
from .polar_order import RELIABILITY_ORDER

MAX_POLAR_LENGTH = len(RELIABILITY_ORDER)
# g_CRC11 of 3GPP TS 38.212, section 5.1.
CRC11_POLYNOMIAL = 0xE21
CRC11_WIDTH = 11


def kronecker_rows(indices: list[int], n: int) -> Bits:
    """Row i has a one in column j where all binary ones of j are also in i."""
    rows = np.array(indices, dtype=np.uint16)[:, None]
    return (np.arange(n, dtype=np.uint16) & ~rows == 0).view(np.uint8)


def most_reliable(n: int, count: int) -> list[int]:
    return sorted([index for index in RELIABILITY_ORDER if index < n][-count:])


def least_row_weight(indices: list[int]) -> int:
    """The minimum distance of the code that these rows span."""
    return 1 << min(index.bit_count() for index in indices)


def polar(n: int, k: int) -> Matrix:
    indices = most_reliable(n, k)
    generator = kronecker_rows(indices, n)
    return define_by_matrix(f"polar({n},{k})", "G", generator, least_row_weight(indices))


def capolar(n: int, k: int) -> Matrix:
    indices = most_reliable(n, k + CRC11_WIDTH)
    transform = Encoder.linear(kronecker_rows(indices, n))
    generator = Encoder.crc(k, CRC11_POLYNOMIAL).then(transform).generator
    return define_by_matrix(f"capolar({n},{k})", "G", generator, least_row_weight(indices))


def reed_muller_dimension(r: int, m: int) -> int:
    return sum(comb(m, degree) for degree in range(r + 1))


def reed_muller(r: int, m: int) -> Matrix:
    """Built from its dual RM(m-r-1, m), which has few rows however long the code is."""
    n = 2**m
    dual = kronecker_rows([index for index in range(n) if index.bit_count() > r], n)
    return define_by_matrix(f"rm({r},{m})", "H", dual, 2 ** (m - r))
