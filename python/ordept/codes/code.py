# SPDX-License-Identifier: GPL-3.0-or-later
"""The code object that every encoder, decoder and block takes."""

import hashlib
import os
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..native import native
from .bits import Bits, as_bits, integers_as_rows, read_only, reduced_basis, rows_as_integers
from .definition import Definition, define_by_matrix
from .names import define_by_name


class Code(native.Code):
    """An immutable binary block code, such as Code("ebch(256,239)").

    It has n, k, name, H, G, distance (a lower bound unless distance_is_exact), is_even, offset
    (the codeword of the zero message) and message_positions (empty if it is not systematic).
    """

    def __init__(self, name: "str | os.PathLike[str] | Code | Definition") -> None:
        if isinstance(name, Code):
            definition = name._definition
        elif isinstance(name, Definition):
            definition = name
        elif isinstance(name, str):
            try:
                definition = define_by_name(name)
            except ValueError as error:
                raise ValueError(f"{name!r}: {error}") from None
        else:
            raise ValueError(f"a code is a name such as 'ebch(32,21)' or a path, not {name!r}")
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
        return self.k / self.n

    @cached_property
    def fingerprint(self) -> str:
        """A hex digest that two codes share if they map every message to the same codeword."""
        digest = hashlib.sha256(f"{self.n},{self.k};".encode())
        digest.update(np.packbits(np.asarray(self.offset, dtype=np.uint8)).tobytes())
        if len(self.message_positions):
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

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._definition,)

    def __repr__(self) -> str:
        return f"<Code {self.name}: n={self.n}, k={self.k}>"


def map_words(function: Callable[[Bits], Bits], words: Bits, what: str, length: int) -> Bits:
    if words.shape[-1:] != (length,):
        raise ValueError(f"{what} must have shape [..., {length}], not {list(words.shape)}")
    mapped = function(words.reshape(-1, length))
    return mapped.reshape(words.shape[:-1] + mapped.shape[-1:])


def as_code(code: "Code | str | os.PathLike[str]") -> Code:
    """The code itself, or the one that a name or a path stands for."""
    return code if isinstance(code, Code) else Code(code)
