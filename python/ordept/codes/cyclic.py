# SPDX-License-Identifier: GPL-3.0-or-later
"""BCH, Hamming and Golay codes, and CRCs given by a polynomial."""

from functools import cache
from typing import NamedTuple

from .bits import multiply, powers_of_x
from .definition import Cyclic
from .limits import MAX_REDUNDANCY, check_size

# For GF(2^m), by m: the textbook choices, so that codewords equal those of MATLAB's bchenc.
PRIMITIVE_POLYNOMIALS = {
    2: 0x7,
    3: 0xB,
    4: 0x13,
    5: 0x25,
    6: 0x43,
    7: 0x89,
    8: 0x11D,
    9: 0x211,
    10: 0x409,
    11: 0x805,
    12: 0x1053,
    13: 0x201B,
    14: 0x4443,
    15: 0x8003,
}
GOLAY_POLYNOMIAL = 0xC75


class Design(NamedTuple):
    """A generator polynomial and the distance that it guarantees."""

    polynomial: int
    distance: int
    extended: bool = False

    def extend(self) -> "Design":
        return Design(self.polynomial, self.distance + self.distance % 2, extended=True)

    def define(self, family: str, n: int, k: int) -> Cyclic:
        return Cyclic(f"{family}({n},{k})", n, self.polynomial, self.extended, self.distance)


def minimal_polynomial(field: list[int], exponent: int) -> int:
    """The first linear dependence among the powers of α^exponent; field[i] is α^i."""
    basis: list[tuple[int, int]] = []
    while True:
        value, terms = field[exponent * len(basis) % len(field)], 1 << len(basis)
        for other_value, other_terms in basis:
            if value ^ other_value < value:
                value, terms = value ^ other_value, terms ^ other_terms
        if value == 0:
            return terms
        basis.append((value, terms))


@cache
def primitive_designs(m: int) -> dict[int, Design]:
    """The narrow-sense BCH codes of length 2^m - 1 within the limits, by redundancy."""
    if m not in PRIMITIVE_POLYNOMIALS:
        return {}
    field = powers_of_x(PRIMITIVE_POLYNOMIALS[m], 2**m - 1)
    designs, factors, generator = {}, set(), 1
    for root in range(1, len(field), 2):
        factor = minimal_polynomial(field, root)
        if factor not in factors:
            factors.add(factor)
            generator = multiply(generator, factor)
        redundancy = generator.bit_length() - 1
        if redundancy > MAX_REDUNDANCY:
            break
        # A root that costs no new factor raises the distance of the same code.
        designs[redundancy] = Design(generator, root + 2)
    return designs


def ebch_designs(n: int) -> dict[int, Design]:
    designs = primitive_designs((n - 1).bit_length())
    return {redundancy + 1: design.extend() for redundancy, design in designs.items()}


def bch_designs(n: int) -> dict[int, Design]:
    """Papers write BCH(256,239) for the extended code, so it wins where n is a power of two."""
    shortened = primitive_designs(n.bit_length())
    return shortened | ebch_designs(n) if n.bit_count() == 1 else shortened


def hamming_designs(n: int) -> dict[int, Design]:
    """Off the perfect lengths there are shortened and SECDED forms, such as (12,8) and (72,64)."""
    designs = {r: design for r, design in bch_designs(n).items() if design.distance == 3}
    if (n + 1).bit_count() > 1:
        designs |= {r: design for r, design in ebch_designs(n).items() if design.distance == 4}
    return designs


def golay_designs(n: int) -> dict[int, Design]:
    perfect = Design(GOLAY_POLYNOMIAL, 7)
    return {23: {11: perfect}, 24: {12: perfect.extend()}}.get(n, {})


def pocsag() -> Cyclic:
    design = ebch_designs(32)[11]
    return Cyclic("pocsag", 32, design.polynomial, design.extended, design.distance)


def full_polynomial(polynomial: int, width: int) -> int:
    """A CRC's polynomial, given with or without its top term, with that term."""
    if polynomial < 0 or polynomial >> width > 1:
        raise ValueError(f"the polynomial {polynomial:#x} does not fit {width} check bits")
    if polynomial % 2 == 0:
        koopman = polynomial.bit_length() == width
        hint = f"; if it is in Koopman's notation, write {2 * polynomial + 1:#x}" if koopman else ""
        raise ValueError(f"the polynomial {polynomial:#x} has no constant term{hint}")
    return polynomial | 1 << width


def crc(n: int, k: int, polynomial: int) -> Cyclic:
    check_size(n, k)
    polynomial = full_polynomial(polynomial, n - k)
    return Cyclic(f"crc({n},{k},{polynomial:#x})", n, polynomial, distance_bound=2)
