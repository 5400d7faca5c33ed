# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw samples in UDP datagrams, as Gqrx sends its audio."""

import contextlib
import select
import socket
import weakref
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..addresses import Address
from ..flowgraph import POLL_SECONDS
from ..source import Source
from .formats import SampleFormat
from .names import NameFacts
from .raw import Request, raw_source
from .streams import CHUNK_SAMPLES
from .tuning import Tuning

GQRX_PORT = 7355
GQRX_AUDIO = ("ri16", 48e3)
MAX_DATAGRAM_BYTES = 1 << 16
SOCKET_BUFFER_BYTES = 1 << 22  # The system may allow less
LEAST_SAMPLES_TO_JUDGE = 32
LEAST_RANDOM_STEP = 60  # Random bytes differ by 85 on average


def is_a_byte_off(data: bytes, form: SampleFormat) -> bool:
    """Whether the high bytes of 16-bit numbers look random, and the low ones like a signal."""
    count = len(data) // form.size
    if form.number != "<i2" or count < LEAST_SAMPLES_TO_JUDGE:
        return False
    rows = np.frombuffer(data, np.int8, count * form.size).reshape(count, -1).astype(int)
    low_step, high_step = np.abs(np.diff(rows, axis=0)).reshape(-1, 2).mean(axis=0)
    return 0 < 2 * low_step < high_step > LEAST_RANDOM_STEP


class Aligner:
    """Joins samples that a sender cut in two, and recovers from a stray or a lost datagram."""

    def __init__(self, form: SampleFormat) -> None:
        self._form, self._rest, self._last_size, self._may_slip = form, b"", 0, False

    def whole_samples(self, datagram: bytes) -> bytes:
        is_whole = len(datagram) % self._form.size == 0
        # A sender whose datagrams are whole and of one size starts each with a sample.
        if is_whole and len(datagram) == self._last_size:
            self._rest, self._may_slip = b"", False
        self._last_size = len(datagram)
        self._may_slip |= not is_whole
        data = self._rest + datagram
        if self._may_slip and is_a_byte_off(data, self._form):
            data = data[1:]
        end = len(data) - len(data) % self._form.size
        self._rest = data[end:]
        return data[:end]


class DatagramStream:
    """A bound socket. It is closed when nothing refers to it any more."""

    def __init__(self, address: Address) -> None:
        self.name = f"UDP {address}"
        self._socket = address.bind(socket.SOCK_DGRAM)
        weakref.finalize(self, self._socket.close)
        self._socket.setblocking(False)
        with contextlib.suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, SOCKET_BUFFER_BYTES)

    def samples(self, form: SampleFormat) -> Iterator[np.ndarray]:
        """Each chunk holds all that was waiting. An empty one lets the flowgraph stop."""
        aligner = Aligner(form)
        while True:
            select.select([self._socket], [], [], POLL_SECONDS)
            data = bytearray()
            with contextlib.suppress(BlockingIOError):
                while len(data) < CHUNK_SAMPLES * form.size and (
                    datagram := self._socket.recv(MAX_DATAGRAM_BYTES)
                ):
                    data += aligner.whole_samples(datagram)
            yield form.convert(bytes(data))


def open_udp(
    address: str | int = GQRX_PORT,
    *,
    sample_format: str | None = None,
    sample_rate: float | None = None,
    channels: int | None = None,
    frequency: float | None = None,
    offset: float = 0.0,
    usual_iq: tuple[str, float] | None = None,
    ppm: float = 0.0,
    usual_frequency: float | None = None,
) -> Source:
    """Listens for raw samples at the `address` [HOST:]PORT, on loopback if it has no host.

    They are Gqrx's audio, 16-bit mono at 48 kHz, unless the other arguments say otherwise. Those
    are as for open_file. The stream never ends: a silent sender is a pause.
    """
    tuning = Tuning(frequency, offset, ppm, usual_frequency)
    request = Request(sample_format, sample_rate, channels, tuning, usual_iq)
    stream = DatagramStream(Address.parse(address))
    source = raw_source(stream, request, NameFacts(), GQRX_AUDIO)
    return replace(source, description=f"{source.description} on {stream.name}", may_pause=True)
