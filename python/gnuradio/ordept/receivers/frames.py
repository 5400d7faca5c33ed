# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames of the packet receivers, and how those of several deframers become one sequence."""

import json
import math
import threading
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

MAX_FALSE_ACCEPT = 0.01
# In dB. Noise has 2.4, and somewhat more behind an equaliser that has tried to fit it.
LEAST_SIGNAL_SNR = 6.0
REMEMBERED_FRAMES = 512
# A frame's check bytes and stuffing follow its data, so another copy of it may come this late.
SETTLING_SECONDS = 0.1


@dataclass(frozen=True)
class HeardFrame:
    data: bytes  # Without the check bytes
    time: float = 0.0  # Of its start, in seconds from that of the input
    corrected_bits: int = 0
    false_accept: float = 0.0  # The least max_false_accept that accepts it

    def _json_with(self, **more: Any) -> str:
        fields = {
            "time": round(self.time, 4),
            "corrected_bits": self.corrected_bits,
            "false_accept": float(f"{self.false_accept:.3g}"),
            "data": self.data.hex(),
        }
        return json.dumps(more | fields)


def kiss_frame(data: bytes) -> bytes:
    """A KISS data frame for port 0."""
    return b"\xc0\x00" + data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class RepeatFilter:
    """One transmission may be heard on two channels, by two demodulators, or around a pause."""

    def __init__(self) -> None:
        self._recent: deque[Hashable] = deque()
        self._times: dict[Hashable, deque[float]] = {}

    def has(self, content: Hashable, time: float, reach: float) -> bool:
        """Whether this content came within `reach` seconds of `time`."""
        return any(abs(time - other) < reach for other in self._times.get(content, ()))

    def note(self, content: Hashable, time: float) -> None:
        self._recent.append(content)
        self._times.setdefault(content, deque()).append(time)
        if len(self._recent) > REMEMBERED_FRAMES:
            oldest = self._recent.popleft()
            self._times[oldest].popleft()
            if not self._times[oldest]:
                del self._times[oldest]


class Merger:
    """Delivers each transmission once, by its best copy, in the order in which they ended.

    Each deframer runs at its own pace in its own thread, so a frame waits until all have passed it.
    """

    def __init__(self, deliver: Callable[[Any], None]) -> None:
        self._deliver = deliver
        self._progress: dict[object, float] = {}
        self._waiting: list[tuple[float, HeardFrame]] = []
        self._repeats = RepeatFilter()
        self._lock = threading.Lock()

    def add(self, frame: HeardFrame, baud: float) -> None:
        with self._lock:
            self._waiting.append((frame.time + 8 * len(frame.data) / baud, frame))

    def follower(self) -> Callable[[float], None]:
        """A function for one more deframer, by which it tells up to what time it has read."""
        deframer = object()
        self._progress[deframer] = -math.inf

        def advance(time: float) -> None:
            with self._lock:
                self._progress[deframer] = time
                self._release(min(self._progress.values()) - SETTLING_SECONDS)

        return advance

    def flush(self) -> None:
        with self._lock:
            self._release(math.inf)

    def _release(self, until: float) -> None:
        ripe = [each for each in self._waiting if each[0] <= until]
        self._waiting = [each for each in self._waiting if each[0] > until]
        new = []
        for end, frame in sorted(ripe, key=lambda each: each[1].false_accept):
            if not self._repeats.has(frame.data, frame.time, (end - frame.time) / 2):
                self._repeats.note(frame.data, frame.time)
                new.append((end, frame))
        for _, frame in sorted(new, key=lambda each: each[0]):
            self._deliver(frame)
