# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own decoders and channels, in the form in which the compiled simulator calls them."""

import functools
import importlib
import pickle
import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..codes.bits import Bits, as_bits
from ..decoding.decoder import Result, Status
from ..optional import is_installed

#: In files, a user's decoder is this, a colon and its label.
OWN = "own"


def is_own(decoder: str) -> bool:
    return decoder.startswith(f"{OWN}:")


class Portable:
    """A user's object, which is pickled once, and only if it has to go to a worker."""

    def __init__(self, target: Any, description: str) -> None:
        self.target, self.description = target, description

    @functools.cached_property
    def pickled(self) -> bytes:
        # Unlike pickle, cloudpickle also takes lambdas and classes from a notebook or a function.
        pickler = importlib.import_module("cloudpickle") if is_installed("cloudpickle") else pickle
        try:
            return pickler.dumps(self.target)
        except (AttributeError, TypeError, pickle.PicklingError) as error:
            raise ValueError(
                f"{self.description} cannot be pickled for the workers ({error}); "
                "without `workers` it runs in this process"
            ) from error

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"target": None, "pickled": self.pickled}

    def load(self) -> Any:
        if self.target is None:
            return unpickle_for_thread(self.pickled, threading.get_ident())
        return self.target


# A Dask worker has several threads, which a user's object may not expect to be shared between.
@functools.lru_cache(maxsize=256)
def unpickle_for_thread(pickled: bytes, _thread: int) -> Any:
    return pickle.loads(pickled)


class OwnDecoder(Portable):
    """Any object with a method decode_messages(llr), from [words, n] floats to [words, k] bits."""

    def __init__(self, decoder: Any, label: str, k: int) -> None:
        super().__init__(decoder, f"the decoder {label!r}")
        self.text, self.k = f"{OWN}:{label}", k
        #: Our own classes also say which words FAILED and how many queries each took, unless a
        #: subclass has changed how they decode.
        method = decoder.decode_messages
        self.gives_details = str(getattr(method, "__module__", "")).startswith("ordept.")

    def __str__(self) -> str:
        return self.text

    def __call__(self, llrs: NDArray[np.float32]) -> tuple[Bits, Bits, NDArray[np.uint32]]:
        """Each word's message, status and queries."""
        if self.gives_details:
            result: Result = self.load().decode(llrs)
            return result.message, result.status, result.queries
        words = len(llrs)
        messages = as_bits(self.load().decode_messages(llrs), f"the result of {self.description}")
        check_shape(self.description, "message bits", messages, (words, self.k))
        return messages, np.full(words, Status.CORRECTED, np.uint8), np.zeros(words, np.uint32)


class OwnChannel(Portable):
    """Any function of (codewords, sigma, rng), from [words, n] bits to as many LLRs."""

    def __init__(self, send: Any) -> None:
        self.name: str = getattr(send, "__name__", type(send).__name__)
        super().__init__(send, f"the channel {self.name}")

    def __str__(self) -> str:
        return self.name

    def send(self, sigma: float, seed: int, codewords: Bits, piece: int) -> NDArray[np.float32]:
        # Signed bits spare the user the trap that 2 * bits - 1 is 255 in uint8.
        bits, rng = codewords.astype(np.int8), np.random.default_rng([seed, piece])
        llrs = np.asarray(self.load()(bits, sigma, rng))
        if llrs.dtype.kind not in "if":
            raise ValueError(f"{self.description} must return signed real LLRs, not {llrs.dtype}")
        check_shape(self.description, "LLRs", llrs, codewords.shape)
        return np.ascontiguousarray(llrs, np.float32)


def check_shape(source: str, what: str, array: NDArray[Any], shape: tuple[int, ...]) -> None:
    if array.shape != shape:
        raise ValueError(
            f"{source} must return {what} of shape {list(shape)}, not {list(array.shape)}"
        )
