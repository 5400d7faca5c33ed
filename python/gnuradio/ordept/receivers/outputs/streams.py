# SPDX-License-Identifier: GPL-3.0-or-later
"""The formats that other programs read. A receiver's row names one as its `stream`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..ais.channels import check_channel
from ..ais.message import MAX_LENGTH, MIN_LENGTH, AisMessage
from ..frames import HeardFrame, kiss_frame
from ..pocsag.pages import Page

BEAST_ESCAPE = b"\x1a"
BEAST_TYPES = {7: b"2", 14: b"3"}  # For each length of a Mode S frame, in bytes
BEAST_CLOCK = 12e6  # In Hz
# A frame's level is not measured, so each claims half of full scale.
BEAST_SIGNAL = b"\x80"


def kiss(frame: Any) -> bytes:
    return kiss_frame(frame.data)


def nmea(frame: Any) -> bytes:
    return "".join(f"{sentence}\r\n" for sentence in frame.sentences).encode()


def beast(frame: Any) -> bytes:
    if len(frame.data) not in BEAST_TYPES:
        raise ValueError(f"a Mode S frame has 7 or 14 bytes with its CRC, not {len(frame.data)}")
    ticks = round(max(frame.time, 0) * BEAST_CLOCK) % (1 << 48)
    body = ticks.to_bytes(6, "big") + BEAST_SIGNAL + frame.data
    escaped = body.replace(BEAST_ESCAPE, 2 * BEAST_ESCAPE)
    return BEAST_ESCAPE + BEAST_TYPES[len(frame.data)] + escaped


def json_line(frame: Any) -> bytes:
    return f"{frame.to_json()}\n".encode()


def plain_frame(data: bytes, time: float = 0.0) -> HeardFrame:
    if not data:
        raise ValueError("it is empty")
    return HeardFrame(data, time)


def ais_message(data: bytes, time: float, channel: str = "A", sequence: int = 0) -> AisMessage:
    check_channel(channel)
    if not MIN_LENGTH <= len(data) <= MAX_LENGTH:
        raise ValueError(f"an AIS message has {MIN_LENGTH} to {MAX_LENGTH} bytes, not {len(data)}")
    return AisMessage(data, time, channel=channel, sequence=int(sequence) % 10)


class Stream(NamedTuple):
    encode: Callable[[Any], bytes]
    # This makes a frame of whatever it names among a PDU's `data`, `text` and metadata.
    frame: Callable


STREAMS = {
    "kiss": Stream(kiss, plain_frame),
    "nmea": Stream(nmea, ais_message),
    "beast": Stream(beast, plain_frame),
    "json": Stream(json_line, Page),
}
