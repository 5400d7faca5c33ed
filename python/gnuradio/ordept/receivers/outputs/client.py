# SPDX-License-Identifier: GPL-3.0-or-later
"""One TCP connection, with the frames that wait for it. Nothing here blocks."""

import contextlib
import fcntl
import socket
import sys
import termios
import time
from collections import deque

MAX_BACKLOG_BYTES = 1 << 20
PIECE_BYTES = 1 << 14
SOCKET_BUFFER_BYTES = 1 << 15
# No more than this is read at a time, so TCP itself holds back a client that floods.
READ_BYTES = 1 << 18


class Client:
    def __init__(self, connection: socket.socket) -> None:
        self.backlog = 0  # In bytes
        self.fed_at = time.monotonic()
        self.is_lagging = False  # From when it was too slow until it has caught up
        self.has_spoken = False
        self.has_hung_up = False  # It will send no more, but it may still read.
        self.is_closed = False
        self._socket = connection
        # Each piece ends with a whole frame, so the stream can stop after any of them.
        self._pieces: deque[bytearray] = deque()
        self._frame_counts: deque[int] = deque()
        connection.setblocking(False)
        with contextlib.suppress(OSError):
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, SOCKET_BUFFER_BYTES)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)

    @property
    def is_full(self) -> bool:
        return self.backlog >= MAX_BACKLOG_BYTES

    def add(self, frame: bytes) -> None:
        if not self._pieces or len(self._pieces[-1]) >= PIECE_BYTES:
            self._pieces.append(bytearray())
            self._frame_counts.append(0)
        self._pieces[-1] += frame
        self._frame_counts[-1] += 1
        self.backlog += len(frame)
        if self.backlog == len(frame):
            self.write()

    def write(self) -> None:
        try:
            while self._pieces:
                sent = self._socket.send(self._pieces[0], socket.MSG_NOSIGNAL)
                self.backlog -= sent
                self.fed_at = time.monotonic()
                del self._pieces[0][:sent]
                if not self._pieces[0]:
                    self._pieces.popleft()
                    self._frame_counts.popleft()
            self.is_lagging = False
        except OSError as error:
            self._close_if_fatal(error)

    def discard_input(self) -> None:
        try:
            self.has_hung_up = not self._socket.recv(READ_BYTES)
            self.has_spoken |= not self.has_hung_up
        except OSError as error:
            self._close_if_fatal(error)

    def undelivered(self) -> int:
        """The bytes that the client's host has not acknowledged, where the system tells."""
        with contextlib.suppress(OSError, ValueError):
            queued = fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4))
            return self.backlog + int.from_bytes(queued, sys.byteorder)
        return self.backlog

    def end_if_written(self) -> None:
        if not self.backlog:
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)

    def close(self) -> int:
        """Returns the number of frames that were left unsent."""
        with contextlib.suppress(OSError), self._socket:
            # The system may hold half of a frame, so it is given room for the rest.
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, MAX_BACKLOG_BYTES)
            if self._pieces:
                self._socket.send(self._pieces[0], socket.MSG_NOSIGNAL)
            # Input that is left unread would turn the close into a reset.
            self._socket.recv(MAX_BACKLOG_BYTES)
        self.is_closed = True
        return sum(list(self._frame_counts)[1:])

    def _close_if_fatal(self, error: OSError) -> None:
        if not isinstance(error, BlockingIOError):
            self._socket.close()
            self.is_closed = True
