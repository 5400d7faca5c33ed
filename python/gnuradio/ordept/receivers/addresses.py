# SPDX-License-Identifier: GPL-3.0-or-later
"""Network addresses, written as [HOST:]PORT."""

import re
import socket
from typing import NamedTuple

LOOPBACK = "127.0.0.1"
ADDRESS = re.compile(r"(?:(?:\[(?P<ipv6>[^\[\]]+)\]|(?P<host>[^:\[\]]*)):)?(?P<port>[0-9]{1,5})")


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str | int) -> "Address":
        """Reads 8001, :8001, example.org:8001 or [::1]:8001. With no host, it is loopback."""
        match = ADDRESS.fullmatch(str(text))
        if not match or not 0 < int(match["port"]) < 1 << 16:
            raise ValueError(
                "an address is PORT, HOST:PORT or [IPv6]:PORT, with a port from 1 to 65535, "
                f"not {text!r}"
            )
        return cls(match["ipv6"] or match["host"] or LOOPBACK, int(match["port"]))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def resolve(self, kind: socket.SocketKind) -> tuple[socket.AddressFamily, tuple]:
        """IPv4 is preferred, because many programs take localhost to mean 127.0.0.1 alone."""
        try:
            found = socket.getaddrinfo(self.host, self.port, type=kind)
        except (OSError, UnicodeError):
            raise OSError(f"cannot find the host {self.host!r}") from None
        family, *_, target = min(found, key=lambda each: each[0] != socket.AF_INET)
        return family, target

    def bind(self, kind: socket.SocketKind) -> socket.socket:
        """A socket of this kind, SOCK_STREAM or SOCK_DGRAM, that is bound here."""
        family, target = self.resolve(kind)
        is_tcp = kind == socket.SOCK_STREAM
        bound = socket.socket(family, kind)
        try:
            # TCP needs this to restart at once. On UDP, it would hide that the port is taken.
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, is_tcp)
            bound.bind(target)
        except OSError as error:
            bound.close()
            protocol = "TCP" if is_tcp else "UDP"
            raise OSError(f"cannot listen on {protocol} {self}: {error.strerror}") from None
        return bound
