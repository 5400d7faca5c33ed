# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings: sound files, raw samples and SigMF. Each says what was assumed about it."""

import itertools
import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..flowgraph import ChunkSource
from ..printing import in_hertz
from ..source import Source, item_type
from .formats import SOUND, SOUND_AS_IQ, SampleFormat, plain_name
from .names import NameFacts, read_name
from .raw import Request, raw_source
from .sdriq import SUFFIX as SDRIQ
from .sdriq import has_sdriq_header, sdriq_source
from .sigmf import Recording, is_sigmf, read_sigmf
from .sound import SIGNATURES, open_sound
from .streams import ByteStream
from .tuning import Tuning

PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip", ".7z")


def sound_source(stream: ByteStream, request: Request, named: NameFacts) -> Source:
    sound = open_sound(stream)
    request.check_channels(stream.name, sound.channels)
    stated = request.sample_format and plain_name(request.sample_format)
    is_iq = stated == SOUND_AS_IQ or request.usual_iq is not None
    if is_iq and sound.channels != 2:
        raise ValueError(f"{stream.name}: IQ needs two channels, and this has {sound.channels}")
    is_iq |= not stated and named.sample_format == SOUND_AS_IQ and sound.channels == 2
    rate = sound.sample_rate if request.sample_rate is None else request.sample_rate
    offset, centre = request.tuning.locate(stream.name, is_iq, named.centre, rate)
    chunks, channels, advice = sound.chunks, sound.channels, ""
    if is_iq:
        chunks, channels = (chunk.view(np.complex64) for chunk in chunks), 1
        if not (stated or request.usual_iq):
            advice = f"if its two channels are audio, give --format {SOUND}"
    elif channels == 2:
        advice = f"if its two channels are I and Q, give --format {SOUND_AS_IQ}"
    block = ChunkSource(chunks, item_type(is_iq, channels))
    description = f"{'IQ' if is_iq else 'audio'} sampled at {in_hertz(rate)}"
    return Source(block, rate, is_iq, channels, offset, centre, description, advice)


def plain_source(stream: ByteStream, path: str, request: Request) -> Source:
    named, suffix = read_name(path), Path(path).suffix.lower()
    if request.sample_format:
        is_sound = plain_name(request.sample_format) in (SOUND, SOUND_AS_IQ)
    elif suffix in PACKED_SUFFIXES:
        raise ValueError(f"{path}: is compressed; unpack it first")
    elif suffix == SDRIQ or has_sdriq_header(stream):
        return sdriq_source(stream, request)
    else:
        may_be_raw = request.usual_iq or named.sample_format not in (None, SOUND_AS_IQ)
        is_sound = not may_be_raw or stream.peek(0, 4) in SIGNATURES
    return sound_source(stream, request, named) if is_sound else raw_source(stream, request, named)


def shifted(chunks: Iterator[np.ndarray], cycles: float) -> Iterator[np.ndarray]:
    """Moves IQ up by this many cycles a sample. What would leave the band is silenced."""
    phase = 0.0
    for chunk in chunks:
        turns = phase + cycles * np.arange(len(chunk))
        phase = (phase + cycles * len(chunk)) % 1
        yield chunk * np.exp(2j * np.pi * turns) * (abs(cycles) < 0.5)


def sigmf_source(parts: list[tuple[Recording, SampleFormat]], request: Request) -> Source:
    """Joins recordings that have one sample rate and one kind of sample."""
    first, first_format = parts[0]
    rate = first.sample_rate if request.sample_rate is None else request.sample_rate
    if rate is None:
        raise ValueError(f"{first.name}: states no sample rate, so give one")
    os.stat(first.data_path)
    segments = [
        (recording.data_path, form, span, centre)
        for recording, form in parts
        for span, centre in recording.segments(form.size)
    ]
    tuning, centres = request.tuning, [centre for *_, centre in segments]
    if first_format.is_iq:
        wanted = tuning.wanted(first.name, centres, rate)
        offsets = [tuning.offset_in(first.name, centre, wanted) for centre in centres]
    else:
        offsets = [tuning.locate(first.name, False, None, rate)[0]] * len(segments)
    # Where the radio was retuned, each capture is moved to put the signal in the centre.
    nearest = min(range(len(offsets)), key=lambda index: abs(offsets[index]))
    offset, centre = offsets[nearest], tuning.true_centre(centres[nearest])
    retuned = len(set(offsets)) > 1 and abs(offset) < rate / 2
    if retuned:
        offset, centre = 0.0, centre and centre + offset

    def chunks() -> Iterator[np.ndarray]:
        for (path, form, span, _), own_offset in zip(segments, offsets, strict=True):
            samples = ByteStream(path).samples(form, span)
            yield from shifted(samples, -own_offset / rate) if retuned else samples

    is_iq, channels = first_format.is_iq, first_format.channels
    block = ChunkSource(chunks(), item_type(is_iq, channels))
    description = f"{first_format} sampled at {in_hertz(rate)}"
    return Source(block, rate, is_iq, channels, offset, centre, description)


def open_recordings(
    path: str | os.PathLike,
    *,
    sample_format: str | None = None,
    sample_rate: float | None = None,
    channels: int | None = None,
    frequency: float | None = None,
    offset: float = 0.0,
    usual_iq: tuple[str, float] | None = None,
    ppm: float = 0.0,
    usual_frequency: float | None = None,
) -> list[Source]:
    """As open_file, but with a further source wherever a SigMF archive changes its sample rate."""
    path = os.fspath(path)
    tuning = Tuning(frequency, offset, ppm, usual_frequency)
    request = Request(sample_format, sample_rate, channels, tuning, usual_iq)
    if not is_sigmf(path):
        stream = ByteStream(path)
        return [replace(plain_source(stream, path, request), may_pause=stream.size is None)]
    parts = [
        (recording, request.format_or(recording.datatype, recording.channels))
        for recording in read_sigmf(path)
    ]
    groups = itertools.groupby(
        parts, lambda part: (part[0].sample_rate, part[1].is_iq, part[1].channels)
    )
    sources, errors = [], []
    for _, group in groups:
        try:
            sources.append(sigmf_source(list(group), request))
        except ValueError as error:
            errors.append(error)
    if not sources:
        raise errors[0]
    for problem in errors:
        warnings.warn(f"{path}: skipped a recording: {problem}", stacklevel=1)
    return sources


def open_file(
    path: str | os.PathLike,
    *,
    sample_format: str | None = None,
    sample_rate: float | None = None,
    channels: int | None = None,
    frequency: float | None = None,
    offset: float = 0.0,
    usual_iq: tuple[str, float] | None = None,
    ppm: float = 0.0,
    usual_frequency: float | None = None,
) -> Source:
    """Opens a sound file, SigMF, SDRangel's IQ or raw samples; the `path` "-" is standard input.

    `sample_format` and `sample_rate` override what the file or its name says; "iq-wav" reads a
    stereo sound file as IQ. Raw audio may interleave several `channels`.
    The wanted signal lies `offset` Hz from the centre, or at `frequency` in a recording that states
    its centre. `ppm` is how fast the recording radio's clock was.
    A receiver that needs IQ gives, as `usual_iq`, the format and rate to assume where nothing else
    tells them, and as `usual_frequency` where its signal is found.
    """
    first, *others = open_recordings(
        path,
        sample_format=sample_format,
        sample_rate=sample_rate,
        channels=channels,
        frequency=frequency,
        offset=offset,
        usual_iq=usual_iq,
        ppm=ppm,
        usual_frequency=usual_frequency,
    )
    if others:
        problem = "later recordings have another sample rate, and only open_recordings gives them"
        warnings.warn(f"{os.fspath(path)}: {problem}", stacklevel=2)
    return first
