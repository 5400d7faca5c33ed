# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain clients on loopback."""

import itertools
import os
import socket
import unittest
from pathlib import Path

from support.commands import PATIENCE_SECONDS, wait_until

LOOPBACK = "127.0.0.1"
TCP_STATES = {"connected": "01", "listening": "0A"}
# These lie below the ports that the system hands out, so no other connection takes one by chance.
PORTS = itertools.islice(itertools.cycle(range(20000, 30000)), os.getpid() % 100 * 100, None)


def is_free(port):
    with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
        try:
            tcp.bind((LOOPBACK, port))
            udp.bind((LOOPBACK, port))
        except OSError:
            return False
    return True


def free_port():
    return next(filter(is_free, PORTS))


def wait_for_socket(port, state):
    """Reads the system's table of sockets, because a trial connection would count as a client."""
    if not (table := Path("/proc/net/tcp")).exists():
        raise unittest.SkipTest(f"this system has no {table}")

    def is_there():
        rows = map(str.split, table.read_text().splitlines())
        return any(row[1].endswith(f":{port:04X}") and row[3] == TCP_STATES[state] for row in rows)

    wait_until(is_there)


def connect(port):
    """Waits for the port to listen."""
    wait_for_socket(port, "listening")
    return socket.create_connection((LOOPBACK, port), PATIENCE_SECONDS)


def udp_listener():
    listener = socket.socket(type=socket.SOCK_DGRAM)
    listener.bind((LOOPBACK, 0))
    listener.settimeout(PATIENCE_SECONDS)
    return listener


def read_all(client, on_data=lambda _: None):
    received = bytearray()
    while data := client.recv(1 << 14):
        received += data
        on_data(data)
    return bytes(received)


def read_exactly(client, count):
    received = bytearray()
    while len(received) < count and (data := client.recv(count - len(received))):
        received += data
    return bytes(received)
