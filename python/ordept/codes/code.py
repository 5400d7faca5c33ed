# SPDX-License-Identifier: GPL-3.0-or-later
"""The code object that every encoder, decoder and block takes."""

import hashlib
import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..native import native
from . import operations
from .bits import Bits, as_bits, integers_as_rows, read_only, reduced_basis, rows_as_integers
from .crc import define_by_crc, resolve_crc
from .crc_catalogue import Crc
from .definition import BchRoots, Cyclic, Definition, ReedSolomon, define_by_matrix
from .files import define_by_file, format_alist
from .limits import MAX_REDUNDANCY
from .names import define_by_name


class Code(native.Code):
    """An immutable binary block code, such as Code("ebch(256,239)").

    `name` is the path of a matrix file, or names a member of a family, such as bch(63,45), a
    standard's code, such as ft8, or an operation on codes, such as punctured(golay(24,12),0-3).
    The command `gr_ordept info` lists them all. In a Reed-Solomon name n and k count symbols, but
    the members n and k always count bits.

    A code maps k message bits to n code bits. It also has distance (a lower bound unless
    distance_is_exact), is_even (whether all weights are), offset (the codeword of the zero
    message), message_positions (empty if it is not systematic) and merged_length (the length that
    is decoded, once positions that repeat are merged).

    The members above are built on the core's generator, parity_check, encode_words,
    extract_messages and from_polynomial, which take and give plain matrices and codes.
    """

    def __init__(self, name: "str | os.PathLike[str] | Code | Definition") -> None:
        definition = define(name)
        super().__init__(definition.build())
        self._definition: Definition = definition

    @classmethod
    def from_parity_check(cls, H: ArrayLike, *, name: str = "H matrix") -> "Code":
        """The null space of H, which may have redundant rows, with a systematic encoder."""
        return cls(define_by_matrix(name, "H", H))

    @classmethod
    def from_generator(cls, G: ArrayLike, *, name: str = "G matrix") -> "Code":
        """Encodes as message times G. A row that depends on earlier rows is dropped."""
        return cls(define_by_matrix(name, "G", G))

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], kind: str | None = None, *, variable: str | None = None
    ) -> "Code":
        """Reads an alist, text, CSV, .npy or .mat file.

        `kind` says whether it holds "H" or "G", and `read_as` then tells what was taken.
        `variable` picks one of several matrices in a .mat file.
        """
        if not isinstance(path, str | bytes | os.PathLike):
            raise ValueError(f"expected a path, not {path!r}")
        return cls(define_by_file(os.fsdecode(path), kind, variable))

    @classmethod
    def from_crc(
        cls,
        crc: str | int | Crc,
        payload_bytes: int,
        *,
        width: int | None = None,
        initial: int | None = None,
        reflect_input: bool | None = None,
        reflect_output: bool | None = None,
        final_xor: int | None = None,
        byte_order: str | None = None,
    ) -> "Code":
        """A payload followed by its CRC, the bits of each byte most significant first.

        `crc` is a catalogue name, whose parameters the keywords override, or a polynomial, for
        which they default to zero. A reflected CRC goes low byte first and any other high byte
        first, unless `byte_order` is "big" or "little".
        """
        parameters = resolve_crc(
            crc,
            width,
            initial=initial,
            reflect_input=reflect_input,
            reflect_output=reflect_output,
            final_xor=final_xor,
        )
        return cls(define_by_crc(parameters, payload_bytes, byte_order))

    @property
    def read_as(self) -> str:
        """Whether the code's file was taken for H or G, and why. Empty for other codes."""
        return operations.read_as(self._definition)

    @property
    def reed_solomon(self) -> ReedSolomon | None:
        """The field, roots and basis of a Reed-Solomon code. None for other codes."""
        return self._definition if isinstance(self._definition, ReedSolomon) else None

    @property
    def bch_roots(self) -> BchRoots | None:
        """The field and the designed number of errors of a BCH code. None for other codes."""
        return self._definition.roots if isinstance(self._definition, Cyclic) else None

    @cached_property
    def H(self) -> Bits:
        """The parity-check matrix: n-k independent rows, read-only."""
        return read_only(self.parity_check())

    @cached_property
    def G(self) -> Bits:
        """The generator matrix, read-only: a codeword is message @ G + offset, modulo 2."""
        return read_only(self.generator())

    @property
    def rate(self) -> float:
        """k/n: the share of a codeword that is message."""
        return self.k / self.n

    @cached_property
    def fingerprint(self) -> str:
        """A hex digest that two codes share if they map every message to the same codeword."""
        digest = hashlib.sha256(f"{self.n},{self.k};".encode())
        digest.update(np.packbits(np.asarray(self.offset, dtype=np.uint8)).tobytes())
        if len(self.message_positions) and self.n - self.k <= MAX_REDUNDANCY:
            # These fix the encoder without the k by n bits of G.
            digest.update(np.asarray(self.message_positions, dtype="<u4").tobytes())
            rows = integers_as_rows(reduced_basis(rows_as_integers(self.H)), self.n)
        else:
            rows = self.G
        digest.update(np.packbits(rows).tobytes())
        return digest.hexdigest()

    def encode(self, messages: ArrayLike) -> Bits:
        """Maps bits of shape [..., k] to uint8 codewords of shape [..., n]."""
        return map_words(self.encode_words, as_bits(messages, "messages"), "messages", self.k)

    def extract(self, codewords: ArrayLike) -> Bits:
        """The inverse of encode(): codewords of shape [..., n] to messages. Corrects nothing."""
        return map_words(
            self.extract_messages, as_bits(codewords, "codewords"), "codewords", self.n
        )

    def shortened(self, count: int) -> "Code":
        """The (n-count, k-count) code whose first `count` message bits are zero and not sent.

        A code that is not systematic gets a systematic encoder first.
        """
        return Code(operations.shortened(self._definition, count))

    def extended(self) -> "Code":
        """The (n+1, k) code with a last bit that makes the weight of every codeword even."""
        return Code(operations.extended(self._definition))

    def punctured(self, positions: ArrayLike) -> "Code":
        """The code that does not send these positions. They must not take message bits along."""
        return Code(operations.punctured(self._definition, positions))

    def repeated(self, times: int, positions: ArrayLike | None = None) -> "Code":
        """The word, and then times-1 copies of it, or of these positions only."""
        return Code(operations.repeated(self._definition, times, positions))

    def permuted(self, order: ArrayLike) -> "Code":
        """The code that sends word[order], where `order` has each position once."""
        return Code(operations.permuted(self._definition, order))

    def offset_by(self, word: int | ArrayLike) -> "Code":
        """The code that adds a fixed word: n bits, or a number whose lowest bit is sent last."""
        return Code(operations.offset(self._definition, word))

    def concatenated(self, inner: "Code | str | os.PathLike[str]") -> "Code":
        """The code that encodes each word again, by `inner`, in pieces of inner.k bits."""
        return Code(operations.concatenated(self._definition, define(inner)))

    def differential(self, start: int | None = None) -> "Code":
        """The code of the symbols that change at each one of the word, and stay at each zero.

        A receiver seldom knows the symbol before the block, or the polarity. So that symbol is sent
        first, and is one more message bit, the last: the code is (n+1, k+1). If it is known to be
        `start`, it is not sent, and the code is (n, k).
        """
        return Code(operations.differential(self._definition, start))

    def write_alist(self, path: str | os.PathLike[str], kind: str = "H") -> None:
        """Writes H, which defines the codewords, or G, which also fixes the encoder.

        gr-fec reads the file. An H that could pass for a G ends with a comment that says so.
        """
        if kind not in ("H", "G"):
            raise ValueError(f"kind must be 'H' or 'G', not {kind!r}")
        if np.any(self.offset):
            raise ValueError(f"an alist file cannot hold the constant that {self.name} adds")
        text = format_alist(self.G if kind == "G" else self.H, kind)
        Path(path).write_text(text, encoding="ascii")

    def __eq__(self, other: object) -> bool:
        """Whether both map every message to the same codeword, whatever their names."""
        return self.fingerprint == other.fingerprint if isinstance(other, Code) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._definition,)

    def __str__(self) -> str:
        """The name, which is also what Companion shows on a block."""
        return self.name

    def __repr__(self) -> str:
        return f"<Code {self.name}: n={self.n}, k={self.k}>"


def define(name: object) -> Definition:
    if isinstance(name, Code):
        return name._definition
    if isinstance(name, Definition):
        return name
    if isinstance(name, os.PathLike):
        return define_by_file(os.fsdecode(name))
    if not isinstance(name, str):
        given = type(name).__name__
        raise ValueError(f"a code is a name such as 'ebch(32,21)' or a file's path, not {given}")
    return define_by_name(name)


def map_words(function: Callable[[Bits], Bits], words: Bits, what: str, length: int) -> Bits:
    if words.shape[-1:] != (length,):
        raise ValueError(f"{what} must have shape [..., {length}], not {list(words.shape)}")
    mapped = function(words.reshape(-1, length))
    return mapped.reshape(words.shape[:-1] + mapped.shape[-1:])


def as_code(code: "Code | str | os.PathLike[str]") -> Code:
    """The code itself, or the one that a name or a path stands for."""
    return code if isinstance(code, Code) else Code(code)
