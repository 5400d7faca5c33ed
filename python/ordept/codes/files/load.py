# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a matrix file, picks its reader, and decides which code the matrix stands for."""

import os
from dataclasses import replace

from ..bits import Span, integers_as_rows, rows_as_integers
from ..definition import Kind, Matrix, define_by_matrix
from ..limits import MAX_FILE_BYTES, MAX_REDUNDANCY
from .arrays import NPY_MAGIC, read_npy
from .matlab import is_mat_file
from .stored import KINDS, StoredMatrix, could_pass_for_generator, too_many_checks
from .text import read_text
from .workspace import read_mat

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
    return read_text(data, kind)


def independent_rows(stored: StoredMatrix) -> StoredMatrix:
    span = Span()
    rows = [row for row in stored.rows if span.add(row)]
    # With no redundant column, a tall matrix defines a code only when it is turned.
    if len(stored.rows) > stored.width == len(rows):
        rows = rows_as_integers(integers_as_rows(stored.rows, stored.width).T)
        return stored._replace(
            rows=rows, width=len(stored.rows), notes=(*stored.notes, "transposed")
        )
    return stored._replace(rows=rows)


def check_same_code(generator: StoredMatrix, checks: StoredMatrix) -> None:
    n, k = generator.width, len(generator.rows)
    size_by_checks = (checks.width, checks.width - len(checks.rows))
    if (n, k) != size_by_checks:
        problem = f"G gives a ({n},{k}) code, and H a ({checks.width},{size_by_checks[1]}) one"
    elif any((row & check).bit_count() % 2 for row in generator.rows for check in checks.rows):
        problem = "the rows of G do not pass the checks of H"
    else:
        return
    raise ValueError(f"G and H disagree: {problem}; H:PATH or G:PATH takes just one")


def check_generator_size(stored: StoredMatrix) -> None:
    """Refuses a G that cannot fit even with its repeated columns merged, before any elimination."""
    longest = len(stored.rows) + MAX_REDUNDANCY
    if stored.width > longest:
        columns = rows_as_integers(integers_as_rows(stored.rows, stored.width).T)
        if len(set(columns) - {0}) > longest:
            raise ValueError(f"as a generator matrix its n-k is past the limit of {MAX_REDUNDANCY}")


def interpret(name: str, stored: StoredMatrix, stated: Kind | None) -> Matrix:
    if (stated or stored.label) == "G":
        check_generator_size(stored)
    stored = independent_rows(stored)
    kind, n, rank = stated or stored.label, stored.width, len(stored.rows)
    reason = "as stated" if stated else "as the file names it" if kind else "assumed"
    if stored.checks:
        check_same_code(stored, independent_rows(stored.checks))
        reason += ", and its H agrees"
    if rank == 0:
        raise ValueError("the matrix is all zeros")
    if rank == n:
        raise ValueError(f"the matrix has full rank, {n}, so it defines no code")
    if kind is None and could_pass_for_generator(rank, n):
        kind = "G"
    if kind != "G" and rank > MAX_REDUNDANCY:
        raise too_many_checks(rank, n, kind)
    kind = kind or "H"
    matrix_name = "generator" if kind == "G" else "parity-check"
    read_as = ", ".join([f"{matrix_name} matrix {kind}", reason, *stored.notes])
    return replace(define_by_matrix(name, kind, integers_as_rows(stored.rows, n)), read_as=read_as)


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
