# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a matrix file, picks its reader, and decides which code the matrix stands for."""

import os
from dataclasses import replace

from ..bits import Span, integers_as_rows, rows_as_integers
from ..definition import Kind, Matrix, define_by_matrix
from ..limits import MAX_FILE_BYTES, MAX_REDUNDANCY, check_size
from .alist import AlistReader, is_alist_header
from .arrays import NPY_MAGIC, read_npy
from .dense import read_dense
from .lines import TextFile
from .matlab import is_mat_file, read_mat
from .stored import KINDS, StoredMatrix, could_pass_for_generator, too_many_checks

MAX_SHOWN_PATH = 512
ARCHIVE_MAGICS = (b"PK\3\4", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")


class MissingFileError(FileNotFoundError, ValueError):
    """Both a missing file and a bad code name."""


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size until it is read.
            data = file.read(size or MAX_FILE_BYTES + 1) if size <= MAX_FILE_BYTES else b""
    except FileNotFoundError as error:
        raise MissingFileError(error.errno, error.strerror, path) from None
    except OSError as error:
        raise ValueError(error.strerror) from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise ValueError(f"the file is past the limit of {MAX_FILE_BYTES >> 20} MB")
    return data


def read_matrix(data: bytes, kind: Kind | None, variable: str | None) -> StoredMatrix:
    if is_mat_file(data):
        return read_mat(data, kind, variable)
    if variable is not None:
        raise ValueError("only .mat files have variables")
    if data.startswith(NPY_MAGIC):
        return read_npy(data, kind)
    if data.startswith(ARCHIVE_MAGICS):
        raise ValueError("this is an archive or a workbook: unpack it, or save the matrix as CSV")
    file = TextFile(data)
    lines = iter(file)
    first = next(lines, None)
    if first is None:
        raise ValueError(f"line {max(file.last_number, 1)}: the file ends with no matrix in it")
    if is_alist_header(first):
        return AlistReader(file, lines, kind).read(first)
    return read_dense(file, first, lines, kind)


def interpret(name: str, stored: StoredMatrix, stated: Kind | None) -> Matrix:
    kind, n, span = stated or stored.label, stored.width, Span()
    rows = [row for row in stored.rows if span.add(row)]
    # With no redundant column, a tall matrix defines a code only when it is turned.
    is_transposed = len(stored.rows) > n == len(rows)
    if is_transposed:
        n, rows = len(stored.rows), rows_as_integers(integers_as_rows(stored.rows, n).T)
    if not rows:
        raise ValueError("the matrix is all zeros")
    if len(rows) == n:
        raise ValueError(f"the matrix has full rank, {n}, so it defines no code")
    reason = "as stated" if stated else "as the file names it" if kind else "assumed"
    if kind != "G" and len(rows) > MAX_REDUNDANCY:
        if kind or not could_pass_for_generator(len(rows), n):
            raise too_many_checks(len(rows), n, kind)
        kind = "G"
    kind = kind or "H"
    check_size(n, len(rows) if kind == "G" else n - len(rows))
    matrix_name = "generator" if kind == "G" else "parity-check"
    read_as = f"{matrix_name} matrix {kind}, {reason}{', transposed' if is_transposed else ''}"
    return replace(define_by_matrix(name, kind, integers_as_rows(rows, n)), read_as=read_as)


def define_by_file(path: str, kind: str | None = None, variable: str | None = None) -> Matrix:
    stated = KINDS.get(str(kind).upper())
    if kind is not None and stated is None:
        raise ValueError(f"kind must be 'H' or 'G', not {kind!r}")
    name = path if path.isprintable() else repr(path)
    try:
        stored = read_matrix(read_bytes(path), stated, variable)
        return interpret(f"{stated}:{name}" if stated else name, stored, stated)
    except MissingFileError:
        raise
    except ValueError as error:
        raise ValueError(f"{name[-MAX_SHOWN_PATH:]}: {error}") from None
