# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that feeds a deframer's PDUs to other programs."""

from collections.abc import Iterable

import pmt
from gnuradio import gr

from ..adapter import Output, Stage, StageBlock, read_byte_pdu
from ..receiver import build
from .feed import Feed
from .streams import STREAMS


def warn(text: str) -> None:
    gr.logger("frame_server").warn(text)


class Feeding(Stage):
    def __init__(self, stream: str, feed: Feed) -> None:
        self._stream, self._feed = stream, feed

    def handle(self, pdu: pmt.pmt_base) -> Output:
        try:
            metadata, data = read_byte_pdu(pdu)
            facts = {"time": 0.0} | metadata | {"data": data, "text": data.decode(errors="replace")}
            self._feed.send(build(STREAMS[self._stream].frame, facts, time=float(facts["time"])))
        except (OverflowError, RuntimeError, TypeError, ValueError) as error:
            warn(f"dropped a PDU that does not suit the stream {self._stream}: {error}")
        return Output()


class frame_server(StageBlock):
    """Takes a deframer's PDUs on the port "in", and sends them to other programs.

    `stream`, `serve` and `udp` are as for Feed, and an empty address is none. It listens for as
    long as it exists, so its clients stay connected from one run to the next.
    """

    def __init__(
        self,
        stream: str,
        serve: str | int | None = None,
        udp: str | int | Iterable[str | int] | None = None,
    ) -> None:
        if not (serve or udp):
            raise ValueError("a frame server needs an address to serve on, or one for UDP")
        feed = Feed(stream, None if serve == "" else serve, udp or (), warn)
        super().__init__("frame_server", lambda: Feeding(stream, feed), in_port="in")
