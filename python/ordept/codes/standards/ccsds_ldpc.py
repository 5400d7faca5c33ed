# SPDX-License-Identifier: GPL-3.0-or-later
"""The short LDPC codes of CCSDS 231.1-O-1, for telecommand. The message comes first."""

import numpy as np

from ..definition import Definition, define_by_matrix

#: H is four by eight circulants, each the identity shifted right by so much, or zero for None.
#: The four on the diagonal have the identity added.
SHIFTS = {
    (128, 64): (
        (7, 2, 14, 6, None, 0, 13, 0),
        (6, 15, 0, 1, 0, None, 0, 7),
        (4, 1, 15, 14, 11, 0, None, 3),
        (0, 1, 9, 13, 14, 1, 0, None),
    ),
    (256, 128): (
        (31, 15, 25, 0, None, 20, 12, 0),
        (28, 30, 29, 24, 0, None, 1, 20),
        (8, 0, 28, 1, 29, 0, None, 21),
        (18, 30, 0, 30, 25, 26, 0, None),
    ),
    (512, 256): (
        (63, 30, 50, 25, None, 43, 62, 0),
        (56, 61, 50, 23, 0, None, 37, 26),
        (16, 0, 55, 27, 56, 0, None, 43),
        (35, 56, 62, 11, 58, 3, 0, None),
    ),
}


def ccsds_ldpc(n: int, k: int) -> Definition:
    if (n, k) not in SHIFTS:
        known = ", ".join(f"ccsds_ldpc({n},{k})" for n, k in SHIFTS)
        raise ValueError(f"CCSDS's telecommand codes are {known}")
    identity = np.eye(n // 8, dtype=np.uint8)
    circulants = [
        [0 * identity if shift is None else np.roll(identity, shift, axis=1) for shift in row]
        for row in SHIFTS[n, k]
    ]
    checks = np.block(circulants) ^ np.eye(n - k, n, dtype=np.uint8)
    return define_by_matrix(f"ccsds_ldpc({n},{k})", "H", checks)
