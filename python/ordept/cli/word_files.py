# SPDX-License-Identifier: GPL-3.0-or-later
"""Words in raw files, .npy files and pipes, a bounded number at a time."""

import argparse
import contextlib
import io
import math
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import DTypeLike, NDArray

VALUES_AT_ONCE = 1 << 19
STANDARD_STREAM = "-"
# With the 10 bytes before it, a multiple of 64.
NPY_TEXT_BYTES = 374


def add_files(parser: argparse.ArgumentParser, input_holds: str, output_holds: str) -> None:
    parser.add_argument("--code", required=True, help="a name, a product or a matrix file")
    for name, metavar, holds in (("input", "IN", input_holds), ("output", "OUT", output_holds)):
        parser.add_argument(name, metavar=metavar, help=f"{holds}: a raw file, a .npy file or -")


def report(message: str) -> None:
    print(f"gr_ordept: {message}", file=sys.stderr)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def open_stream(path: str, mode: str) -> Any:
    if path == STANDARD_STREAM:
        return open(0 if mode == "rb" else 1, mode, closefd=False)
    return open(path, mode)


class Source:
    """The values of a file in order, whatever its shape. A raw file holds `raw_type`."""

    def __init__(self, path: str, file: io.BufferedReader, raw_type: DTypeLike) -> None:
        self.path, self.file = path, file
        self.name = "standard input" if path == STANDARD_STREAM else path
        self.dtype = np.dtype(raw_type)
        #: None for a raw file.
        self.shape: tuple[int, ...] | None = None
        self.is_transposed = False
        self.stray_bytes = 0
        if file.peek().startswith(npy.MAGIC_PREFIX) or path.lower().endswith(".npy"):
            self.read_header()

    def read_header(self) -> None:
        try:
            major, _ = npy.read_magic(self.file)
            read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
            shape, fortran_order, self.dtype = read(self.file)
        # numpy's parser lets several kinds of error through.
        except Exception:
            raise ValueError(f"{self.name} is damaged, or is no .npy file") from None
        if min(shape, default=0) < 0:
            raise ValueError(f"{self.name} is damaged: its shape is {shape}")
        if self.dtype.kind not in "buif":
            raise ValueError(f"{self.name} must hold an array of real numbers, not {self.dtype}")
        self.shape = shape
        self.is_transposed = fortran_order and len(shape) > 1
        if self.is_transposed and not self.file.seekable():
            raise ValueError(f"{self.name}: an array in Fortran order cannot be read from a pipe")

    def leading_shape(self, length: int) -> tuple[int, ...] | None:
        """How an array's words are arranged. None for a flat sequence."""
        if self.shape is None or len(self.shape) < 2:
            return None
        if self.shape[-1] != length:
            raise ValueError(
                f"{self.name} has shape {self.shape}, but its last axis must have {length} values"
            )
        return self.shape[:-1]

    def refuse_as_output(self, path: str) -> None:
        own = os.fstat(self.file.fileno())
        with contextlib.suppress(OSError):
            other = os.stat(1 if path == STANDARD_STREAM else path)
            if stat.S_ISREG(own.st_mode) and os.path.samestat(own, other):
                raise ValueError(f"{self.name} cannot be both the input and an output")

    def chunks(self, most: int = VALUES_AT_ONCE) -> Iterator[NDArray[Any]]:
        """Yields what has arrived, without waiting for a pipe to fill."""
        if self.is_transposed:
            yield from self.transposed_chunks(most)
            return
        size = self.dtype.itemsize
        missing = math.inf if self.shape is None else math.prod(self.shape) * size
        held = b""
        while missing and (arrived := self.file.read1(int(min(most * size, missing)))):
            missing -= len(arrived)
            held += arrived
            yield np.frombuffer(held, self.dtype, len(held) // size)
            held = held[len(held) // size * size :]
        self.stray_bytes = len(held)
        if self.shape is not None and missing:
            raise self.truncated()

    def transposed_chunks(self, most: int) -> Iterator[NDArray[Any]]:
        start, values = self.file.tell(), math.prod(self.shape or ())
        if os.fstat(self.file.fileno()).st_size < start + values * self.dtype.itemsize:
            raise self.truncated()
        for first in range(0, values, most):
            # Mapped anew each time, so that pages already read leave our memory.
            array = np.memmap(self.file, self.dtype, "r", start, self.shape, "F")
            yield np.asarray(array.flat[first : first + most])

    def truncated(self) -> ValueError:
        return ValueError(f"{self.name} ends before its array of shape {self.shape} does")


@contextlib.contextmanager
def open_source(path: str, raw_type: DTypeLike, outputs: Iterable[str]) -> Iterator[Source]:
    with open_stream(path, "rb") as file:
        source = Source(path, file, raw_type)
        for output in outputs:
            source.refuse_as_output(output)
        yield source


class Regrouper:
    """Cuts chunks of any size into rows of `length`."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.leftover: NDArray[Any] = np.empty(0, np.uint8)

    def rows(self, chunk: NDArray[Any]) -> NDArray[Any]:
        values = np.concatenate([self.leftover, chunk]) if len(self.leftover) else chunk
        whole = len(values) - len(values) % self.length
        self.leftover = values[whole:]
        return values[:whole].reshape(-1, self.length)


class Sink:
    """Writes rows to a raw or .npy file. An old file survives until there is something to write."""

    def __init__(
        self,
        path: str,
        dtype: DTypeLike,
        row_shape: tuple[int, ...],
        leading_shape: tuple[int, ...] | None = None,
    ) -> None:
        self.path, self.dtype = path, np.dtype(dtype)
        self.row_shape, self.leading_shape = row_shape, leading_shape
        self.is_npy = path.lower().endswith(".npy")
        self.file: BinaryIO | None = None
        self.rows = 0

    def write(self, rows: NDArray[Any]) -> None:
        if len(rows):
            file = self.opened()
            file.write(np.ascontiguousarray(rows, self.dtype).data)
            file.flush()
            self.rows += len(rows)

    def opened(self) -> BinaryIO:
        if self.file is None:
            file = open_stream(self.path, "wb")
            if self.is_npy and not file.seekable():
                file.close()
                raise ValueError(f"{self.path}: a .npy file cannot be written to a pipe")
            self.file = file
            self.write_header(file)
        return self.file

    def write_header(self, file: BinaryIO) -> None:
        """Takes the same room whatever the shape, which is known only at the end."""
        if not self.is_npy:
            return
        leading = self.leading_shape
        if leading is None or math.prod(leading) != self.rows:
            leading = (self.rows,)
        fields = {
            "descr": self.dtype.str,
            "fortran_order": False,
            "shape": leading + self.row_shape,
        }
        start = npy.magic(1, 0) + NPY_TEXT_BYTES.to_bytes(2, "little")
        file.seek(0)
        file.write(start + f"{fields!r:<{NPY_TEXT_BYTES - 1}}\n".encode())

    def __enter__(self) -> "Sink":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self.file is not None or error_type is None:
            with self.opened() as file:
                self.write_header(file)
