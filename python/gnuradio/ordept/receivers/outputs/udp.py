# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends each frame as a datagram, whether or not anybody listens."""

import socket
import time
from collections.abc import Callable

from ..addresses import Address
from .losses import Losses

# A listener's buffer holds only a few hundred datagrams, and a recording could fill it at once.
GAP_SECONDS = 0.0005


class UdpSender:
    def __init__(self, address: Address, say: Callable[[str], None]) -> None:
        family, self._target = address.resolve(socket.SOCK_DGRAM)
        self._losses = Losses(f"UDP {address}", say)
        self._sent_at = 0.0
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        # Chart plotters often listen on a boat's broadcast address.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)

    def send(self, frame: bytes, latest: float) -> None:
        """Until the monotonic time `latest`, it may wait to keep the datagrams apart."""
        if (wait := min(latest, self._sent_at + GAP_SECONDS) - time.monotonic()) > 0:
            time.sleep(wait)
        self._sent_at = time.monotonic()
        try:
            self._socket.sendto(frame, self._target)
        except OSError as error:
            self._losses.note(f"cannot send a frame: {error.strerror}")

    def close(self, _seconds: float) -> None:
        self._socket.close()
        self._losses.sum_up()
