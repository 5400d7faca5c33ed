# SPDX-License-Identifier: GPL-3.0-or-later
"""5G's control channels, encoded one bit at a time in the steps of 3GPP TS 38.212.

No peer that can be installed has every mode. This shares only the standard's tables with the
library, and the recorded words of the peers check those.
"""

from fractions import Fraction
from math import ceil, log2

from ordept.codes.polar_order import RELIABILITY_ORDER
from ordept.codes.standards.nr_block import BASIS_SEQUENCES
from ordept.codes.standards.nr_polar import INPUT_PATTERN, SUB_BLOCK_PATTERN

CRC_POWERS = {6: (5, 0), 11: (10, 9, 5, 0), 24: (23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0)}


def crc(bits, length):
    rest = [*bits, *[0] * length]
    for i in range(len(bits)):
        for power in CRC_POWERS[length] if rest[i] else ():
            rest[i + length - power] ^= 1
    return rest[len(bits) :]


def transform(u):
    if len(u) == 1:
        return u
    first, second = transform(u[: len(u) // 2]), transform(u[len(u) // 2 :])
    return [a ^ b for a, b in zip(first, second, strict=True)] + second


def choose_inputs(K, E, n_max, n_pc):
    """Sections 5.3.1, 5.3.1.2 and 5.4.1.1: the order J, the inputs in use, and the checks."""
    n1 = ceil(log2(E))
    if Fraction(9, 8) * 2 ** (n1 - 1) >= E and Fraction(K, E) < Fraction(9, 16):
        n1 -= 1
    N = 2 ** max(min(n1, ceil(log2(K * 8)), n_max), 5)
    J = [SUB_BLOCK_PATTERN[32 * n // N] * (N // 32) + n % (N // 32) for n in range(N)]
    frozen = set()
    if E < N and Fraction(K, E) <= Fraction(7, 16):
        frozen = {J[n] for n in range(N - E)}
        frozen |= set(range(ceil(3 * N / 4 - E / 2 if 3 * N / 4 <= E else 9 * N / 16 - E / 4)))
    elif E < N:
        frozen = {J[n] for n in range(E, N)}
    best_first = [q for q in RELIABILITY_ORDER[::-1] if q < N and q not in frozen][: K + n_pc]
    n_wm = int(n_pc > 0 and E - K + 3 > 192)
    by_weight = sorted(best_first[:K], key=lambda q: bin(q).count("1"))
    return J, best_first, best_first[::-1][: n_pc - n_wm] + by_weight[:n_wm]


def polar(c, E, n_max, n_pc=0):
    J, used, checks = choose_inputs(len(c), E, n_max, n_pc)
    N, u, y, bits = len(J), [], [0] * 5, iter(c)
    for n in range(N):
        y = y[1:] + y[:1]
        if n in checks:
            u.append(y[0])
        else:
            u.append(next(bits) if n in used else 0)
            y[0] ^= u[-1]
    d = transform(u)
    start = N - E if E < N and Fraction(len(c), E) <= Fraction(7, 16) else 0
    return [d[J[(start + k) % N]] for k in range(E)]


def triangle(e):
    T, bits = 1, iter(e)
    while len(e) > T * (T + 1) / 2:
        T += 1
    v = [[next(bits, None) for _ in range(T - i)] for i in range(T)]
    return [v[i][j] for j in range(T) for i in range(T - j) if v[i][j] is not None]


def pucch(a, E):
    A = len(a)
    if A <= 2:
        return ((a if A == 1 else [*a, a[0] ^ a[1]]) * E)[:E]
    if A <= 11:
        return [
            sum(a[k] * (BASIS_SEQUENCES[k] >> 31 - i % 32) for k in range(A)) % 2 for i in range(E)
        ]
    C = 2 if (A >= 360 and E >= 1088) or A >= 1013 else 1
    a, g = [0] * (-A % C) + a, []
    for r in range(C):
        c = a[r * len(a) // C : (r + 1) * len(a) // C]
        g += triangle(polar(c + crc(c, 6 if A <= 19 else 11), E // C, 10, 3 if A <= 19 else 0))
    return g + [0] * (E % C)


def pdcch(a, E, rnti=0):
    mask = [0] * 8 + [int(bit) for bit in f"{rnti:016b}"]
    c = a + [p ^ x for p, x in zip(crc([1] * 24 + a, 24), mask, strict=True)]
    return polar([c[i - 164 + len(c)] for i in INPUT_PATTERN if i >= 164 - len(c)], E, 9)
