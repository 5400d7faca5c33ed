# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes numpy batches with the C++ core."""

import dataclasses
import enum
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .codes import Code, as_code
from .native import native

__all__ = [
    "ALGORITHMS",
    "Decoder",
    "Result",
    "Status",
    "instruction_set",
    "instruction_sets",
    "make_options",
    "use_instruction_set",
]

ALGORITHMS: tuple[str, ...] = tuple(native.DecoderOptions.algorithm_names())

instruction_set = native.instruction_set
instruction_sets = native.instruction_sets
use_instruction_set = native.use_instruction_set


class Status(enum.IntEnum):
    CLEAN = 0
    CORRECTED = 1
    FAILED = 2


@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """Arrays with the leading shape of the input. What the decoder was not asked for is None."""

    message: NDArray[np.uint8]
    codeword: NDArray[np.uint8]
    status: NDArray[np.uint8]
    queries: NDArray[np.uint32]
    weight: NDArray[np.float32]
    flips: NDArray[np.uint32]
    proven: NDArray[np.bool_] | None = None
    operations: NDArray[np.uint64] | None = None
    confidence: NDArray[np.float32] | None = None
    posterior: NDArray[np.float32] | None = None
    extrinsic: NDArray[np.float32] | None = None
    candidates: NDArray[np.uint8] | None = None
    candidate_weights: NDArray[np.float32] | None = None
    iterations: NDArray[np.float32] | None = None


def gather_settings(algorithm: str, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The name and settings of "name:option=value,...", overridden by those that are not None."""
    if not isinstance(algorithm, str):
        raise ValueError(f"algorithm must be a name such as 'ordept', not {algorithm!r}")
    name, settings = native.split_specification(printable(algorithm))
    return name, settings | {key: value for key, value in options.items() if value is not None}


def with_settings(options: Any, settings: dict[str, Any]) -> Any:
    for option, value in settings.items():
        options.set(printable(option), printable(value))
    return options


def printable(value: object) -> str:
    """Text that can cross into C++ and come back in an error message."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in str(value))


def make_options(code: Code, algorithm: str = "ordept", **options: Any) -> Any:
    """The native options for a decoder of `code`. An option that is None keeps its default."""
    name, settings = gather_settings(algorithm, options)
    tuned, ebn0 = settings.pop("tuned", None), settings.pop("ebn0", None)
    if tuned:
        from .tuned import load_tuned

        settings = load_tuned(os.fspath(tuned)).options_for(code, _decibels(ebn0)) | settings
    elif ebn0 is not None:
        raise ValueError("ebn0 picks a threshold from a tuned file, so it needs the option tuned")
    return with_settings(native.DecoderOptions(name), settings)


def _decibels(ebn0: Any) -> float:
    try:
        return float(ebn0)
    except (TypeError, ValueError):
        raise ValueError(f"a tuned file needs ebn0 as a number of dB, not {ebn0!r}") from None


def as_soft_words(llr: ArrayLike, n: int) -> tuple[NDArray[Any], tuple[int, ...]]:
    """Contiguous float32 or int8 rows of n, copied only if need be, and the leading shape."""
    values = np.asarray(llr)
    if values.dtype.kind not in "fi":
        raise ValueError(f"llr must hold signed real numbers, not {values.dtype}")
    if values.ndim == 0 or values.shape[-1] != n:
        raise ValueError(
            f"llr has shape {values.shape}, but its last axis must have n = {n} values"
        )
    with np.errstate(over="ignore"):
        rows = np.require(values, np.int8 if values.dtype == np.int8 else np.float32, ["C", "A"])
    return rows.reshape(-1, n), values.shape[:-1]


def with_leading_shape(arrays: dict[str, NDArray[Any]], shape: tuple[int, ...]) -> dict[str, Any]:
    """Gives per-word outputs the shape of the input. A single word's numbers become scalars."""
    return {name: array.reshape(shape + array.shape[1:])[()] for name, array in arrays.items()}


def basic_outputs(options: Any) -> list[str]:
    counted = ["operations"] if options.count_operations else []
    return ["message", "codeword", "status", "queries", "weight", "flips", *counted]


class Decoder:
    """A soft decoder for one code. Threads may share it, but then take turns.

    `algorithm` is one of ALGORITHMS, or "name:option=value,...". docs/decoders.md lists the
    options. Confidence and posteriors need true LLRs; the default options work at any scale.
    """

    def __init__(self, code: Code | str, algorithm: str = "ordept", **options: Any) -> None:
        self.code = as_code(code)
        self.options = make_options(self.code, algorithm, **options)
        self._native = native.Decoder(self.code, self.options)
        self._outputs = basic_outputs(self.options)
        if self.options.algorithm_name in ("ordept-ml", "gcd"):
            self._outputs += ["proven"]
        if self.options.soft_output:
            self._outputs += ["confidence", "posterior", "extrinsic"]

    def decode(self, llr: ArrayLike, *, candidates: bool = False) -> Result:
        """Decodes soft values of shape [..., n], without the GIL.

        With `candidates`, which needs soft_output, the result also lists each word's candidates.
        """
        words, shape = as_soft_words(llr, self.code.n)
        listed = ["candidates", "candidate_weights"] if candidates else []
        arrays = self._native.decode(words, self._outputs + listed)
        if "proven" in arrays:
            arrays["proven"] = arrays["proven"].view(np.bool_)
        return Result(**with_leading_shape(arrays, shape))

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self.code, str(self.options))

    def __repr__(self) -> str:
        return f"Decoder({self.code!r}, {str(self.options)!r})"
