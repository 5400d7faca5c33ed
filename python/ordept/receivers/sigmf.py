# SPDX-License-Identifier: GPL-3.0-or-later
"""The little of SigMF that a receiver needs. Debian 12 has no package for it."""

import json
import sys
import tarfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MAX_METADATA_BYTES = 64 << 20


@dataclass(frozen=True)
class Recording:
    data_path: str
    datatype: str
    sample_rate: float | None
    centre: float | None
    span: range  # The bytes of the data file that are samples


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


def parse_metadata(file: IO[bytes], where: str, data_path: str) -> Recording:
    try:
        metadata = json.loads(file.read(MAX_METADATA_BYTES))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{where}: not SigMF metadata ({error})") from None
    header = field(metadata, "global", (dict,), where) or {}
    capture = (field(metadata, "captures", (list,), where) or [{}])[0]
    datatype = field(header, "core:datatype", (str,), where)
    if datatype is None:
        raise ValueError(f"{where}: core:datatype is missing")
    channels = field(header, "core:num_channels", (int,), where)
    if channels not in (None, 1):
        raise ValueError(f"{where}: has {channels} channels, and only one can be read")
    if dataset := field(header, "core:dataset", (str,), where):
        data_path = str(Path(data_path).with_name(Path(dataset).name))
    return Recording(
        data_path,
        datatype,
        sample_rate=field(header, "core:sample_rate", (int, float), where),
        centre=field(capture, "core:frequency", (int, float), where),
        span=range(max(field(capture, "core:header_bytes", (int,), where) or 0, 0), sys.maxsize),
    )


def read_archive(path: str) -> Recording:
    try:
        with tarfile.open(path, "r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            for name, data in files.items():
                meta = files.get(name.removesuffix(DATA) + META)
                if name.endswith(DATA) and meta and (file := archive.extractfile(meta)):
                    span = range(data.offset_data, data.offset_data + data.size)
                    return replace(parse_metadata(file, path, path), data_path=path, span=span)
    except tarfile.TarError as error:
        raise ValueError(f"{path}: not a SigMF archive ({error})") from None
    raise ValueError(f"{path}: the archive holds no recording")


def read_sigmf(path: str) -> Recording:
    if path.endswith(ARCHIVE):
        return read_archive(path)
    stem = path.removesuffix(META).removesuffix(DATA)
    with open(stem + META, "rb") as file:
        return parse_metadata(file, stem + META, stem + DATA)
