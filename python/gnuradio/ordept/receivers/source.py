# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a receiver's samples come from."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr

from .adapter import BUFFER_ITEMS
from .flowgraph import ChunkSource

MAX_SAMPLE_RATE = 200e6


def check_offset(offset: float, sample_rate: float) -> None:
    if not abs(offset) < sample_rate / 2:
        raise ValueError(
            f"a signal {offset:g} Hz from the centre is outside IQ sampled at {sample_rate:g} Hz"
        )


@dataclass(frozen=True)
class Source:
    """A source `block`, good for one run, and what its samples are.

    They come at `sample_rate`, and are IQ if `is_iq`, or else audio with some `channels`. The
    signal is `offset` Hz above the `centre`. `description` and `advice` are words for the user.
    A pipe behind a squelch `may_pause`, and then what came before must not wait for more.
    """

    block: gr.basic_block
    sample_rate: float
    is_iq: bool
    channels: int = 1
    offset: float = 0.0
    centre: float | None = None  # In Hz, where it is known
    # For when nothing is received: how the samples were read, and what else they might be.
    description: str = ""
    advice: str = ""
    may_pause: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.sample_rate <= MAX_SAMPLE_RATE:
            raise ValueError(
                f"the sample rate must be above 0 and at most {MAX_SAMPLE_RATE:.0f} Hz, "
                f"not {self.sample_rate:g}"
            )
        if self.offset and not self.is_iq:
            raise ValueError("an offset in frequency needs IQ, and this is audio")
        check_offset(self.offset, self.sample_rate)


class Channel(NamedTuple):
    """One signal in a flowgraph."""

    ports: tuple  # To connect a demodulator's inputs from
    facts: dict[str, Any]  # Such as its sample_rate


def item_type(is_iq: bool, channels: int = 1) -> np.dtype:
    if is_iq:
        return np.dtype(np.complex64)
    return np.dtype((np.float32, channels) if channels > 1 else np.float32)


def from_array(samples: np.ndarray, sample_rate: float, offset: float = 0.0) -> Source:
    """Complex samples are IQ. Real ones are audio, with a column a channel if there are several."""
    samples = np.asarray(samples)
    is_iq = np.iscomplexobj(samples)
    if samples.ndim not in ((1,) if is_iq else (1, 2)):
        raise ValueError(f"samples of shape {samples.shape} are neither IQ nor channels of audio")
    channels = samples.shape[1] if samples.ndim == 2 else 1
    chunks = (samples[at : at + BUFFER_ITEMS] for at in range(0, len(samples), BUFFER_ITEMS))
    block = ChunkSource(chunks, item_type(is_iq, channels))
    return Source(block, sample_rate, is_iq, channels, offset)
