# SPDX-License-Identifier: GPL-3.0-or-later
"""A sound card, through GNU Radio's audio source in a process of its own.

That source cannot be stopped while it waits for a card, and tells why it failed only in its log.
"""

import os
import re
import select
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterator
from typing import IO

import numpy as np

from ..flowgraph import POLL_SECONDS, ChunkSource
from ..printing import in_hertz
from ..source import Source, item_type
from . import capture
from .formats import SampleFormat
from .streams import PATIENCE_SECONDS, ByteStream

OPENING_SECONDS = 30  # Enough to start Python on a slow computer
LOWEST_RATE, HIGHEST_RATE = 1e3, 1e6
LOG_BYTES = 4096
LOGGED_ERROR = re.compile(r":error: (?:\[.*?\]: )?(.+)|^\w+Error: (.+)", re.MULTILINE)
LOGGED_RATE = re.compile(r"requested (\d+) instead")


def end(process: subprocess.Popen, log: IO[bytes]) -> None:
    with process, log:
        process.kill()


class SoundCard:
    """It captures until nothing refers to it any more."""

    def __init__(self, name: str, sample_rate: int, channels: int) -> None:
        self.name = f"the sound card {name!r}" if name else "the default sound card"
        self._form = SampleFormat.parse("rf32", channels=channels)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        reader, writer = os.pipe()
        numbers = map(str, (sample_rate, channels, writer))
        with open(reader, "rb"), open(writer, "wb"):
            self._stream = ByteStream(self.name, reader)
            # In a session of its own, it is not hit by the Ctrl-C that is meant for the receiver.
            process = subprocess.Popen(
                [sys.executable, capture.__file__, name, *numbers],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[writer],
                start_new_session=True,
            )
        self._close = weakref.finalize(self, end, process, self._log)
        is_ready = select.select([self._stream.descriptor], [], [], OPENING_SECONDS)[0]
        if not (is_ready and self._stream.peek(0, 1)):
            raise OSError(
                f"cannot use {self.name}: {self._cause() or 'it sends no samples'}; "
                "`arecord -L` lists the cards"
            )
        # A card that lacks the rate runs at its nearest.
        nearest = LOGGED_RATE.search(self._logged())
        self.sample_rate = int(nearest[1]) if nearest else sample_rate

    def _logged(self) -> str:
        start = max(os.fstat(self._log.fileno()).st_size - LOG_BYTES, 0)
        return os.pread(self._log.fileno(), LOG_BYTES, start).decode(errors="replace")

    def _cause(self) -> str:
        error = LOGGED_ERROR.search(self._logged())
        return error[1] or error[2] if error else ""

    def samples(self) -> Iterator[np.ndarray]:
        idle_polls = 0
        for chunk in self._stream.samples(self._form):
            yield chunk
            idle_polls = 0 if len(chunk) else idle_polls + 1
            if idle_polls * POLL_SECONDS >= PATIENCE_SECONDS:
                break
        cause = self._cause() or "check its cable"
        self._close()
        raise OSError(f"{self.name} has stopped sending samples: {cause}")


def open_sound_card(name: str = "", *, sample_rate: float = 48e3, channels: int = 1) -> Source:
    """Opens the default sound card, or the one of this `name`, such as "plughw:1,0" or "pulse".

    It gives so many `channels` of audio, at `sample_rate` or the nearest rate that it has. If it
    stops, the stream ends with an error.
    """
    if not LOWEST_RATE <= sample_rate <= HIGHEST_RATE:
        rates = f"from {in_hertz(LOWEST_RATE)} to {in_hertz(HIGHEST_RATE)}"
        raise ValueError(f"a sound card's sample rate must be {rates}, not {in_hertz(sample_rate)}")
    card = SoundCard(name, round(sample_rate), channels)
    return Source(
        ChunkSource(card.samples(), item_type(False, channels)),
        card.sample_rate,
        is_iq=False,
        channels=channels,
        description=f"audio sampled at {in_hertz(card.sample_rate)} by {card.name}",
        advice="check its input and level" + ("; for stereo, give --channels 2" * (channels == 1)),
    )
