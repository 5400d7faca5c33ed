# SPDX-License-Identifier: GPL-3.0-or-later
"""A sliding window on a stream of samples, which can be summed between any two instants."""

import numpy as np
from ordept.native import native

# Keeps squares finite, whatever a broken file holds.
LARGEST_SAMPLE = 1e15


class SampleWindow:
    """Times count samples from the stream's start; sample i lasts from i to i + 1."""

    def __init__(self) -> None:
        self.start = 0
        self._samples: np.ndarray = np.zeros(0, np.float32)

    @property
    def end(self) -> int:
        return self.start + len(self._samples)

    def advance(self, samples: np.ndarray, keep_from: float) -> None:
        """Appends samples, and forgets those before `keep_from`."""
        drop = min(max(int(keep_from) - self.start, 0), len(self._samples))
        if not np.abs(samples).max(initial=0) < LARGEST_SAMPLE:
            samples = np.where(np.abs(samples) < LARGEST_SAMPLE, samples, 0)
        self._samples = np.concatenate([self._samples[drop:], samples], dtype=np.float32)
        self.start += drop

    def integral(self, times: np.ndarray) -> np.ndarray:
        """Differences of this are sums of samples. The stream is zero outside the window."""
        return native.integrals_at(self._samples, times - self.start)

    def rows(self, edges: np.ndarray) -> np.ndarray:
        """For each span between edges, a row of its middle samples, as many as fit in all."""
        length = max(int((edges[-1] - edges[0]) / (len(edges) - 1)), 1)
        firsts = np.rint((edges[:-1] + edges[1:] - length) / 2).astype(int) - self.start
        return self._samples.take(firsts[:, None] + np.arange(length), mode="clip")
