# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon codes. In this file, as in their names, n and k count symbols."""

import math
from dataclasses import replace
from functools import cache, reduce
from operator import xor

from ..bits import powers_of_x
from ..definition import ReedSolomon
from ..limits import MAX_REDUNDANCY, check_dimension
from .bch import PRIMITIVE_POLYNOMIALS, is_field_polynomial

#: The bits of a symbol, from GF(8) to GF(1024)
SYMBOL_BITS = range(3, 11)

# These constants are those of CCSDS 131.0-B, "TM Synchronization and Channel Coding".
CCSDS_FIELD = 0x187
CCSDS_ROOT_STEP = 11
CCSDS_FIRST_ROOTS = {32: 112, 16: 120}  # By n-k
CCSDS_BASIS_EXPONENT = 117


def smallest_field(n: int) -> int:
    """The default polynomial of the first field that has a position for each of n symbols."""
    m, widest = max(n.bit_length(), SYMBOL_BITS[0]), SYMBOL_BITS[-1]
    if m > widest:
        longest = 2**widest - 1
        raise ValueError(
            f"n = {n} symbols is past the limit of {longest} symbols of {widest} bits "
            f"({longest * widest} bits), since the largest field is GF({2**widest})"
        )
    return PRIMITIVE_POLYNOMIALS[m]


def check_field(polynomial: int, n: int) -> None:
    m = polynomial.bit_length() - 1
    if m in SYMBOL_BITS and is_field_polynomial(polynomial) and n < 2**m:
        return
    usual = smallest_field(n)
    whole = polynomial | 1 << usual.bit_length() - 1
    if m not in SYMBOL_BITS:
        problem = f"is not of degree {SYMBOL_BITS[0]} to {SYMBOL_BITS[-1]}"
    elif is_field_polynomial(polynomial):
        problem = f"gives GF({2**m}), whose codes have at most {2**m - 1} symbols"
    else:
        problem = "is not primitive"
    lacks_top_term = whole.bit_length() == usual.bit_length() and is_field_polynomial(whole)
    hint = f"you may mean {whole:#x}" if lacks_top_term else f"the default is {usual:#x}"
    raise ValueError(
        f"the third number is the field's polynomial with its top term, "
        f"and {polynomial:#x} {problem}; {hint}"
    )


def check_redundancy(check_symbols: int, m: int) -> None:
    if check_symbols * m > MAX_REDUNDANCY:
        raise ValueError(
            f"n-k = {check_symbols} symbols ({check_symbols * m} bits) is past the limit of "
            f"{MAX_REDUNDANCY} bits, which is {MAX_REDUNDANCY // m} symbols in GF({2**m})"
        )


def reed_solomon(n: int, k: int, *form: int) -> ReedSolomon:
    """`form` is as much as is given of the field's polynomial, the first root and the step."""
    check_dimension(n, k)
    field, first_root, step = (*form, *(smallest_field(n), 1, 1)[len(form) :])
    check_field(field, n)
    m = field.bit_length() - 1
    order = 2**m - 1
    check_redundancy(n - k, m)
    if math.gcd(step, order) > 1:
        raise ValueError(
            f"the step between roots is {step}, but must have no factor in common with {order}"
        )
    numbers = [str(n), str(k), *map(hex, form[:1]), *map(str, form[1:])]
    name = f"rs({','.join(numbers)})"
    return ReedSolomon(name, n * m, field, n - k, first_root % order, step % order)


@cache
def dual_basis(field_polynomial: int, exponent: int) -> tuple[int, ...]:
    """The basis in which bit j of a symbol z is the trace of z·β^j, for β = α^exponent."""
    m = field_polynomial.bit_length() - 1
    powers = powers_of_x(field_polynomial, 2**m - 1)

    def trace(log: int) -> int:
        return reduce(xor, (powers[(log << squarings) % len(powers)] for squarings in range(m)))

    by_bits = {
        sum(trace(log + exponent * j) << j for j in range(m)): element
        for log, element in enumerate(powers)
    }
    return tuple(by_bits[1 << j] for j in range(m))


def ccsds_reed_solomon(n: int, k: int) -> ReedSolomon:
    if n > 255 or k < 1 or n - k not in CCSDS_FIRST_ROOTS:
        raise ValueError(
            "CCSDS has ccsds_rs(255,223) and ccsds_rs(255,239), "
            "and their shortened forms, in which n-k is still 32 or 16"
        )
    conventional = reed_solomon(n, k, CCSDS_FIELD, CCSDS_FIRST_ROOTS[n - k], CCSDS_ROOT_STEP)
    basis = dual_basis(CCSDS_FIELD, CCSDS_BASIS_EXPONENT)
    return replace(conventional, name=f"ccsds_rs({n},{k})", basis=basis)
