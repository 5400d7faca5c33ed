# SPDX-License-Identifier: GPL-3.0-or-later
"""The little of SigMF that a receiver needs. Debian 12 has no package for it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .streams import ENDLESS

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MAX_METADATA_BYTES = 64 << 20


@dataclass(frozen=True)
class Capture:
    first_sample: int
    header_bytes: int  # Before that sample
    centre: float | None


@dataclass(frozen=True)
class Recording:
    name: str
    data_path: str
    datatype: str
    channels: int
    sample_rate: float | None
    captures: list[Capture]
    trailing_bytes: int
    span: range | None  # Of its data file, if that lies within an archive

    def segments(self, sample_size: int) -> list[tuple[range, float | None]]:
        """For each capture, the bytes of `data_path` that are its samples, and its centre."""
        whole = self.span
        if whole is None:
            path = Path(self.data_path)
            whole = range(path.stat().st_size if path.is_file() else ENDLESS)
        whole = whole[: max(len(whole) - self.trailing_bytes, 0)]
        ends = [capture.first_sample for capture in self.captures[1:]] + [ENDLESS]
        segments, skipped = [], 0
        for capture, end in zip(self.captures, ends, strict=True):
            skipped += capture.header_bytes
            span = whole[skipped:][capture.first_sample * sample_size : end * sample_size]
            segments.append((span, capture.centre))
        return segments


def is_sigmf(path: str) -> bool:
    """A recording goes by either of its files, by the stem that they share, or by its archive."""
    return path.endswith((META, DATA, ARCHIVE)) or (
        not Path(path).exists() and Path(path + META).exists()
    )


def field(section: Any, key: str, kinds: tuple[type, ...], where: str) -> Any:
    if not isinstance(section, dict):
        raise ValueError(f"{where}: not SigMF metadata, as {key} is not inside an object")
    value = section.get(key)
    if value is not None and type(value) not in kinds:
        raise ValueError(f"{where}: {key} cannot be {json.dumps(value)[:40]}")
    return value


def count(section: Any, key: str, where: str) -> int:
    value = field(section, key, (int,), where) or 0
    if value < 0:
        raise ValueError(f"{where}: {key} cannot be {value}")
    return value


def parse_captures(metadata: dict, first_index: int, where: str) -> list[Capture]:
    """A capture that states no frequency keeps the last one."""
    sections = field(metadata, "captures", (list,), where) or [{}]
    starts = [count(section, "core:sample_start", where) for section in sections]
    if starts != sorted(starts):
        raise ValueError(f"{where}: the captures are not in the order of core:sample_start")
    # Indices should count from core:offset, but some writers count from the start of the file.
    origin = first_index if starts[0] >= first_index else 0
    captures, centre = [], None
    for start, section in zip(starts, sections, strict=True):
        centre = field(section, "core:frequency", (int, float), where) or centre
        captures.append(Capture(start - origin, count(section, "core:header_bytes", where), centre))
    if captures[0].first_sample:
        captures.insert(0, Capture(0, 0, captures[0].centre))
    return captures


def parse_metadata(
    file: IO[bytes], where: str, data_path: str, span: range | None = None
) -> Recording:
    try:
        metadata = json.loads(file.read(MAX_METADATA_BYTES))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{where}: not SigMF metadata ({error})") from None
    header = field(metadata, "global", (dict,), where) or {}
    datatype = field(header, "core:datatype", (str,), where)
    if datatype is None:
        raise ValueError(f"{where}: core:datatype is missing")
    if (dataset := field(header, "core:dataset", (str,), where)) and span is None:
        data_path = str(Path(data_path).with_name(Path(dataset).name))
    return Recording(
        where,
        data_path,
        datatype,
        count(header, "core:num_channels", where) or 1,
        field(header, "core:sample_rate", (int, float), where),
        parse_captures(metadata, count(header, "core:offset", where), where),
        count(header, "core:trailing_bytes", where),
        span,
    )


def read_archive(path: str) -> list[Recording]:
    import tarfile  # It is slow to import, and few recordings are archives.

    recordings = []
    try:
        with tarfile.open(path, "r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            for name, data in files.items():
                meta = files.get(name.removesuffix(DATA) + META)
                # macOS adds a file like ._name beside each one that it archives.
                is_data = name.endswith(DATA) and not Path(name).name.startswith("._")
                if is_data and meta and (file := archive.extractfile(meta)):
                    span = range(data.offset_data, data.offset_data + data.size)
                    recordings.append(parse_metadata(file, f"{path}: {meta.name}", path, span))
    except tarfile.TarError as error:
        raise ValueError(f"{path}: not a SigMF archive ({error})") from None
    if not recordings:
        raise ValueError(f"{path}: the archive holds no recording")
    return recordings


def read_sigmf(path: str) -> list[Recording]:
    if path.endswith(ARCHIVE):
        return read_archive(path)
    stem = path.removesuffix(META).removesuffix(DATA)
    with open(stem + META, "rb") as file:
        return [parse_metadata(file, stem + META, stem + DATA)]
