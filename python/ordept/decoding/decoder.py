# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes numpy batches with the C++ core."""

import dataclasses
import enum
import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes import Code, as_code
from ..native import native
from .option_table import DECODERS, describe
from .output_memory import checked_bits, new_bits
from .tuned import Tuned, load_tuned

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

ALGORITHMS: tuple[str, ...] = tuple(DECODERS["block"])

PAPER = "ordept-paper"
FOR_BITS = "to decode bits, set hard_input=True"

instruction_set = native.instruction_set
instruction_sets = native.instruction_sets
use_instruction_set = native.use_instruction_set


class Status(enum.IntEnum):
    """What became of a word: it was a codeword (CLEAN), it was CORRECTED, or decoding FAILED."""

    CLEAN = 0
    CORRECTED = 1
    FAILED = 2


@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """Arrays with the leading shape of the input. What the decoder was not asked for is None.

    message, codeword  The decoded bits. For a FAILED word they come from the hard decision.
    status             Each word's Status
    queries            How many patterns the search tried
    flips, weight      How many bits were corrected, and the sum of their |LLR|
    proven             Whether the codeword is proven to be the most likely one
    operations         With count_operations: the real-valued operations spent
    confidence         With soft_output: the probability that the word is right
    posterior          With soft_output: each bit's LLR after decoding
    extrinsic          With soft_output: the posterior less the input
    candidates         If decode() was asked: the codewords found, with their candidate_weights
    iterations         For a product code: how many were run
    """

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


def with_tuned_file_read(algorithm: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options with a tuned file's content in place of its path, which may later go away."""
    tuned = gather_settings(algorithm, options)[1].get("tuned")
    if not tuned or isinstance(tuned, Tuned):
        return options
    return options | {"tuned": load_tuned(os.fspath(tuned))}


def make_options(code: Code, algorithm: str = "ordept", **options: Any) -> Any:
    """The native options for a decoder of `code`. An option that is None keeps its default."""
    name, settings = gather_settings(algorithm, with_tuned_file_read(algorithm, options))
    tuned, ebn0 = settings.pop("tuned", None), settings.pop("ebn0", None)
    if tuned:
        stored = tuned.options_for(code, _decibels(ebn0))
        # The paper's algorithm never eliminates, so it takes any file that was tuned without.
        if native.DecoderOptions(name).algorithm_name == PAPER:
            if stored.get("elimination") == "true":
                raise ValueError(f"the file was tuned with elimination, which {PAPER} does not use")
            stored.pop("elimination", None)
        settings = stored | settings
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
    dtype = np.int8 if values.dtype == np.int8 else np.float32
    if not (values.dtype == dtype and values.flags.c_contiguous and values.flags.aligned):
        with np.errstate(over="ignore"):
            values = np.require(values, dtype, ["C", "A"])
    return values.reshape(-1, n), values.shape[:-1]


def as_hard_words(bits: ArrayLike, n: int) -> tuple[NDArray[Any], tuple[int, ...]]:
    """As as_soft_words(), for bits of any type."""
    values = np.asarray(bits)
    if values.dtype.kind not in "biuf":
        raise ValueError(f"with hard_input, the input must hold bits, not {values.dtype}")
    if values.dtype != np.bool_ and not holds_only_bits(values):
        raise ValueError("with hard_input, the input must hold only 0 and 1")
    return as_soft_words(
        values.view(np.int8) if values.itemsize == 1 else values.astype(np.int8), n
    )


def holds_only_bits(values: NDArray[Any]) -> bool:
    if values.dtype.kind == "f":
        return bool(((values == 0) | (values == 1)).all())
    return bool(values.size == 0 or (values.min() >= 0 and values.max() <= 1))


def with_leading_shape(arrays: dict[str, NDArray[Any]], shape: tuple[int, ...]) -> dict[str, Any]:
    """Gives per-word outputs the shape of the input. A single word's numbers become scalars."""
    return {name: array.reshape(shape + array.shape[1:])[()] for name, array in arrays.items()}


def basic_outputs(options: Any) -> list[str]:
    counted = ["operations"] if options.count_operations else []
    return ["message", "codeword", "status", "queries", "weight", "flips", *counted]


class Decoder:
    """A soft decoder for one code. Threads may share it, but then take turns.

    `algorithm` is one of ALGORITHMS, or "name:option=value,...". Confidence and posteriors need
    true LLRs; the default options work at any scale.
    """

    __doc__ = f"{__doc__}\n{describe('block')}"

    def __init__(self, code: Code | str, algorithm: str = "ordept", **options: Any) -> None:
        self.code = as_code(code)
        self.options = make_options(self.code, algorithm, **options)
        self._native = native.Decoder(self.code, self.options)
        self._outputs = basic_outputs(self.options)
        if DECODERS["block"][self.options.algorithm_name].gives_proofs:
            self._outputs += ["proven"]
        if self.options.soft_output:
            self._outputs += ["confidence", "posterior", "extrinsic"]
        self._hard_input: bool = self.options.hard_input
        self._watches_for_bits = True

    @property
    def plan(self) -> str:
        """The stages and the search that each word goes through, in plain words."""
        return str(self._native.plan)

    @property
    def eliminates(self) -> bool:
        """Whether it searches by Gaussian elimination: `elimination`, with "auto" decided."""
        return bool(self._native.eliminates)

    @property
    def max_queries(self) -> int | None:
        """The query limit in force, or None for an algorithm that has none."""
        return self._native.max_queries if "max_queries" in self.options.option_names else None

    def _as_words(self, llr: ArrayLike) -> tuple[NDArray[Any], tuple[int, ...]]:
        if self._hard_input:
            return as_hard_words(llr, self.code.n)
        values = np.asarray(llr)
        if values.dtype.kind in "bu":
            raise ValueError(f"llr must hold signed real numbers, not {values.dtype}; {FOR_BITS}")
        words, shape = as_soft_words(values, self.code.n)
        if self._watches_for_bits and words.size > 0:
            self._warn_of_bits(words)
        return words, shape

    def _warn_of_bits(self, words: NDArray[Any]) -> None:
        if words.item(0) not in (0, 1) or not holds_only_bits(words):
            self._watches_for_bits = False
        elif words.any() and not words.all():
            self._watches_for_bits = False
            warnings.warn(
                "the input holds only 0 and 1, and a soft value of 0 says nothing of its bit, so "
                f"errors will not be corrected; {FOR_BITS}",
                stacklevel=4,
            )

    def decode(self, llr: ArrayLike, *, candidates: bool = False) -> Result:
        """Decodes soft values of shape [..., n], without the GIL.

        With `candidates`, which needs soft_output, the result also lists each word's candidates.
        """
        words, shape = self._as_words(llr)
        listed = ["candidates", "candidate_weights"] if candidates else []
        arrays = self._native.decode(words, self._outputs + listed)
        if "proven" in arrays:
            arrays["proven"] = arrays["proven"].view(np.bool_)
        return Result(**with_leading_shape(arrays, shape))

    def decode_messages(
        self, llr: ArrayLike, out: NDArray[np.uint8] | None = None
    ) -> NDArray[np.uint8]:
        """Decodes soft values of shape [..., n] to message bits of shape [..., k], and no more.

        The bits are those of decode(llr).message, at the speed of the C++ decoder. `out`, a
        contiguous uint8 array of that shape, is filled and returned if it is given.
        """
        words, shape = self._as_words(llr)
        k = self.code.k
        messages = new_bits((*shape, k)) if out is None else checked_bits(out, (*shape, k), words)
        self._native.decode_messages(words, messages.reshape(len(words), k))
        return messages

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self.code, str(self.options))

    def __repr__(self) -> str:
        return f"Decoder({self.code!r}, {str(self.options)!r})"
