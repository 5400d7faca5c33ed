# SPDX-License-Identifier: GPL-3.0-or-later
"""Exact weight counts, from all words of a code or of its dual."""

from functools import lru_cache

import numpy as np

from ..codes import Code
from ..codes.bits import Bits, Span, rows_as_integers
from ..native import native

#: The largest k or n-k that is enumerated. Each step up doubles the time.
MOST_ENUMERATED_ROWS = 33


def can_enumerate(code: Code) -> bool:
    return min(code.k, code.n - code.k) <= MOST_ENUMERATED_ROWS


@lru_cache(maxsize=16)
def exact_counts(code: Code, up_to: int) -> tuple[int, ...]:
    """The numbers of codewords of weight 0 to `up_to`, which is at most n."""
    counts = enumerated_counts(code)
    return counts[: up_to + 1] if 2 * code.k <= code.n else macwilliams(counts, up_to)


@lru_cache(maxsize=64)
def enumerated_counts(code: Code) -> tuple[int, ...]:
    """The weight counts of the code or of its dual, whichever is smaller."""
    return count_weights(code.G if 2 * code.k <= code.n else code.H)


def count_weights(basis: Bits) -> tuple[int, ...]:
    """The numbers of words of weight 0 to n in the space that independent rows span."""
    span = Span()
    span.add((1 << basis.shape[1]) - 1)
    rest = basis[[span.add(row) for row in rows_as_integers(basis)]]
    counts = native.count_weights(rest)
    if len(rest) == len(basis):
        return tuple(counts)
    # The space holds the word of all ones, so its other half is the complements of this one.
    return tuple(a + b for a, b in zip(counts, reversed(counts), strict=True))


def macwilliams(dual_counts: tuple[int, ...], up_to: int) -> tuple[int, ...]:
    """A code's weight counts from its dual's, by MacWilliams' identity in whole numbers.

    A_w is the mean of the Krawtchouk polynomial K_w(j) over the weights j of the dual's words.
    Two symmetries leave a quarter of the work: K_w(n-j) = (-1)^w K_w(j), and
    K_(n-w)(j) = (-1)^j K_w(j).
    """
    n, size = len(dual_counts) - 1, sum(dual_counts)
    weights = [j for j in range(n // 2 + 1) if dual_counts[j] or dual_counts[n - j]]
    own = np.array([dual_counts[j] for j in weights], dtype=object)
    mirrored = np.array([dual_counts[n - j] if 2 * j < n else 0 for j in weights], dtype=object)
    factors = own + mirrored, own - mirrored
    slopes = np.array([n - 2 * j for j in weights], dtype=object)
    is_odd = np.array(weights) % 2 == 1

    counts = [0] * (n + 1)
    previous, current = 0 * slopes, 0 * slopes + 1
    for w in range(min(up_to, n // 2) + 1):
        for_w = sum_by_parity(factors[w % 2] * current, is_odd)
        counts[w] = (for_w[0] + for_w[1]) // size
        if n - w <= up_to:
            even, odd = sum_by_parity(factors[(n - w) % 2] * current, is_odd) if n % 2 else for_w
            counts[n - w] = (even - odd) // size
        previous, current = current, (slopes * current - (n - w + 1) * previous) // (w + 1)
    return tuple(counts[: up_to + 1])


def sum_by_parity(terms: np.ndarray, is_odd: np.ndarray) -> tuple[int, int]:
    return sum(terms[~is_odd]), sum(terms[is_odd])
