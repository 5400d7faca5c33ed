# SPDX-License-Identifier: GPL-3.0-or-later
"""A TCP server that gives each client every frame that it has room for.

A frame is written at once where it can be. A thread does the rest a few times a second, which
bounds what any client can cost: it accepts, discards input, and writes the backlogs.
"""

import contextlib
import socket
import threading
import time
from collections.abc import Callable

from ..addresses import Address
from .client import MAX_BACKLOG_BYTES, Client
from .losses import Losses

MAX_CLIENTS = 64
TICK_SECONDS = 0.05
WAITING_TICK_SECONDS = 0.005
PATIENCE_SECONDS = 5.0  # A client that takes nothing for this long is not reading.
RESUMING_BYTES = MAX_BACKLOG_BYTES * 7 // 8
TOO_SLOW = "a client is not keeping up, so it will miss frames"


class TcpServer:
    def __init__(self, address: Address, say: Callable[[str], None]) -> None:
        self.has_had_client = threading.Event()
        self._name, self._say = f"TCP {address}", say
        self._losses = Losses(self._name, say)
        self._clients: list[Client] = []
        self._has_refused = False
        self._closing_deadline = 0.0
        self._lock, self._closing = threading.Lock(), threading.Event()
        self._listener = address.bind(socket.SOCK_STREAM)
        self._listener.listen()
        self._listener.setblocking(False)
        self._thread = threading.Thread(target=self._run, name=self._name, daemon=True)
        self._thread.start()

    def send(self, frame: bytes, latest: float) -> None:
        """Until the monotonic time `latest`, it may wait for a client that is reading."""
        with self._lock:
            self._accept()
            if full := [each for each in self._clients if each.is_full and not each.is_lagging]:
                last_fed = max(client.fed_at for client in full)
                self._wait_for_room(full, min(latest, last_fed + PATIENCE_SECONDS))
            for client in self._clients:
                if client.is_full:
                    self._losses.note(TOO_SLOW)
                else:
                    client.add(frame)

    def close(self, seconds: float) -> None:
        """Frees the port, and gives the clients at most this long to take what is theirs."""
        self._closing_deadline = time.monotonic() + seconds
        self._closing.set()
        # The garbage collector may call this in any thread, even in the server's own.
        if threading.current_thread() is not self._thread:
            self._thread.join()

    def _run(self) -> None:
        while not self._closing.wait(TICK_SECONDS):
            with self._lock:
                self._tend()
        with self._lock:
            with self._listener:
                self._accept()
            self._see_off()
            self._losses.sum_up()

    def _tend(self) -> None:
        self._accept()
        for client in self._clients:
            client.discard_input()
            client.write()
        self._clients = [client for client in self._clients if not client.is_closed]

    def _accept(self) -> None:
        # When descriptors run out, a connection stays in the system's queue for a later try.
        with contextlib.suppress(OSError):
            for _ in range(MAX_CLIENTS):
                self._admit(self._listener.accept()[0])

    def _admit(self, connection: socket.socket) -> None:
        if len(self._clients) >= MAX_CLIENTS:
            for client in self._clients:
                client.discard_input()
            # Until a frame is sent, a client that has left looks like one that still reads.
            if idle := [c for c in self._clients if c.has_hung_up or c.is_lagging or c.is_closed]:
                self._dismiss(idle[-1])
        if len(self._clients) < MAX_CLIENTS:
            self._clients.append(Client(connection))
            self.has_had_client.set()
            return
        connection.close()
        if not self._has_refused:
            self._has_refused = True
            self._say(f"{self._name}: refused a client, as {MAX_CLIENTS} are connected")

    def _dismiss(self, client: Client) -> None:
        self._losses.note(TOO_SLOW, client.close())
        self._clients.remove(client)

    def _wait_for_room(self, slow: list[Client], deadline: float) -> None:
        while slow and time.monotonic() < deadline:
            time.sleep(WAITING_TICK_SECONDS)
            self._tend()
            slow = [each for each in slow if each.backlog > RESUMING_BYTES and not each.is_closed]
        for client in slow:
            client.is_lagging = True

    def _see_off(self) -> None:
        """A client that speaks is left to hang up first, since a word after our close resets it."""
        progress: dict[Client, tuple[int, float]] = {}
        while self._clients:
            self._tend()
            now = time.monotonic()
            for client in list(self._clients):
                client.end_if_written()
                owed = client.undelivered()
                if client not in progress or (owed < progress[client][0] and not client.is_lagging):
                    progress[client] = owed, now + PATIENCE_SECONDS
                is_done = not owed and (client.has_hung_up or not client.has_spoken)
                if is_done or now > min(progress[client][1], self._closing_deadline):
                    self._dismiss(client)
            time.sleep(WAITING_TICK_SECONDS)
