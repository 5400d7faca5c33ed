# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings: sound files, raw samples and SigMF, read in constant memory."""

import errno
import os
import re
import select
import stat
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .flowgraph import POLL_SECONDS, ChunkSource
from .sigmf import is_sigmf, read_sigmf
from .source import Source, item_type

CHUNK_SAMPLES = 1 << 16
SOUND_CHUNK_SAMPLES = 1 << 12  # Small, as the chunk in which a damaged file fails is lost
SOUND_SIGNATURES = (b"RIFF", b"RF64", b"fLaC")
FORMAT_OF_SUFFIX = {
    ".cu8": "cu8",
    ".cs8": "ci8",
    ".ci8": "ci8",
    ".cs16": "ci16",
    ".ci16": "ci16",
    ".cf32": "cf32",
    ".fc32": "cf32",
    ".cfile": "cf32",
}


@dataclass(frozen=True)
class SampleFormat:
    is_iq: bool
    number: np.dtype

    @classmethod
    def parse(cls, name: str) -> "SampleFormat":
        """Reads SigMF's names, such as cu8 or ri16_le; cs16 is ci16, and _le may be left out."""
        match = re.fullmatch(r"([cr])(f32|f64|[isu](?:8|16|32))(_le|_be)?", name.lower())
        if not match:
            raise ValueError(
                f"unknown sample format {name!r}: IQ is cu8, ci8, ci16 or cf32, "
                "and audio is ri16 or rf32"
            )
        order = ">" if match[3] == "_be" else "<"
        kind, bits = match[2][0].replace("s", "i"), int(match[2][1:])
        return cls(match[1] == "c", np.dtype(f"{order}{kind}{bits // 8}"))

    @property
    def size(self) -> int:
        return self.number.itemsize * (2 if self.is_iq else 1)

    def convert(self, data: bytes) -> np.ndarray:
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.frombuffer(data, self.number).astype(np.float32)
        if self.number.kind == "f":
            # One NaN would spread through every filter.
            values[~np.isfinite(values)] = 0
        else:
            limits = np.iinfo(self.number)
            values -= (limits.min + limits.max) / 2 if self.number.kind == "u" else 0
            values *= 2 / (limits.max - limits.min)
        return values.view(np.complex64) if self.is_iq else values


def open_descriptor(path: str) -> int:
    return os.dup(0) if path == "-" else os.open(path, os.O_RDONLY)


def raw_chunks(
    file: BinaryIO, name: str, sample_format: SampleFormat, size: int = sys.maxsize
) -> Iterator[np.ndarray]:
    rest = b""
    with file:
        while size:
            # An empty chunk lets the flowgraph stop while a pipe is silent.
            if select.select([file], [], [], POLL_SECONDS)[0]:
                data = file.read(min(CHUNK_SAMPLES * sample_format.size, size))
                if not data:
                    break
                size -= len(data)
                rest += data
            whole = len(rest) - len(rest) % sample_format.size
            yield sample_format.convert(rest[:whole])
            rest = rest[whole:]
    if rest:
        warnings.warn(f"{name}: ignored {len(rest)} bytes after the last sample", stacklevel=1)


def open_raw(
    path: str, format_name: str, sample_rate: float, offset: float, span: range = range(sys.maxsize)
) -> Source:
    sample_format = SampleFormat.parse(format_name)
    # raw_chunks() closes the file.
    file = open(open_descriptor(path), "rb", buffering=0)  # noqa: SIM115
    if span.start:
        file.seek(span.start)
    chunks = raw_chunks(file, path, sample_format, len(span))
    block = ChunkSource(chunks, item_type(sample_format.is_iq))
    return Source(block, sample_rate, sample_format.is_iq, offset=offset)


def open_sound(path: str, as_iq: bool, sample_rate: float | None, offset: float) -> Source:
    import soundfile

    try:
        sound = soundfile.SoundFile(open_descriptor(path))
    except soundfile.LibsndfileError as error:
        kind = "WAV, the one sound format for a pipe" if path == "-" else "a sound file"
        raise ValueError(
            f"{path}: cannot read it as {kind} ({error.error_string.rstrip('.')}); "
            "for raw samples, give their format and sample rate"
        ) from None
    if as_iq and sound.channels != 2:
        sound.close()
        raise ValueError(f"{path}: IQ needs two channels, and this has {sound.channels}")

    def chunks() -> Iterator[np.ndarray]:
        position = 0
        with sound:
            try:
                while len(chunk := sound.read(SOUND_CHUNK_SAMPLES, "float32")):
                    position += len(chunk)
                    yield np.nan_to_num(chunk, posinf=0, neginf=0).view(item_type(as_iq).base)
            except soundfile.LibsndfileError as error:
                raise ValueError(
                    f"{path}: damaged after {position / sound.samplerate:.1f} s "
                    f"({error.error_string.rstrip('.')})"
                ) from None

    channels = 1 if as_iq else sound.channels
    block = ChunkSource(chunks(), item_type(as_iq, channels))
    rate = sound.samplerate if sample_rate is None else sample_rate
    return Source(block, rate, as_iq, channels, offset)


def require_file(path: str) -> None:
    if stat.S_ISDIR(os.stat(path).st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)


def has_sound_signature(path: str) -> bool:
    if path == "-" or not Path(path).is_file():
        return False
    with open(path, "rb") as file:
        return file.read(4) in SOUND_SIGNATURES


def open_file(
    path: str | os.PathLike,
    *,
    sample_format: str | None = None,
    sample_rate: float | None = None,
    frequency: float | None = None,
    offset: float = 0.0,
    usual_iq: tuple[str, float] | None = None,
) -> Source:
    """Opens a sound file, a SigMF recording or raw samples; "-" is standard input.

    The format of raw samples comes from `sample_format` or the suffix; "iq-wav" reads a stereo
    sound file as IQ. The wanted signal lies `offset` Hz from the centre, or at `frequency` in a
    recording that states its centre. A receiver that needs IQ gives, as `usual_iq`, the format
    and rate to assume where nothing else tells them.
    """
    path = os.fspath(path)
    if is_sigmf(path):
        recording = read_sigmf(path)
        if frequency is not None:
            if recording.centre is None:
                raise ValueError(f"{path}: states no centre frequency; give an offset instead")
            offset = frequency - recording.centre
        rate = recording.sample_rate if sample_rate is None else sample_rate
        if rate is None:
            raise ValueError(f"{path}: states no sample rate, so give one")
        name = sample_format or recording.datatype
        return open_raw(recording.data_path, name, rate, offset, recording.span)
    if path != "-":
        require_file(path)
    if frequency is not None:
        raise ValueError(f"{path}: only SigMF states a centre frequency; give an offset instead")

    sample_format = sample_format or FORMAT_OF_SUFFIX.get(Path(path).suffix.lower())
    if usual_iq:
        sample_format = sample_format or ("iq-wav" if has_sound_signature(path) else usual_iq[0])
    if sample_format in (None, "iq-wav"):
        return open_sound(path, sample_format == "iq-wav", sample_rate, offset)
    if sample_rate is None:
        if not usual_iq:
            raise ValueError(f"{path}: raw samples need a sample rate")
        sample_rate = usual_iq[1]
    return open_raw(path, str(sample_format), sample_rate, offset)
