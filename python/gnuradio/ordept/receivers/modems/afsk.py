# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft symbols from two audio tones."""

import numpy as np

from .averages import GROUP, TINY, clearest, filtered, local_mean, summed
from .equaliser import refitted
from .sequences import detect_sequences
from .timing import PHASES, sampled, symbol_instants, timing_line

MARK, SPACE = 1200, 2200  # In Hz, as in Bell 202
SAMPLES_PER_CYCLE = 8  # Of the higher tone, at least
MAX_TONE = 16  # Times the baud rate
# A tone's strength is measured over 11 of the 8 phases a symbol, with softened ends.
TONE_WINDOW = np.convolve(np.ones(11), np.ones(3))
MOST_CLOCK_ERROR = 0.072  # Satellites send 1200 baud at anything from 1123 to 1240
# What is left of a constant signal would be amplified, and its ripple taken for a clock.
ROUNDING_ERROR = 1e-6
OFFSET_REACH = 2  # In symbols
LEVEL_REACH = 2  # In groups
REACH = 12  # In groups
NEIGHBOURS = (1, 4)  # On each side of a symbol, in the first and second search of sequences


class Afsk:
    """A positive symbol stands for the mark tone."""

    def __init__(self, baud: float, mark: float = MARK, space: float = SPACE) -> None:
        if not (0 < mark <= MAX_TONE * baud and 0 < space <= MAX_TONE * baud and mark != space):
            raise ValueError(
                f"mark and space must be different tones, above 0 Hz and at most {MAX_TONE} times "
                f"the baud rate, not {mark:g} and {space:g}"
            )
        self.baud = baud
        self.least_sample_rate = 2 * max(mark, space) + baud
        self._cycles = np.array([[space], [mark]]) / baud  # In a symbol
        self.phases = PHASES * int(np.ceil(self._cycles.max() * SAMPLES_PER_CYCLE / PHASES))
        self._carriers: np.ndarray = np.zeros(0)

    def _mixed(self, samples: np.ndarray) -> np.ndarray:
        """For each tone, the real and imaginary parts of its baseband, at PHASES."""
        parts = self.phases // PHASES
        if self._carriers.shape[-1] != len(samples):
            turns = np.exp(-2j * np.pi * self._cycles / self.phases * np.arange(len(samples)))
            self._carriers = np.stack([turns.real, turns.imag], axis=1).astype(np.float32)
        offsets = local_mean(summed(samples, self.phases), OFFSET_REACH) / self.phases
        centred = (samples.reshape(-1, self.phases) - offsets[:, None]).ravel()
        centred[np.abs(centred) < ROUNDING_ERROR] = 0
        mixed = centred * self._carriers
        return sum((mixed[..., part::parts] for part in range(1, parts)), mixed[..., ::parts])

    def demodulate(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mixed = self._mixed(samples)
        powers = filtered(mixed, TONE_WINDOW) ** 2
        strengths = np.sqrt(powers[:, 0] + powers[:, 1])
        # Emphasis makes one tone louder than the other, so each is scaled by its own level.
        by_group = strengths.reshape(2, -1, GROUP * PHASES)
        by_group /= local_mean(by_group.mean(axis=-1), LEVEL_REACH)[..., None] + TINY
        instants = symbol_instants(timing_line(strengths[1] - strengths[0]), MOST_CLOCK_ERROR)
        space, mark = (sampled(tone, instants, (0, -PHASES, PHASES)) for tone in strengths)
        symbols = mark[0] - space[0]
        for _ in range(2):
            symbols = refitted([*space, *mark], symbols, REACH)

        # Each tone's sum over a symbol, with its phase taken at the symbol's middle.
        sums = filtered(mixed, np.ones(PHASES))
        tones = np.vstack(
            [sampled(x, instants + 0.5) + 1j * sampled(y, instants + 0.5) for x, y in sums]
        )
        cycles = self._cycles / PHASES * instants
        angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
        tones *= np.cos(angles) + 1j * np.sin(angles)
        candidates = [symbols]
        for neighbours in NEIGHBOURS:
            candidates.insert(0, detect_sequences(tones, candidates[0], neighbours, REACH))
        # Sequences are no help where the transmitter's phase jumps.
        return clearest(np.array(candidates), REACH), instants / PHASES
