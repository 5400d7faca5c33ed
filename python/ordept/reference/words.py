# SPDX-License-Identifier: GPL-3.0-or-later
"""The way of each word through the decoder, which is `decode_words`.

A word whose hard decision is a codeword is done. `ordept-paper` gives any other word to Algorithm 1
(search.py). `ordept` takes these steps, and stops once the best candidate is proven the likeliest:

1. A few queries of Algorithm 1, whose first candidate settles most words at a good Eb/N0.
2. For a BCH or Reed-Solomon code, its hard decoder (algebraic.py).
3. The search in the most reliable basis (elimination.py).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..codes import Code
from ..codes.bits import Bits
from ..decoding.decoder import Status
from .algebraic import Algebra, locate_errors, make_algebra
from .checks import Checks, make_checks, slice_word
from .compiler import compiled
from .elimination import LinearCode, is_settled, offer_draft, search_by_elimination
from .ranking import Floats, Integers, finite_mean, take_magnitudes
from .search import Best, Settings, Workspace, search

CLEAN, CORRECTED, FAILED = int(Status.CLEAN), int(Status.CORRECTED), int(Status.FAILED)

# Algorithm 1 gets this many queries before elimination. In timings, 16 and 64 did about as well.
QUERIES_BEFORE_ELIMINATION = 32
# Python sees Ctrl-C, and a flowgraph its stop, only between calls of compiled code. A call ends
# after about this much work, where a query or a row of the elimination counts as n.
WORK_PER_CALL = 1 << 25


class Tables(NamedTuple):
    """What each search knows of the code."""

    checks: Checks
    code: LinearCode
    algebra: Algebra


class Outputs(NamedTuple):
    codeword: Bits
    status: NDArray[np.uint8]
    queries: NDArray[np.uint32]
    weight: Floats
    flips: NDArray[np.uint32]


def make_tables(code: Code) -> Tables:
    # Fresh arrays have the same numba type for every code, so that it compiles only once.
    matrix, offset = np.array(code.H, np.uint8, order="C"), np.array(code.offset, np.uint8)
    return Tables(make_checks(code), LinearCode(matrix, offset, code.distance), make_algebra(code))


@compiled
def is_blank(soft: Floats) -> bool:
    """Whether the word is all zeros or NaN."""
    for value in soft:  # noqa: SIM110 (numba has no generator expressions)
        if abs(value) > 0:
            return False
    return True


@compiled
def try_hard_decoder(
    algebra: Algebra, columns: Integers, work: Workspace, hard: Bits, syndrome: int, best: Best
) -> Best:
    """Offers the result of the code's hard decoder as a candidate, which counts as one query."""
    flips, weight = locate_errors(algebra, hard, work.draft), 0.0
    for i in range(flips):
        syndrome ^= columns[work.draft[i]]
        weight += work.magnitudes[work.draft[i]]
    last = len(hard) - 1
    # The hard decoder does not see the last bit of an extended code, which may be wrong too.
    if algebra.length == last and syndrome == columns[last]:
        work.draft[flips] = last
        flips, weight, syndrome = flips + 1, weight + work.magnitudes[last], 0
    return offer_draft(work, flips, np.inf if syndrome else weight, best)


@compiled
def decode_words(
    tables: Tables, settings: Settings, work: Workspace, soft: Floats, outputs: Outputs
) -> int:
    """Decodes words until they or WORK_PER_CALL run out, and returns how many it decoded."""
    checks, code, algebra = tables
    rows, n = code.matrix.shape
    max_candidates, max_queries = settings.max_candidates, settings.max_queries
    if settings.eliminates:
        max_candidates, max_queries = 1, min(max_queries, QUERIES_BEFORE_ELIMINATION)

    word, work_done = 0, 0
    while word < len(soft) and work_done < WORK_PER_CALL:
        hard = outputs.codeword[word]
        syndrome, ones = slice_word(soft[word], settings.sign, checks.columns, hard)
        syndrome ^= checks.offset_syndrome
        status, best = CLEAN, Best(0, np.float32(0), 0)
        if is_blank(soft[word]):
            status = FAILED
        elif syndrome:
            take_magnitudes(soft[word], work.magnitudes)
            threshold = settings.threshold
            if settings.threshold_per_mean:
                threshold = np.float32(settings.threshold_per_mean * finite_mean(work.magnitudes))
            # In an even code, only patterns one flip short of the error's parity can be completed.
            parity = (ones + checks.offset_weight) % 2
            sizes = (1 - parity, 2) if settings.parity_skip else (0, 1)
            best = search(checks, work, syndrome, sizes, threshold, max_candidates, max_queries)

            if settings.eliminates and not is_settled(best, code.distance, settings, work):
                # A candidate of t flips or fewer is the one that the hard decoder would find.
                if algebra.t and not 0 < best.flips <= algebra.t:
                    best = try_hard_decoder(algebra, checks.columns, work, hard, syndrome, best)
                if not is_settled(best, code.distance, settings, work):
                    best = search_by_elimination(code, settings, work, hard, best)

            status = CORRECTED if best.flips else FAILED
            for i in range(best.flips):
                hard[work.flips[i]] ^= 1
        outputs.status[word], outputs.queries[word] = status, best.queries
        outputs.weight[word], outputs.flips[word] = best.weight if best.flips else 0, best.flips
        word, work_done = word + 1, work_done + (best.queries + rows) * n
    return word
