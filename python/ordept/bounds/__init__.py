# SPDX-License-Identifier: GPL-3.0-or-later
"""What error rates are possible: bounds for a size of code, and a code's weights and union bound.

    ordept.bounds.random_coding_union(128, 64, [2, 3, 4])  # Block error rates at Eb/N0 in dB
    ordept.bounds.weight_spectrum("ebch(32,21)")[6]        # The number of codewords of weight 6

All error rates are for BPSK in white Gaussian noise.
"""

from .error_rates import meta_converse, normal_approximation, random_coding_union, union_bound
from .spectrum import Spectrum, weight_spectrum

__all__ = [
    "Spectrum",
    "meta_converse",
    "normal_approximation",
    "random_coding_union",
    "union_bound",
    "weight_spectrum",
]
