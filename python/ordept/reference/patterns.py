# SPDX-License-Identifier: GPL-3.0-or-later
"""The 1-line ORBGRAND order of partial patterns.

A pattern is ranks[:size], ascending, from 1 to n. Patterns come by rising sum of ranks plus
c·size, then by size, then in lexicographic order. sums[s] is the next sum to try with s ranks.
"""

from .compiler import compiled
from .ranking import Integers

EXHAUSTED = -1


@compiled
def largest_sum(size: int, n: int) -> int:
    return size * n - size * (size - 1) // 2


@compiled
def fill(ranks: Integers, start: int, size: int, total: int, lowest: int, n: int) -> None:
    """Makes ranks[start:size] the first ranks, from `lowest` up, that add up to `total`."""
    for i in range(start, size):
        ranks[i] = max(lowest, total - largest_sum(size - 1 - i, n))
        total -= ranks[i]
        lowest = ranks[i] + 1


@compiled
def advance(ranks: Integers, size: int, n: int) -> bool:
    """Moves to the next pattern of the same size and sum, if there is one."""
    total = ranks[size - 1] if size else 0
    for i in range(size - 2, -1, -1):
        total += ranks[i]
        count, lowest = size - i, ranks[i] + 1
        if count * lowest + count * (count - 1) // 2 <= total:
            fill(ranks, i, size, total, lowest, n)
            return True
    return False


@compiled
def next_group(
    ranks: Integers, sums: Integers, sizes: tuple[int, int, int], c: int, n: int
) -> tuple[int, int]:
    """Starts on the next size and sum, and returns that size and the largest begun so far.

    `sizes` holds the least size, the largest begun so far, and the step between sizes.
    """
    least, begun, step = sizes
    newest = begun + step
    if newest <= n:
        sums[newest] = newest * (newest + 1) // 2
    best = EXHAUSTED
    for size in range(least, min(newest, n) + 1, step):
        if sums[size] <= largest_sum(size, n) and (
            best == EXHAUSTED or sums[size] + c * size < sums[best] + c * best
        ):
            best = size
    if best != EXHAUSTED:
        fill(ranks, 0, best, sums[best], 1, n)
        sums[best] += 1
    return best, max(begun, best)
