# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's recordings, which are IQ behind a short header."""

import struct
import zlib

import numpy as np

from ..flowgraph import ChunkSource
from ..printing import in_hertz
from ..source import Source, item_type
from .formats import SampleFormat
from .raw import Request
from .streams import ENDLESS, ByteStream

SUFFIX = ".sdriq"
# The sample rate, the centre, a time, the bits of a number, padding, and a CRC-32 of all those.
HEADER = struct.Struct("<IQ8xI4xI")
FORMATS = {
    16: SampleFormat(True, np.dtype("<i2")),
    24: SampleFormat(True, np.dtype("<i4"), unused_bits=8),
}


def has_sdriq_header(stream: ByteStream) -> bool:
    header = stream.peek(0, HEADER.size)
    return len(header) == HEADER.size and zlib.crc32(header[:-4]) == HEADER.unpack(header)[-1]


def sdriq_source(stream: ByteStream, request: Request) -> Source:
    if not has_sdriq_header(stream):
        raise ValueError(
            f"{stream.name}: its SDRangel header fails its CRC; to read it anyway, give its "
            "sample rate and its format, which is ci16, or ci32 for 24 bits"
        )
    rate, centre, bits, _ = HEADER.unpack(stream.peek(0, HEADER.size))
    if bits not in FORMATS:
        raise ValueError(f"{stream.name}: SDRangel's samples have 16 or 24 bits, not {bits}")
    request.check_channels(stream.name, 1)
    rate = rate if request.sample_rate is None else request.sample_rate
    offset, centre = request.tuning.locate(stream.name, True, centre or None, rate)
    block = ChunkSource(stream.samples(FORMATS[bits], range(HEADER.size, ENDLESS)), item_type(True))
    return Source(block, rate, True, 1, offset, centre, f"IQ sampled at {in_hertz(rate)}")
