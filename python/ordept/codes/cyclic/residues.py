# SPDX-License-Identifier: GPL-3.0-or-later
"""Quadratic-residue codes, of which the Golay code is one."""

from ..bits import divide, gcd, multiply
from ..limits import MAX_REDUNDANCY
from .design import Design, Designs

GOLAY_POLYNOMIAL = 0xC75
#: The primes of which 2 is a quadratic residue
PRIMES = [
    p
    for p in range(7, 2 * MAX_REDUNDANCY)
    if p % 8 in (1, 7) and all(p % factor for factor in range(3, p))
]
#: Minimum distances by length, as the MinT database (mint.sbg.ac.at) lists them
DISTANCES = {
    7: 3,
    17: 5,
    23: 7,
    31: 7,
    41: 9,
    47: 11,
    71: 11,
    73: 13,
    79: 15,
    89: 17,
    97: 15,
    103: 19,
    113: 15,
    127: 19,
    137: 21,
    151: 19,
}


def square_root_bound(p: int) -> int:
    """d is odd and d² ≥ p. Where p is 7 modulo 8, d is 3 modulo 4 and d² − d + 1 ≥ p."""
    if p % 8 == 7:
        return next(d for d in range(3, p, 4) if d * d - d + 1 >= p)
    return next(d for d in range(3, p, 2) if d * d >= p)


def residue_designs(p: int) -> list[Design]:
    """The two equivalent codes of prime length p, the one with the smaller generator first."""
    all_ones = (1 << p) - 1
    # This idempotent is 0 at half of the roots of `all_ones`: at the residues, or at the others.
    idempotent = sum({1 << i * i % p for i in range(1, p)})
    generator = gcd(all_ones, idempotent)
    distance = DISTANCES.get(p) or square_root_bound(p)
    return [Design(each, distance) for each in sorted([generator, divide(all_ones, generator)[0]])]


def eqr_designs(n: int) -> Designs:
    return {n // 2: residue_designs(n - 1)[0].extend()} if n - 1 in PRIMES else {}


def qr_designs(n: int) -> Designs:
    """At a prime length, the code and its words of even weight. One longer, the extended code."""
    if n not in PRIMES:
        return eqr_designs(n)
    whole = residue_designs(n)[0]
    even = Design(multiply(whole.polynomial, 0b11), whole.distance + 1)
    return {n // 2: whole, n // 2 + 1: even}


def golay_designs(n: int) -> Designs:
    perfect = Design(GOLAY_POLYNOMIAL, DISTANCES[23])
    return {23: {11: perfect}, 24: {12: perfect.extend()}}.get(n, {})
