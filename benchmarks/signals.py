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
    code: Any, ebn0_db: float, words: int, seed: int = 1, erasures: int = 0, fades: bool = False
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Random messages, and their true LLRs after BPSK in Gaussian noise.

    Each word loses `erasures` values. With `fades`, each symbol has its own Rayleigh gain.
    """
    random = np.random.default_rng(seed)
    messages = random.integers(0, 2, (words, code.k), dtype=np.uint8)
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    llr = random.standard_normal(dtype=np.float32, out=aligned((words, code.n), np.float32))
    llr *= variance**0.5
    gains = np.sqrt(random.standard_exponential(llr.shape, np.float32)) if fades else 1
    llr += gains * (2 * code.encode(messages).view(np.int8) - 1)
    llr *= gains * (2 / variance)
    if erasures:
        places = random.random(llr.shape, np.float32).argpartition(erasures)[:, :erasures]
        np.put_along_axis(llr, places, 0, axis=1)
    return messages, llr


def flipped_words(
    code: Any, wrong_bits: float, words: int, seed: int = 1
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Random messages, and their codewords as ±1 with this share of the bits wrong."""
    random = np.random.default_rng(seed)
    messages = random.integers(0, 2, (words, code.k), dtype=np.uint8)
    bits = code.encode(messages) ^ (random.random((words, code.n)) < wrong_bits)
    return messages, 2 * bits.astype(np.float32) - 1


def wrong_words(code: Any, messages: Any, soft: Any, decoded: Any) -> tuple[int, int]:
    """How many words are wrong, and the bound: those that are no heavier than the sent word."""
    wrong = (decoded != messages).any(axis=1)
    found, sent = (code.encode(bits[wrong]).astype(float) for bits in (decoded, messages))
    return int(wrong.sum()), int((((found - sent) * soft[wrong]).sum(axis=1) >= 0).sum())
