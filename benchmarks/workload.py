# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded words, and decoders that take turns on them with the floor."""

import functools
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import ordept_bench as timers
from gnuradio import ordept
from ordept.decoding.product import make_product_options

from signals import aligned, noisy_words

WORDS = 200_000
MAIN_CODE = "ebch(256,239)"


class Workload:
    """Words of one code at one Eb/N0, and a buffer for their messages."""

    def __init__(self, name: str, ebn0: float, words: int = WORDS, **channel: Any) -> None:
        self.code: Any = ordept.parse_code(name)
        self.label = f"{name}, {ebn0:g} dB"
        self.messages, self.llr = noisy_words(self.code, ebn0, words, **channel)
        self.output = aligned((self.llr.size,), np.uint8)

    def floor(self) -> float:
        return min(timers.time_slicers(self.llr, self.output).values()) / len(self.llr)

    def decoder(self, specification: str) -> Any:
        if isinstance(self.code, ordept.ProductCode):
            return timers.ProductDecoder(self.code, make_product_options(specification))
        return timers.Decoder(self.code, ordept.make_options(self.code, specification))

    def race(
        self,
        decoders: Sequence[Any],
        rounds: int,
        inputs: Sequence[Any] = (),
        floor: Callable[[], float] | None = None,
    ) -> tuple[float, list[tuple[float, float]]]:
        """The floor's best time a word, and each decoder's with its BLER. They take turns."""
        floors, times, rates = [], np.full(len(decoders), np.inf), [0.0] * len(decoders)
        for round_number in range(rounds):
            floors.append((floor or self.floor)())
            for index, decoder in enumerate(decoders):
                seconds = decoder.time_batch(inputs[index] if inputs else self.llr, self.output)
                times[index] = min(times[index], seconds / len(self.llr))
                if round_number == 0:
                    decoded = self.output[: self.messages.size].reshape(self.messages.shape)
                    rates[index] = (decoded != self.messages).any(axis=1).mean()
        return min(floors), list(zip(times, rates, strict=True))

    def rows(self, specifications: Sequence[str], rounds: int) -> list[tuple[str, ...]]:
        floor, results = self.race([self.decoder(text) for text in specifications], rounds)
        lines = [(self.label, "floor", *figures(floor, floor)[:2], "")]
        return lines + [
            ("", text, *figures(floor, *result))
            for text, result in zip(specifications, results, strict=True)
        ]


class PythonCall:
    """A Python function in the place of a C++ decoder, for Workload.race()."""

    def __init__(self, decode: Callable[[Any], object]) -> None:
        self.decode = decode

    def time_batch(self, llr: Any, _output: Any) -> float:
        start = time.perf_counter()
        self.decode(llr)
        return time.perf_counter() - start


workload = functools.cache(Workload)


def figures(floor: float, seconds: float, bler: float = 0) -> tuple[str, str, str]:
    return f"{seconds * 1e9:.1f}", f"{seconds / floor:.2f}", f"{bler:.1e}"
