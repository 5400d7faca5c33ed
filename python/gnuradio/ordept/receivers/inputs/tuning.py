# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the wanted signal lies in a recording."""

import warnings
from dataclasses import dataclass

from ..printing import in_hertz

MAX_PPM = 1000


def clock_factor(ppm: float) -> float:
    """A radio whose clock is `ppm` fast is tuned this many times higher than it says."""
    if not abs(ppm) <= MAX_PPM:
        raise ValueError(f"ppm must be from -{MAX_PPM} to {MAX_PPM}, not {ppm:g}")
    return 1 + ppm * 1e-6


@dataclass(frozen=True)
class Tuning:
    """What the user said of the signal, and where such a signal usually is."""

    frequency: float | None
    offset: float
    ppm: float
    usual_frequency: float | None

    def wanted(self, name: str, centres: list[float | None], sample_rate: float) -> float | None:
        """The frequency to look for in IQ with these centres. None leaves it to the offset."""
        known = [centre for centre in centres if centre is not None]
        if self.frequency is not None and not known and not self.ppm:
            raise ValueError(
                f"{name}: states no centre frequency, which only SigMF and some recorders' file "
                "names do; give an offset instead"
            )
        if self.frequency is not None or self.offset or self.usual_frequency is None or not known:
            return self.frequency
        if any(abs(self.usual_frequency - centre) < sample_rate / 2 for centre in known):
            return self.usual_frequency
        # It may have come through a converter.
        problem = f"its band, around {in_hertz(known[0])}, lacks {in_hertz(self.usual_frequency)}"
        warnings.warn(f"{name}: {problem}; searching its centre", stacklevel=1)
        return None

    def locate(
        self, name: str, is_iq: bool, centre: float | None, sample_rate: float
    ) -> tuple[float, float | None]:
        """The signal's offset, and the true centre, in samples that state this centre."""
        if is_iq:
            wanted = self.wanted(name, [centre], sample_rate)
            return self.offset_in(name, centre, wanted), self.true_centre(centre)
        if self.frequency is not None or self.ppm:
            raise ValueError(
                f"{name}: a frequency or ppm needs IQ, and this is audio; "
                "if it is IQ, give its format, such as ci16 or iq-wav"
            )
        return self.offset, None

    def true_centre(self, stated: float | None) -> float | None:
        return stated and stated * clock_factor(self.ppm)

    def offset_in(self, name: str, centre: float | None, wanted: float | None) -> float:
        """Of the signal from the centre of the IQ."""
        error = clock_factor(self.ppm) - 1
        if centre is None:
            if error and not (wanted or self.usual_frequency):
                raise ValueError(f"{name}: states no centre frequency, so ppm needs a frequency")
            return self.offset - error * (wanted or self.usual_frequency or 0)
        return (self.offset if wanted is None else wanted - centre) - error * centre
