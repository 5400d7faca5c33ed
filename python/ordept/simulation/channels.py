# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels that can be simulated, and their bit error rates before decoding."""

import math
from dataclasses import dataclass

from ..optional import needs

MODULATIONS = ("bpsk", "qpsk", "16qam")
#: Each model's name, and what a plot calls it.
MODELS = {
    "awgn": "AWGN",
    "rayleigh": "Rayleigh fading",
    "bsc": "binary symmetric channel",
    "bec": "binary erasure channel",
}
BINARY_MODELS = ("bsc", "bec")
MAX_DECIBELS = 100


@dataclass(frozen=True)
class Channel:
    """A `model`, "awgn", "rayleigh", "bsc" or "bec", and a `modulation`, "bpsk", "qpsk" or "16qam".

    The binary symmetric channel is BPSK over AWGN with hard decisions, so it has an Eb/N0. The
    erasure channel, also called "erasure", erases twice as many bits as that one gets wrong. Half
    of those would be guessed wrong, so its erasure probability is twice its `pre_fec_ber`.
    """

    model: str = "awgn"
    modulation: str = "bpsk"

    def __post_init__(self) -> None:
        if self.model == "erasure":
            object.__setattr__(self, "model", "bec")
        for kind, name, names in (
            ("channel", self.model, MODELS),
            ("modulation", self.modulation, MODULATIONS),
        ):
            if name not in names:
                raise ValueError(f"unknown {kind} {name!r}; choose from {', '.join(names)}")
        if self.model in BINARY_MODELS and self.modulation != "bpsk":
            raise ValueError(f"the {self} carries bits, not {self.modulation}")

    def __str__(self) -> str:
        if self.model in BINARY_MODELS:
            return MODELS[self.model]
        return f"{self.modulation.upper()} over {MODELS[self.model]}"

    def pre_fec_ber(self, rate: float, ebn0: float) -> float:
        """The share of code bits that a decision for the nearest symbol gets wrong."""
        snr = rate * 10 ** (ebn0 / 10)
        if self.modulation != "16qam":
            return self._crossing(snr)
        # The inner levels have 0.4 of a bit's energy, and boundaries lie 1, 3 and 5 times as far.
        near, middle, far = (self._crossing(0.4 * snr * steps**2) for steps in (1, 3, 5))
        return (3 * near + 2 * middle - far) / 4

    def ebn0_at(self, rate: float, pre_fec_ber: float) -> float:
        """The Eb/N0 in dB at which a code of this rate meets that bit error rate."""
        with needs("scipy"):
            from scipy.optimize import brentq

        def excess(ebn0: float) -> float:
            return self.pre_fec_ber(rate, ebn0) - pre_fec_ber

        if not 0 < pre_fec_ber < 0.5:
            raise ValueError(f"a pre-FEC BER must lie between 0 and 0.5, not at {pre_fec_ber:g}")
        if not excess(MAX_DECIBELS) < 0 < excess(-MAX_DECIBELS):
            raise ValueError(
                f"no Eb/N0 within {MAX_DECIBELS} dB of 0 gives a pre-FEC BER of {pre_fec_ber}"
            )
        return float(brentq(excess, -MAX_DECIBELS, MAX_DECIBELS))

    def _crossing(self, snr: float) -> float:
        """How often noise crosses a boundary whose squared distance is `snr` times N0."""
        if self.model == "rayleigh":
            return (1 - math.sqrt(snr / (1 + snr))) / 2
        return math.erfc(math.sqrt(snr)) / 2


BPSK_OVER_AWGN = Channel()
