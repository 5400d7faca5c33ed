# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound files. libsndfile decodes all but plain WAV, and we find a WAV file's samples ourselves.

libsndfile would trust a size that a killed recorder never wrote, and would wait on a silent pipe.
"""

import io
import os
import re
import struct
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from ordept.optional import needs

from .formats import MAX_CHANNELS, SampleFormat, finite
from .streams import CHUNK_SAMPLES, ENDLESS, ByteStream

WAV_SIGNATURES = (b"RIFF", b"RF64", b"BW64")
SIGNATURES = (*WAV_SIGNATURES, b"fLaC")
# The format chunk starts with a tag, the channels, the rate, and the sizes of a row and a number.
FORMAT_CHUNK = struct.Struct("<HHI4xHH")
EXTENSIBLE = 0xFFFE  # With this tag, the true one starts at byte 24
PLAIN_NUMBERS = {(1, 16): "<i2", (1, 32): "<i4", (3, 32): "<f4", (3, 64): "<f8"}  # By tag and bits
CHUNK_HEADER = struct.Struct("<4sI")
MAX_HEADER_BYTES = 16 << 20
WRAP = 1 << 32  # Where a WAV file's sizes overflow
LEAST_PLACEHOLDER = 0x7FFF0000  # Writers to a pipe put a size like this, not knowing the true one
MAX_TAG_BYTES = 512  # Some taggers append their data without a chunk around it


@dataclass(frozen=True)
class Sound:
    sample_rate: int
    channels: int
    chunks: Iterator[np.ndarray]  # Several channels have a column each


def sound_library() -> Any:
    with needs("soundfile"):
        import soundfile
    return soundfile


def unreadable(stream: ByteStream, cause: str) -> ValueError:
    kind = "WAV, the one sound format for a pipe" if stream.size is None else "a sound file"
    return ValueError(
        f"{stream.name}: cannot read it as {kind} ({cause.rstrip('.')}); "
        "for raw samples, give their format and sample rate"
    )


def wav_layout(stream: ByteStream) -> tuple[bytes, int, int]:
    """The body of the format chunk, where the samples start, and how many bytes are claimed."""
    position, description, long_size = 12, b"", None
    while position < (stream.size or MAX_HEADER_BYTES):
        if len(header := stream.peek(position, CHUNK_HEADER.size)) < CHUNK_HEADER.size:
            break
        name, size = CHUNK_HEADER.unpack(header)
        position += CHUNK_HEADER.size
        if name == b"data" and len(description) >= FORMAT_CHUNK.size:
            return description, position, size if long_size is None else long_size
        if name == b"fmt ":
            description = stream.peek(position, min(size, 1024))
        elif name == b"ds64":
            long_size = int.from_bytes(stream.peek(position + 8, 8), "little")
        elif not name.strip(b"\0"):
            break
        position += size + size % 2
    raise unreadable(stream, "its header is incomplete")


def ends_samples(stream: ByteStream, position: int, file_size: int) -> bool:
    """Whether the file ends there, or goes on with another chunk."""
    header = stream.peek(position, CHUNK_HEADER.size)
    if len(header) < CHUNK_HEADER.size:
        return True
    name, size = CHUNK_HEADER.unpack(header)
    return bool(re.fullmatch(rb"[\w ]{4}", name)) and position + size < file_size


def true_size(stream: ByteStream, start: int, claimed: int) -> int:
    """The bytes of samples in a WAV file, with a warning if its header is wrong."""
    if stream.size is None:
        return ENDLESS - start
    size = available = stream.size - start
    for end in range(claimed, available + 1, WRAP):
        is_tagged = end > 0 and available - end <= MAX_TAG_BYTES
        if is_tagged or ends_samples(stream, start + end + end % 2, stream.size):
            size = end
            break
    if size != claimed and not (claimed > size and claimed >= LEAST_PLACEHOLDER):
        problem = f"its header claims {claimed} bytes of samples; reading the {size} that it holds"
        warnings.warn(f"{stream.name}: {problem}", stacklevel=1)
    return size


def open_wav(stream: ByteStream) -> Sound:
    description, start, claimed = wav_layout(stream)
    tag, channels, rate, unit, bits = FORMAT_CHUNK.unpack_from(description)
    if tag == EXTENSIBLE:
        tag = int.from_bytes(description[24:26], "little")
    span = range(start, start + true_size(stream, start, claimed))
    is_packed = unit <= channels * bits // 8
    if (tag, bits) in PLAIN_NUMBERS and is_packed and 0 < channels <= MAX_CHANNELS:
        form = SampleFormat(False, np.dtype(PLAIN_NUMBERS[tag, bits]), channels)
        return Sound(rate, channels, stream.samples(form, span))
    soundfile = sound_library()

    def chunk(name: bytes, body: bytes) -> bytes:
        return CHUNK_HEADER.pack(name, len(body)) + body

    def decode(data: bytes) -> tuple[np.ndarray, int]:
        """Wraps some samples in a WAV file of their own."""
        whole = chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", description) + chunk(b"data", data))
        try:
            with soundfile.SoundFile(io.BytesIO(whole)) as sound:
                return finite(sound.read(sound.frames, "float32", True)), sound.samplerate
        except soundfile.LibsndfileError as error:
            raise unreadable(stream, error.error_string) from None

    unit = max(unit, channels * bits // 8, 1)
    _, rate = decode(bytes(unit))
    chunks = stream.chunks(unit, lambda data: decode(data)[0] if data else np.zeros(0), span)
    return Sound(rate, channels, chunks)


def open_sound(stream: ByteStream) -> Sound:
    if stream.peek(0, 4) in WAV_SIGNATURES:
        return open_wav(stream)
    if stream.size is None:
        raise unreadable(stream, "it has no WAV header")
    soundfile = sound_library()
    try:
        sound = soundfile.SoundFile(os.dup(stream.descriptor))
    except soundfile.LibsndfileError as error:
        raise unreadable(stream, error.error_string) from None

    def chunks() -> Iterator[np.ndarray]:
        position = 0
        with sound:
            while True:
                rows = np.zeros((max(CHUNK_SAMPLES // sound.channels, 1), sound.channels), "f4")
                try:
                    count = len(sound.read(out=rows))
                except soundfile.LibsndfileError as error:
                    # The read that fails has filled the rows up to the damage.
                    count = len(np.trim_zeros(rows.any(axis=1), "b"))
                    yield finite(rows[:count])
                    seconds = (position + count) / sound.samplerate
                    raise ValueError(
                        f"{stream.name}: damaged after {seconds:.1f} s "
                        f"({error.error_string.rstrip('.')})"
                    ) from None
                if not count:
                    return
                position += count
                yield finite(rows[:count])

    return Sound(sound.samplerate, sound.channels, chunks())
