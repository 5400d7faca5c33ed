# SPDX-License-Identifier: GPL-3.0-or-later
"""The (32,k) block code of 5G NR, which carries up to 11 bits of control information."""

from ..definition import Matrix, define_by_matrix
from ..encoder import bits_of

LENGTH = 32
#: The columns of 3GPP TS 38.212, table 5.3.3.3-1, with row 0 as the highest bit
BASIS_SEQUENCES = (
    0xFFFFFFFF,
    0xCC95A5D2,
    0x5A7089BE,
    0x39CC64B6,
    0x07C3E38E,
    0x003FF07E,
    0x2671B8CE,
    0x0DAF22D6,
    0x371843BE,
    0x62ED85B2,
    0xFFFF0F42,
)


def nr_redundancies(n: int) -> range:
    return range(LENGTH - len(BASIS_SEQUENCES), LENGTH) if n == LENGTH else range(0)


def nr_block(n: int, k: int) -> Matrix:
    return define_by_matrix(f"nr({n},{k})", "G", bits_of(BASIS_SEQUENCES[:k], n))
