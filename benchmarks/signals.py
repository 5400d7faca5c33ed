# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded input for the benchmarks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def aligned(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """An array that starts on a cache line, with all of its pages touched."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.ones(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def noisy_words(
    code: Any, ebn0_db: float, words: int, seed: int = 1
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Random messages, and their true LLRs after BPSK in Gaussian noise."""
    random = np.random.default_rng(seed)
    messages = random.integers(0, 2, (words, code.k), dtype=np.uint8)
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    llr = random.standard_normal(dtype=np.float32, out=aligned((words, code.n), np.float32))
    llr *= variance**0.5
    llr += 2 * code.encode(messages).view(np.int8) - 1
    llr *= 2 / variance
    return messages, llr
