# SPDX-License-Identifier: GPL-3.0-or-later
"""Bounds on the block error rate of BPSK in white Gaussian noise, as functions of Eb/N0."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..codes import Code
from ..codes.crc import whole_number
from ..codes.limits import check_dimension
from ..optional import needs
from .channel import Floats, capacity_and_dispersion, log_sum
from .enumeration import can_enumerate
from .sampling import estimated_counts
from .spectrum import as_plain_code, weight_spectrum

LONGEST_BOUNDED_CODE = 2**16
#: Outside these amplitudes no result changes any more. At the upper one, the chance of a single
#: wrong bit is less than the smallest float.
AMPLITUDES = 1e-8, 40


def normal_approximation(n: int, k: int, ebn0: ArrayLike) -> Any:
    """About the lowest block error rate of any (n,k) code, at Eb/N0 in dB: a float or an array.

    It is Q((n·C - k + log2(n)/2) / sqrt(n·V)), with the channel's capacity C and dispersion V. This
    is no bound. It is close to both bounds from n near 100 on, at moderate rates and error rates.
    """
    n, k = checked_size(n, k)
    if 4**k < n:
        raise ValueError(
            f"the normal approximation needs k of at least log2(n)/2, not n = {n} and k = {k}, or "
            "it would fall as the noise grows; use the meta-converse or the random-coding bound"
        )

    def error_rate(amplitude: float) -> float:
        capacity, dispersion = capacity_and_dispersion(amplitude)
        margin = n * capacity - k + math.log2(n) / 2
        return math.erfc(margin / math.sqrt(2 * n * dispersion)) / 2 if dispersion else 0.0

    return at_each_point(error_rate, k / n, ebn0)


def random_coding_union(n: int, k: int, ebn0: ArrayLike) -> Any:
    """A block error rate that some (n,k) code achieves, at Eb/N0 in dB: a float or an array.

    This is the RCU bound of Polyanskiy, Poor and Verdú, on the mean of all codes of 2^k random
    words. Such a code may have the same word twice, so the bound never falls below (2^k - 1)/2^n,
    and good codes beat it at a high Eb/N0.
    """
    n, k = checked_size(n, k)
    with needs("scipy"):
        from . import random_coding

    return at_each_point(partial(random_coding.bound, n, k), k / n, ebn0)


def meta_converse(n: int, k: int, ebn0: ArrayLike, *, output: str = "best") -> Any:
    """A block error rate that no (n,k) code beats, at Eb/N0 in dB: a float or an array.

    The meta-converse of Polyanskiy, Poor and Verdú holds for any distribution of the channel's
    `output`. "best" takes the tightest of the family that achieves the sphere-packing exponent.
    "capacity" takes the one that achieves capacity, which is loose at low error rates.
    """
    n, k = checked_size(n, k)
    if output not in ("best", "capacity"):
        raise ValueError(f"output must be 'best' or 'capacity', not {output!r}")
    with needs("scipy"):
        from . import converse

    bound = converse.best_bound if output == "best" else converse.capacity_achieving_bound
    return at_each_point(partial(bound, n, k), k / n, ebn0)


def union_bound(
    code: Code | str,
    ebn0: ArrayLike,
    spectrum: Sequence[int] | None = None,
    *,
    up_to: int | None = None,
) -> Any:
    """The union bound on a code's maximum-likelihood block error rate: a float or an array.

    It is the sum of A_w·Q(sqrt(2·w·rate·Eb/N0)), capped at 1, with Eb/N0 in dB. The counts A_w are
    those of `spectrum`, or else of weight_spectrum(), and end at the weight `up_to`. By default
    they are all that can be counted or estimated.

    Only a whole and exact spectrum gives a strict bound. With any other the sum is an estimate,
    which is good at a high Eb/N0 and may lie below the true error rate at a low one.
    """
    code = as_plain_code(code)
    if up_to is not None and (up_to := whole_number(up_to, "up_to")) < 0:
        raise ValueError(f"up_to must be a weight of 0 or more, not {up_to}")
    if spectrum is None:
        weights, log_counts = own_terms(code, up_to)
    else:
        weights, log_counts = terms_of(checked_spectrum(spectrum, code, up_to))
    if not len(weights):
        raise ValueError(f"the spectrum ends before the lightest codewords of {code.name}")
    with needs("scipy"):
        from scipy.special import log_ndtr

    def error_rate(amplitude: float) -> float:
        return math.exp(min(log_sum(log_counts + log_ndtr(-amplitude * np.sqrt(weights))), 0))

    return at_each_point(error_rate, code.rate, ebn0)


@lru_cache(maxsize=64)
def own_terms(code: Code, up_to: int | None) -> tuple[Floats, Floats]:
    if up_to is None and not can_enumerate(code):
        return terms_of([round(estimate.words) for estimate in estimated_counts(code, None, 1)])
    return terms_of(weight_spectrum(code, up_to))


def terms_of(counts: Sequence[int]) -> tuple[Floats, Floats]:
    """The nonzero weights that have words, and the logarithms of counts that may pass any float."""
    weights = [weight for weight, count in enumerate(counts) if weight and count]
    return np.array(weights, dtype=float), np.array([math.log(counts[w]) for w in weights])


def checked_spectrum(spectrum: Sequence[int], code: Code, up_to: int | None) -> Sequence[int]:
    try:
        counts = spectrum[: None if up_to is None else up_to + 1]
        if all(0 <= count < math.inf for count in counts) and not any(counts[code.n + 1 :]):
            return counts
    except (TypeError, KeyError, ValueError):
        pass
    raise ValueError(f"spectrum must list the numbers of codewords of weight 0 to at most {code.n}")


def checked_size(n: int, k: int) -> tuple[int, int]:
    n, k = whole_number(n, "n"), whole_number(k, "k")
    check_dimension(n, k)
    if n > LONGEST_BOUNDED_CODE:
        raise ValueError(f"n = {n} is past the limit of {LONGEST_BOUNDED_CODE} for a bound")
    return n, k


def at_each_point(error_rate: Callable[[float], float], rate: float, ebn0: ArrayLike) -> Any:
    """Calls error_rate() with the amplitude, at a noise variance of 1, of each Eb/N0 in dB."""
    decibels = np.asarray(ebn0)
    if decibels.dtype.kind not in "iuf" or np.isnan(decibels).any():
        raise ValueError(f"ebn0 must be a number of dB or an array of them, not {ebn0!r}")
    amplitudes = [
        math.sqrt(2 * rate) * 10 ** (min(float(each), 200) / 20) for each in decibels.flat
    ]
    rates = [error_rate(float(each)) for each in np.clip(amplitudes, *AMPLITUDES)]
    return np.reshape(rates, decibels.shape) if decibels.ndim else rates[0]
