# SPDX-License-Identifier: GPL-3.0-or-later
"""An encoder as a matrix, and the few steps from which operations and standards are put together.

Unlike a code, an encoder has no limits and no tables, so the steps on the way to a code are cheap.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .bits import Bits, Span, integers_as_rows, powers_of_x, rows_as_integers
from .definition import Matrix, define_by_generator
from .limits import check_dimension


def bits_of(numbers: Sequence[int], width: int) -> Bits:
    """A row for each number, with its highest bit first."""
    return integers_as_rows(numbers, width)[:, ::-1]


def multiply_matrices(left: Bits, right: Bits) -> Bits:
    """The product modulo 2. It is quick for a sparse `left`, such as a long systematic G."""
    packed = np.packbits(right, axis=1)
    sums = [np.bitwise_xor.reduce(packed[row != 0], axis=0) for row in left]
    return np.unpackbits(np.array(sums), axis=1, count=right.shape[1])


@dataclass(frozen=True, eq=False)
class Encoder:
    """Maps a message to message @ generator + offset, modulo 2."""

    generator: Bits
    offset: Bits
    distance: int = 1  # A proven lower bound

    @classmethod
    def linear(cls, generator: Bits, distance: int = 1) -> "Encoder":
        return cls(generator, np.zeros(generator.shape[1], np.uint8), distance)

    @classmethod
    def systematic(cls, parities: Bits, distance: int = 1) -> "Encoder":
        """The message, and then its product with `parities`."""
        return cls.linear(np.hstack([np.eye(len(parities), dtype=np.uint8), parities]), distance)

    @classmethod
    def crc(cls, k: int, polynomial: int, distance: int = 1) -> "Encoder":
        """The message and its remainder, highest powers first. The polynomial has its top term."""
        width = polynomial.bit_length() - 1
        remainders = powers_of_x(polynomial, width + k)[width:]
        return cls.systematic(bits_of(remainders[::-1], width), distance)

    @classmethod
    def of(cls, code: Any) -> "Encoder":
        """The encoder of a code that has been built."""
        return cls(code.generator(), code.offset, code.distance)

    @classmethod
    def side_by_side(cls, parts: Sequence["Encoder"]) -> "Encoder":
        """Each part encodes its own piece of the message, and their words follow one another."""
        offset = np.concatenate([part.offset for part in parts])
        generator = np.zeros((sum(part.k for part in parts), len(offset)), np.uint8)
        row = column = 0
        for part in parts:
            generator[row : row + part.k, column : column + part.n] = part.generator
            row, column = row + part.k, column + part.n
        return cls(generator, offset, min(part.distance for part in parts))

    @property
    def k(self) -> int:
        return len(self.generator)

    @property
    def n(self) -> int:
        return len(self.offset)

    def sending(self, positions: ArrayLike) -> "Encoder":
        """Sends these positions, in this order: it punctures, permutes and repeats."""
        sent = np.asarray(positions, dtype=np.intp)
        # At worst, a lightest word lies on the positions that are sent least often.
        times = np.bincount(sent, minlength=self.n)[self.generator.any(axis=0)]
        distance = max(int(np.sort(times)[: self.distance].sum()), 1)
        return Encoder(self.generator.take(sent, axis=1), self.offset[sent], distance)

    def taking(self, message_bits: ArrayLike | slice) -> "Encoder":
        """Takes only these message bits, in this order. The others are zero."""
        return replace(self, generator=self.generator[message_bits])  # type: ignore[index]

    def padded(self, before: int, after: int) -> "Encoder":
        """Sends so many zeros before and after the word."""
        generator = np.pad(self.generator, [(0, 0), (before, after)])
        return Encoder(generator, np.pad(self.offset, (before, after)), self.distance)

    def plus(self, word: int) -> "Encoder":
        """Adds a fixed word, whose lowest bit falls on the last position."""
        return replace(self, offset=self.offset ^ bits_of([word], self.n)[0])

    def then(self, inner: "Encoder") -> "Encoder":
        """Makes each word the message of `inner`."""
        rows = multiply_matrices(np.vstack([self.generator, self.offset]), inner.generator)
        return Encoder(rows[:-1], rows[-1] ^ inner.offset, inner.distance)

    def define(self, name: str) -> Matrix:
        """Refuses an encoder that is not one to one, since the core would drop message bits."""
        # Reversed, the rows of a systematic generator need no elimination.
        lost = self.k - sum(map(Span().add, rows_as_integers(self.generator[:, ::-1])))
        if lost:
            raise ValueError(
                f"this loses {lost} of the {self.k} message bits: "
                "different messages would be sent as the same word"
            )
        check_dimension(self.n, self.k)
        return define_by_generator(name, self.generator, self.distance, self.offset)
