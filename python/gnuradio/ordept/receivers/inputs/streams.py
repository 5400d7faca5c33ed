# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes, read as chunks of samples in constant memory."""

import errno
import os
import select
import stat
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from ..flowgraph import POLL_SECONDS
from .formats import SampleFormat

# Chunks are large enough to hide Python's cost for each, and small enough to stay in the cache.
CHUNK_SAMPLES = 1 << 17
MAX_CHUNK_BYTES = 1 << 20
ENDLESS = sys.maxsize
PATIENCE_SECONDS = 5  # A radio or a sound card that is silent for this long has stopped


class Stream(Protocol):
    name: str

    def samples(self, form: SampleFormat) -> Iterator[np.ndarray]: ...


class ByteStream:
    """A file or a pipe; "-" is standard input. It is closed when nothing refers to it any more."""

    def __init__(self, path: str, opened: int | None = None) -> None:
        """With a descriptor that is already `opened`, the path is only a name."""
        self.descriptor = -1
        self.name, opened = ("standard input", 0) if path == "-" else (path, opened)
        self.descriptor = os.open(path, os.O_RDONLY) if opened is None else os.dup(opened)
        status = os.fstat(self.descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None  # None for a pipe
        self._ahead = b""

    def __del__(self) -> None:
        if self.descriptor >= 0:
            os.close(self.descriptor)

    def peek(self, start: int, count: int) -> bytes:
        """Waits for those bytes, and leaves them to be read. It gives fewer only at the end."""
        if self.size is not None:
            return os.pread(self.descriptor, count, start)
        while len(self._ahead) < start + count:
            if not (data := os.read(self.descriptor, MAX_CHUNK_BYTES)):
                break
            self._ahead += data
        return self._ahead[start : start + count]

    def _pieces(self, span: range, most: int) -> Iterator[bytes]:
        left = len(span)
        if self.size is None:
            self.peek(0, span.start)
            ahead, self._ahead = self._ahead[span.start : span.stop], b""
            left -= len(ahead)
            yield ahead
        elif span.start:
            os.lseek(self.descriptor, min(span.start, self.size), os.SEEK_SET)
        while left:
            # An empty piece lets the flowgraph stop while a pipe is silent.
            data = b""
            if self.size is not None or select.select([self.descriptor], [], [], POLL_SECONDS)[0]:
                if not (data := os.read(self.descriptor, min(most, left))):
                    return
                left -= len(data)
            yield data

    def chunks(
        self, unit: int, convert: Callable[[bytes], np.ndarray], span: range = range(ENDLESS)
    ) -> Iterator[np.ndarray]:
        """The bytes in `span`, converted a whole number of units at a time."""
        rest = b""
        count = max(min(CHUNK_SAMPLES, MAX_CHUNK_BYTES // unit), 1)
        for data in self._pieces(span, count * unit):
            rest += data
            whole = len(rest) - len(rest) % unit
            yield convert(rest[:whole])
            rest = rest[whole:]
        if rest:
            problem = f"ignored {len(rest)} bytes after the last sample"
            warnings.warn(f"{self.name}: {problem}", stacklevel=1)

    def samples(self, form: SampleFormat, span: range = range(ENDLESS)) -> Iterator[np.ndarray]:
        return self.chunks(form.size, form.convert, span)
