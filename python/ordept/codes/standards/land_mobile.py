# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes of two land mobile radio systems: DMR and P25."""

import numpy as np

from ..definition import Definition
from ..encoder import Encoder

DMR_HAMMING_POLYNOMIAL = 0x13
P25_BCH_POLYNOMIAL = 0o6331141367235453


def dmr_bptc() -> Definition:
    """BPTC(196,96) of ETSI TS 102 361-1, annex B.1.1, with its four reserved bits at zero.

    One reserved bit comes before a table of 13 rows and 15 columns, each a Hamming codeword, and
    the table's data begin with the other three. Bit i of the whole is sent in place 181 i mod 196.
    """
    column, row = (Encoder.crc(k, DMR_HAMMING_POLYNOMIAL).generator for k in (9, 11))
    table = Encoder.linear(np.kron(column, row), distance=3 * 3).taking(slice(3, None))
    return table.padded(1, 0).sending(np.argsort(np.arange(196) * 181 % 196)).define("dmr_bptc")


def p25_nid() -> Definition:
    """The network identifier of TIA-102.BAAA: 12 bits of access code and 4 of data unit type.

    They are encoded by BCH(63,16). The 64th bit is not that word's parity, but the sum of the
    type's last two bits.
    """
    bch = Encoder.crc(16, P25_BCH_POLYNOMIAL).generator
    last_bit = np.array([0] * 14 + [1, 1], np.uint8)
    return Encoder.linear(np.column_stack([bch, last_bit]), distance=23).define("p25_nid")
