# SPDX-License-Identifier: GPL-3.0-or-later
"""The hard decoder of BCH and Reed-Solomon codes, which finds any t wrong symbols.

Elimination relies on the errors being among the least reliable positions. Where all magnitudes are
alike they are anywhere, and on a long code this decoder is then the only quick way to find them.
A BCH code is the case in which each symbol is one bit.

1. Evaluate the hard decision, as a polynomial, at 2t of the code's roots. These are the errors'
   power sums.
2. The Berlekamp-Massey algorithm turns the sums into the error locator polynomial.
3. Chien's search tries every symbol for a root of that polynomial.
4. Forney's formula gives the error in each such symbol, and so the bits to flip.

These are the textbook steps (Lin and Costello, Error Control Coding).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..codes import Code
from ..codes.bits import Bits, powers_of_x
from ..codes.code import define
from ..codes.definition import Cyclic
from .compiler import compiled, compiled_with_allocation
from .ranking import Integers


class Algebra(NamedTuple):
    """A code whose roots are consecutive powers of β, and its field. Any other code has t = 0."""

    t: int
    first_root: int
    length: int  # The bits that form the polynomial, which are all but an extended code's last.
    # Each symbol has a power of β, its locator. Symbols count from the last, whose locator is 1.
    locator_powers: Integers  # locator_powers[j, symbol] is the locator to the power j ≤ 2t.
    basis: Integers  # The element that each bit of a symbol stands for, from its last bit on.
    bits_of: Integers  # Bit i of bits_of[element] says whether basis[i] is a term of the element.
    powers: Integers  # powers[i] is β^i, for two periods so that sums of logarithms need no modulo.
    logs: Integers  # logs[β^i] is i.


def tabulate(
    polynomial: int, t: int, length: int, basis: Sequence[int], first_root: int = 1, step: int = 1
) -> Algebra:
    """β is α^step, where α is a root of the field's polynomial."""
    period = 2 ** (polynomial.bit_length() - 1) - 1
    powers_of_alpha = np.array(powers_of_x(polynomial, period), np.int64)
    powers = powers_of_alpha[step * np.arange(2 * period) % period]
    logs, bits_of = np.zeros((2, period + 1), np.int64)
    logs[powers[:period]] = np.arange(period)
    elements = [0]
    for term in basis:
        elements += [element ^ term for element in elements]
    bits_of[elements] = np.arange(len(elements))
    symbols = np.arange(-(-length // len(basis)))
    locator_powers = powers[np.outer(np.arange(2 * t + 1), symbols) % period]
    terms = np.array(basis, np.int64)
    return Algebra(t, first_root, length, locator_powers, terms, bits_of, powers, logs)


def make_algebra(code: Code) -> Algebra:
    if rs := code.reed_solomon:
        basis = rs.basis[::-1] or [1 << power for power in range(rs.symbol_bits)]
        t = rs.check_symbols // 2
        return tabulate(rs.field_polynomial, t, code.n, basis, rs.first_root, rs.root_step)
    definition = define(code)
    if isinstance(definition, Cyclic) and definition.roots:
        return tabulate(*definition.roots, code.n - definition.extended, basis=[1])
    return tabulate(0b11, t=0, length=0, basis=[1])


@compiled
def times(algebra: Algebra, a: int, b: int) -> int:
    return algebra.powers[algebra.logs[a] + algebra.logs[b]] if a and b else 0


@compiled
def inverse(algebra: Algebra, a: int) -> int:
    return algebra.powers[len(algebra.powers) // 2 - algebra.logs[a]]


@compiled_with_allocation
def error_locator(algebra: Algebra, sums: Integers) -> tuple[Integers, int]:
    """Step 2. Returns the polynomial's coefficients, lowest first, and the number of errors."""
    polynomial = np.zeros(len(sums) + 1, np.int64)
    polynomial[0] = 1
    # `earlier` is the polynomial as it was `shift` steps ago, just before `errors` last grew.
    earlier, earlier_inverse, shift, errors = polynomial.copy(), 1, 1, 0
    for step in range(len(sums)):
        discrepancy = 0
        for i in range(errors + 1):
            discrepancy ^= times(algebra, polynomial[i], sums[step - i])
        if discrepancy:
            before, factor = polynomial.copy(), times(algebra, discrepancy, earlier_inverse)
            for i in range(shift, len(polynomial)):
                polynomial[i] ^= times(algebra, factor, earlier[i - shift])
            if 2 * errors <= step:
                earlier, earlier_inverse = before, inverse(algebra, discrepancy)
                shift, errors = 0, step + 1 - errors
        shift += 1
    return polynomial, errors


@compiled
def power(algebra: Algebra, exponent: int) -> int:
    return algebra.powers[exponent % (len(algebra.powers) // 2)]


@compiled_with_allocation
def power_sums(algebra: Algebra, hard: Bits) -> Integers:
    """Step 1."""
    m, sums = len(algebra.basis), np.zeros(2 * algebra.t, np.int64)
    for symbol in range(algebra.locator_powers.shape[1]):
        value = 0
        # A shortened code may lack the first bits of its first symbol.
        for bit in range(min(m, algebra.length - m * symbol)):
            value ^= algebra.basis[bit] * hard[algebra.length - 1 - m * symbol - bit]
        if value:
            value = times(algebra, value, power(algebra, algebra.first_root * symbol))
            for j in range(len(sums)):
                sums[j] ^= times(algebra, value, algebra.locator_powers[j, symbol])
    return sums


@compiled
def wrong_bits(
    algebra: Algebra, sums: Integers, polynomial: Integers, errors: int, symbol: int
) -> int:
    """Step 4. Like the search, it takes the polynomials with their coefficients reversed."""
    evaluator, derivative = 0, 0
    for i in range(errors):
        locator_power, coefficient = algebra.locator_powers[errors - 1 - i, symbol], 0
        for j in range(i + 1):
            coefficient ^= times(algebra, polynomial[j], sums[i - j])
        evaluator ^= times(algebra, coefficient, locator_power)
        if (errors - i) % 2:
            derivative ^= times(algebra, polynomial[i], locator_power)
    divisor = times(algebra, derivative, power(algebra, algebra.first_root * symbol))
    return algebra.bits_of[times(algebra, evaluator, inverse(algebra, divisor))]


@compiled_with_allocation
def locate_errors(algebra: Algebra, hard: Bits, positions: Integers) -> int:
    """Writes the wrong bits' positions and returns their number. Past t symbols, they are wrong."""
    sums = power_sums(algebra, hard)
    polynomial, errors = error_locator(algebra, sums)
    if errors > algebra.t:
        return 0

    m, found = len(algebra.basis), 0
    for symbol in range(algebra.locator_powers.shape[1] - 1, -1, -1):
        # With its coefficients reversed, the polynomial has the errors' locators as its roots.
        value = 0
        for i in range(errors + 1):
            value ^= times(algebra, polynomial[errors - i], algebra.locator_powers[i, symbol])
        if value == 0:
            flips = wrong_bits(algebra, sums, polynomial, errors, symbol)
            for bit in range(min(m, algebra.length - m * symbol)):
                if flips >> bit & 1:
                    positions[found] = algebra.length - 1 - m * symbol - bit
                    found += 1
    return found
