# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes whose generator polynomial the user gives, and what can be proven about them."""

import math

from ..bits import divide, gcd, powers_of_x, remainder
from ..definition import Cyclic
from ..limits import MAX_LENGTH, check_size
from .bch import is_field_polynomial, minimal_polynomial, primitive_designs
from .design import Design
from .residues import PRIMES, residue_designs


def full_polynomial(polynomial: int, width: int) -> int:
    """A polynomial of this degree, given with or without its top term, with that term."""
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


def cyclotomic_cosets(n: int) -> list[set[int]]:
    """The exponents modulo an odd n, grouped so that those of conjugate roots are together."""
    cosets: list[set[int]] = []
    seen: set[int] = set()
    for exponent in range(n):
        if exponent not in seen:
            cosets.append(set())
        while exponent not in seen:
            seen.add(exponent)
            cosets[-1].add(exponent)
            exponent = 2 * exponent % n
    return cosets


def powers_of_a_root_of_unity(n: int) -> list[int]:
    """α^i for an α of odd order n, as remainders modulo an irreducible factor of x^n + 1."""
    factor = 1 << n | 1
    for smaller_order in (order for order in range(1, n) if n % order == 0):
        factor = divide(factor, gcd(factor, 1 << smaller_order | 1))[0]
    cosets = cyclotomic_cosets(n)
    degree = max(map(len, cosets))
    for coset in cosets:
        if factor.bit_length() - 1 == degree:
            break
        # A coset's idempotent is 0 or 1 at each root, and so splits the factors in two sets.
        common = gcd(factor, sum(1 << exponent for exponent in coset))
        factor = common if common > 1 else factor
    return powers_of_x(factor, n)


def root_exponents(polynomial: int, powers: list[int]) -> set[int]:
    n, roots = len(powers), set()
    terms = [term for term in range(polynomial.bit_length()) if polynomial >> term & 1]
    for coset in cyclotomic_cosets(n):
        value, exponent = 0, min(coset)
        for term in terms:
            value ^= powers[exponent * term % n]
        if value == 0:
            roots |= coset
    return roots


def bch_bound(roots: set[int], n: int) -> int:
    """One more than the longest run of exponents whose step has no factor in common with n."""
    longest = 1
    # Doubling maps the roots onto themselves, so all the steps in a coset give runs of one length.
    for step in map(min, cyclotomic_cosets(n)):
        if math.gcd(step, n) == 1:
            for start in (root for root in roots if (root - step) % n not in roots):
                length = 1
                while (start + length * step) % n in roots:
                    length += 1
                longest = max(longest, length)
    return longest + 1


def best_design(n: int, polynomial: int) -> Design:
    """Recognises BCH and quadratic-residue codes. Any other gets the BCH bound."""
    if n % 2 == 0:  # The roots repeat, and the bound does not apply.
        return Design(polynomial, 2)
    powers = powers_of_a_root_of_unity(n)
    roots = root_exponents(polynomial, powers)
    known = residue_designs(n) if n in PRIMES else []
    if (n + 1).bit_count() == 1:
        fields = {minimal_polynomial(powers, root) for root in roots if math.gcd(root, n) == 1}
        for field in sorted(filter(is_field_polynomial, fields)):
            known = [*primitive_designs(field).values(), *known]
    design = next((each for each in known if each.polynomial == polynomial), Design(polynomial, 2))
    return design._replace(distance=max(design.distance, bch_bound(roots, n)))


def not_cyclic(n: int, k: int, polynomial: int) -> ValueError:
    powers = powers_of_x(polynomial, MAX_LENGTH + 1)
    period = powers.index(1, 1) if 1 in powers[1:] else 0
    code = f"crc({n},{k},{polynomial:#x})"
    if period > n:
        code = f"shortened(cyclic({period},{period - n + k},{polynomial:#x}),{period - n})"
    return ValueError(
        f"the polynomial {polynomial:#x} does not divide x^{n}+1; "
        f"if it is right, the code is {code}"
    )


def cyclic(n: int, k: int, polynomial: int) -> Cyclic:
    check_size(n, k)
    polynomial = full_polynomial(polynomial, n - k)
    if remainder(1 << n | 1, polynomial):
        raise not_cyclic(n, k, polynomial)
    return best_design(n, polynomial).define(f"cyclic({n},{k},{polynomial:#x})", n)
