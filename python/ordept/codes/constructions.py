# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes that papers on short blocks compare, beside the algebraic and polar ones."""

import hashlib
from functools import reduce

import numpy as np

from .bits import gcd
from .definition import Definition, define_by_matrix
from .encoder import Encoder, bits_of, multiply_matrices
from .kronecker import MAX_POLAR_LENGTH, kronecker_rows, least_row_weight
from .limits import check_size
from .polar_order import RELIABILITY_ORDER

PAC_POLYNOMIAL = 0o133


def pac(n: int, k: int, polynomial: int = PAC_POLYNOMIAL) -> Definition:
    """A polarisation-adjusted convolutional code: a convolution, and then the polar transform.

    The message goes on the k heaviest rows, and 5G's reliability order decides among rows of one
    weight. The polynomial's highest bit multiplies the newest input.
    """
    if n.bit_count() != 1 or n > MAX_POLAR_LENGTH:
        raise ValueError(f"n must be a power of two up to {MAX_POLAR_LENGTH}")
    check_size(n, k)
    if polynomial == 0:
        raise ValueError("the polynomial must not be zero")
    ranked = sorted((index for index in RELIABILITY_ORDER if index < n), key=int.bit_count)
    inputs = sorted(ranked[-k:])
    response = polynomial << n >> polynomial.bit_length()
    convolution = bits_of([response >> index for index in inputs], n)
    generator = multiply_matrices(convolution, kronecker_rows(list(range(n)), n))
    suffix = "" if polynomial == PAC_POLYNOMIAL else f",{polynomial:#o}"
    # A row of the transform gets no lighter when later rows are added to it.
    return Encoder.linear(generator, least_row_weight(inputs)).define(f"pac({n},{k}{suffix})")


def tail_biting(k: int, first: int, second: int, *others: int) -> Definition:
    """A convolutional code whose register starts with the last bits of the message.

    Each message bit gives one bit for each polynomial, in their order. The highest bit of the
    longest polynomial multiplies the newest input, and the lowest bit of each the oldest.
    """
    polynomials = (first, second, *others)
    check_size(k * len(polynomials), k)
    if not all(polynomials):
        raise ValueError("a polynomial must not be zero")
    if (common := reduce(gcd, polynomials, 1 << k | 1)) != 1:
        raise ValueError(
            f"the polynomials share the factor {common:#o} with x^{k}+1, so different messages "
            "would be sent as the same word; choose other polynomials or another k"
        )
    response = np.zeros((k, len(polynomials)), np.uint8)
    for delay, taps in enumerate(bits_of(polynomials, max(polynomials).bit_length()).T):
        response[delay % k] ^= taps
    generator = np.array([np.roll(response, time, axis=0).ravel() for time in range(k)])
    return Encoder.linear(generator).define(f"tbcc({k},{','.join(map(oct, polynomials))})")


def random_code(n: int, k: int, seed: int = 0) -> Definition:
    """G = [I P], where P is filled row by row with the bits of SHAKE-256 of the code's name.

    A standard hash gives the same code everywhere, which numpy's generators do not promise.
    """
    check_size(n, k)
    name, size = f"random({n},{k},{seed})", k * (n - k)
    digest = hashlib.shake_256(name.encode()).digest((size + 7) // 8)
    parities = np.unpackbits(np.frombuffer(digest, np.uint8), count=size).reshape(k, n - k)
    return define_by_matrix(name, "H", np.hstack([parities.T, np.eye(n - k, dtype=np.uint8)]))
