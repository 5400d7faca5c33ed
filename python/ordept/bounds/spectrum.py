# SPDX-License-Identifier: GPL-3.0-or-later
"""A code's weight spectrum."""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..codes import Code
from ..codes.crc import whole_number
from ..decoding.product import parse_code
from .enumeration import can_enumerate, exact_counts
from .sampling import estimated_counts, last_of_the_lightest

WEIGHTS_IN_A_REPR = 8


class Spectrum(list[int]):
    """A list of the numbers of codewords of each weight, from weight 0.

    `exact` is false for an estimate. `standard_errors` has an entry for each weight. In an
    estimate, an error near 0 means that every word was found again and again.
    """

    def __init__(
        self, counts: Iterable[int], standard_errors: Iterable[float] | None = None
    ) -> None:
        super().__init__(counts)
        self.exact = standard_errors is None
        self.standard_errors = [0.0] * len(self) if standard_errors is None else [*standard_errors]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """Counts too large for int64 stay Python's integers, where numpy would round some."""
        if dtype is None:
            dtype = np.int64 if sum(self) < 2**63 else object
        return np.array(list(self), dtype=dtype)

    def __repr__(self) -> str:
        terms = [(weight, count) for weight, count in enumerate(self) if count]
        # Python refuses to print an integer of thousands of digits.
        shown = [
            f"{weight}: {count if count < 10**20 else format(Decimal(count), '.6e')}"
            for weight, count in terms[:WEIGHTS_IN_A_REPR]
        ] + ["..."] * (len(terms) > WEIGHTS_IN_A_REPR)
        kind = "exact" if self.exact else "an estimate"
        return f"<Spectrum up to weight {len(self) - 1}, {kind}: {{{', '.join(shown)}}}>"


def weight_spectrum(code: Code | str, up_to: int | None = None, *, effort: float = 1) -> Spectrum:
    """The numbers of codewords of each weight from 0 to `up_to`, without the code's offset.

    Where k or n-k is at most 33 the counts are exact, and go up to n unless `up_to` is given.
    Otherwise they are estimated by sampling from a fixed seed, and go up to the third weight that
    has codewords, or as far as the sampling reaches. That takes a few seconds at most, times
    `effort`. A weight that it cannot reach raises ValueError.
    """
    code = as_plain_code(code)
    if up_to is not None and (up_to := whole_number(up_to, "up_to")) < 0:
        raise ValueError(f"up_to must be a weight of 0 or more, not {up_to}")
    if not (isinstance(effort, Real) and 0 < effort < math.inf):
        raise ValueError(f"effort must be a positive number, not {effort!r}")
    last = code.n if up_to is None else min(up_to, code.n)
    past_n = [0] * ((up_to or 0) - last)
    if can_enumerate(code):
        return Spectrum([*exact_counts(code, last), *past_n])
    estimates = estimated_counts(code, None if up_to is None else last, effort)
    if up_to is None:
        estimates = estimates[: last_of_the_lightest(estimates, code.n) + 1]
    return Spectrum(
        [round(estimate.words) for estimate in estimates] + past_n,
        [float(estimate.standard_error) for estimate in estimates] + past_n,
    )


def as_plain_code(code: Code | str) -> Code:
    parsed = parse_code(code)
    if not isinstance(parsed, Code):
        raise ValueError(
            f"weights are not counted for a product code such as {parsed.name}; its lightest "
            "codewords are the products of those of its row code and its column code"
        )
    return parsed
