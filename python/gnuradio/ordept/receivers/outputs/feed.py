# SPDX-License-Identifier: GPL-3.0-or-later
"""The one stage between every receiver and the network, for the command and for the block."""

import math
import sys
import time
import weakref
from collections.abc import Callable, Iterable
from typing import Any

from ..addresses import Address
from .streams import STREAMS
from .tcp import TcpServer
from .udp import UdpSender

CLOSING_SECONDS = 30.0
INTERRUPTED_CLOSING_SECONDS = 0.5
# Outputs may slow the input down to this multiple of real time, so they never slow a live one.
LEAST_SPEED = 2


def to_standard_error(text: str) -> None:
    print(text, file=sys.stderr)


def close_all(outputs: list[TcpServer | UdpSender], seconds: float) -> None:
    while outputs:
        outputs.pop().close(seconds)


class Feed:
    """Sends frames to other programs as the `stream` "kiss", "nmea", "beast" or "json".

    It listens for TCP clients at `serve`, and sends datagrams to each address in `udp`. An address
    is [HOST:]PORT, on loopback if it has no host. `say` is told of frames that were dropped.
    It closes at the end of a `with`, when it is freed, or when the program ends.
    """

    def __init__(
        self,
        stream: str,
        serve: str | int | None = None,
        udp: str | int | Iterable[str | int] = (),
        say: Callable[[str], None] = to_standard_error,
    ) -> None:
        if stream not in STREAMS:
            raise ValueError(f"the stream must be one of {', '.join(STREAMS)}, not {stream!r}")
        self._encode = STREAMS[stream].encode
        self._frame_time, self._latest = 0.0, -math.inf
        self._outputs: list[TcpServer | UdpSender] = []
        weakref.finalize(self, close_all, self._outputs, CLOSING_SECONDS)
        for address in [udp] if isinstance(udp, str | int) else udp:
            self._outputs.append(UdpSender(Address.parse(address), say))
        self._server = None if serve is None else TcpServer(Address.parse(serve), say)
        self._outputs += [self._server] if self._server else []

    def wait_for_client(self, seconds: float) -> bool:
        """Whether any TCP client has connected, by the end of this wait at the latest."""
        return bool(self._server and self._server.has_had_client.wait(seconds))

    def send(self, frame: Any) -> None:
        """Takes a frame as a receiver yields it."""
        data = self._encode(frame)
        gap, self._frame_time = frame.time - self._frame_time, frame.time
        self._latest = max(time.monotonic(), self._latest + gap / LEAST_SPEED)
        for output in self._outputs:
            output.send(data, self._latest)

    def __enter__(self) -> "Feed":
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        is_interrupted = kind is KeyboardInterrupt
        close_all(self._outputs, INTERRUPTED_CLOSING_SECONDS if is_interrupted else CLOSING_SECONDS)
