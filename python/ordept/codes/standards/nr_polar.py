# SPDX-License-Identifier: GPL-3.0-or-later
"""The polar code of 5G NR with its rate matching: 3GPP TS 38.212, sections 5.3.1 and 5.4.1."""

import numpy as np
from numpy.typing import NDArray

from ..encoder import Encoder
from ..kronecker import kronecker_rows, least_row_weight
from ..polar_order import RELIABILITY_ORDER

Positions = NDArray[np.intp]

# fmt: off
#: Table 5.3.1.1-1
INPUT_PATTERN = (
      0,   2,   4,   7,   9,  14,  19,  20,  24,  25,  26,  28,  31,  34,  42,  45,  49,  50,  51,
     53,  54,  56,  58,  59,  61,  62,  65,  66,  67,  69,  70,  71,  72,  76,  77,  81,  82,  83,
     87,  88,  89,  91,  93,  95,  98, 101, 104, 106, 108, 110, 111, 113, 115, 118, 119, 120, 122,
    123, 126, 127, 129, 132, 134, 138, 139, 140,   1,   3,   5,   8,  10,  15,  21,  27,  29,  32,
     35,  43,  46,  52,  55,  57,  60,  63,  68,  73,  78,  84,  90,  92,  94,  96,  99, 102, 105,
    107, 109, 112, 114, 116, 121, 124, 128, 130, 133, 135, 141,   6,  11,  16,  22,  30,  33,  36,
     44,  47,  64,  74,  79,  85,  97, 100, 103, 117, 125, 131, 136, 142,  12,  17,  23,  37,  48,
     75,  80,  86, 137, 143,  13,  18,  38, 144,  39, 145,  40, 146,  41, 147, 148, 149, 150, 151,
    152, 153, 154, 155, 156, 157, 158, 159, 160, 161, 162, 163,
)
#: Table 5.4.1.1-1
SUB_BLOCK_PATTERN = (
    0,  1,  2,  4,  3,  5,  6,  7,  8, 16,  9, 17, 10, 18, 11, 19,
   12, 20, 13, 21, 14, 22, 15, 23, 24, 25, 26, 28, 27, 29, 30, 31,
)
# fmt: on
#: A parity-check bit sums the earlier message bits whose indices differ from its own by a multiple
#: of this.
PARITY_CHECK_PERIOD = 5


def input_order(K: int) -> list[int]:
    """The downlink's interleaver, which spreads the CRC's bits among the others."""
    unused = len(INPUT_PATTERN) - K
    return [index - unused for index in INPUT_PATTERN if index >= unused]


def channel_order(E: int) -> Positions:
    """The uplink's interleaver, which writes a triangle by rows and reads it by columns."""
    side = next(side for side in range(E + 1) if side * (side + 1) >= 2 * E)
    columns = np.concatenate([np.arange(length) for length in range(side, 0, -1)])
    return np.argsort(columns[:E], kind="stable")


def mother_length(E: int, K: int, longest: int) -> int:
    """N: a power of two that is near E, unless that would take the rate below an eighth."""
    near = 1 << (E - 1).bit_length()
    if 9 * near >= 16 * E and 16 * K < 9 * E:
        near //= 2
    return max(min(near, 1 << (8 * K - 1).bit_length(), longest), 32)


def match_rate(E: int, K: int, N: int) -> tuple[Positions, set[int]]:
    """The E positions that are sent, and the inputs that are frozen because others are not."""
    order = np.arange(N).reshape(32, -1)[list(SUB_BLOCK_PATTERN)].ravel()
    if E >= N or 16 * K > 7 * E:  # The word is repeated or shortened.
        return np.resize(order, E), set(order[E:].tolist())
    weakened = (3 * N - 2 * E + 3) // 4 if 4 * E >= 3 * N else (9 * N - 4 * E + 15) // 16
    return order[N - E :], {*order[: N - E].tolist(), *range(weakened)}


def polar_encoder(E: int, K: int, longest: int, parity_checks: int = 0) -> Encoder:
    """Encodes K bits, a CRC among them, as E bits, by a polar code of at most `longest` bits."""
    N = mother_length(E, K, longest)
    sent, frozen = match_rate(E, K, N)
    usable = [index for index in RELIABILITY_ORDER if index < N and index not in frozen]
    if len(usable) < K + parity_checks:
        raise ValueError(
            f"{E} sent bits are too few for the {K + parity_checks} of the payload and its checks"
        )
    inputs = usable[-(K + parity_checks) :]
    checks = inputs[:parity_checks]
    if parity_checks and E - K + 3 > 192:
        # One check moves to the most reliable of the lightest rows.
        checks[-1] = min(reversed(inputs[parity_checks:]), key=int.bit_count)
    carriers = np.array(sorted(set(inputs) - set(checks)))
    rows = kronecker_rows(carriers.tolist(), N)
    for check, row in zip(checks, kronecker_rows(checks, N), strict=True):
        rows[(carriers < check) & ((check - carriers) % PARITY_CHECK_PERIOD == 0)] ^= row
    return Encoder.linear(rows, least_row_weight(inputs)).sending(sent)
