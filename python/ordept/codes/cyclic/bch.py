# SPDX-License-Identifier: GPL-3.0-or-later
"""BCH codes, of which Hamming codes correct one error."""

from functools import lru_cache

from ..bits import multiply, powers_of_x
from ..definition import BchRoots, Cyclic
from ..limits import MAX_REDUNDANCY
from .design import Design, Designs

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


def is_field_polynomial(polynomial: int) -> bool:
    """Whether it is primitive: the powers of x then run through every nonzero remainder."""
    m = polynomial.bit_length() - 1
    if m not in PRIMITIVE_POLYNOMIALS or polynomial % 2 == 0:
        return False
    return len(set(powers_of_x(polynomial, 2**m - 1))) == 2**m - 1


def check_field_polynomial(polynomial: int) -> None:
    if not is_field_polynomial(polynomial):
        degree = max(PRIMITIVE_POLYNOMIALS)
        raise ValueError(
            f"the field's polynomial must be primitive and of degree {degree} at most, "
            f"and {polynomial:#x} is not; a generator polynomial goes in cyclic(n,k,poly)"
        )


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


@lru_cache(maxsize=64)
def primitive_designs(field_polynomial: int) -> Designs:
    """The narrow-sense BCH codes of length 2^m - 1 that can be shortened to fit the limits."""
    m = field_polynomial.bit_length() - 1
    field = powers_of_x(field_polynomial, 2**m - 1)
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
        roots = BchRoots(field_polynomial, correctable_errors=(root + 1) // 2)
        designs[redundancy] = Design(generator, root + 2, roots=roots)
    return designs


def shortened_designs(n: int, field: int | None) -> Designs:
    """Without a field's polynomial, in the smallest field that has a position for every bit."""
    field = field or PRIMITIVE_POLYNOMIALS.get(n.bit_length())
    return primitive_designs(field) if field and n.bit_length() < field.bit_length() else {}


def ebch_designs(n: int, field: int | None = None) -> Designs:
    designs = shortened_designs(n - 1, field)
    return {redundancy + 1: design.extend() for redundancy, design in designs.items()}


def bch_designs(n: int, field: int | None = None) -> Designs:
    """Papers write BCH(256,239) for the extended code, so it wins where n is a power of two."""
    shortened = shortened_designs(n, field)
    is_full_length = n.bit_count() == 1 and (not field or field.bit_length() == n.bit_length())
    return shortened | ebch_designs(n, field) if is_full_length else shortened


def hamming_designs(n: int, field: int | None = None) -> Designs:
    """Off the perfect lengths there are shortened and SECDED forms, such as (12,8) and (72,64)."""
    designs = {r: design for r, design in bch_designs(n, field).items() if design.distance == 3}
    if (n + 1).bit_count() > 1:
        extended = ebch_designs(n, field).items()
        designs |= {r: design for r, design in extended if design.distance == 4}
    return designs


def pocsag() -> Cyclic:
    return ebch_designs(32)[11].define("pocsag", 32)
