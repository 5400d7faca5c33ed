# SPDX-License-Identifier: GPL-3.0-or-later
"""A frame of GOMspace's AX100 radio."""

from dataclasses import dataclass

from .frames import HeardFrame, kiss_frame


@dataclass(frozen=True)
class Ax100Frame(HeardFrame):
    """Its text is its `data` in hexadecimal, as gr-satellites' deframer gives it.

    `time` is the data's start in seconds, and `baud` its rate. `corrected_bits`, `corrected_bytes`
    and `false_accept` are as in ax100_deframer's metadata.
    """

    corrected_bytes: int = 0
    baud: int = 9600

    def __str__(self) -> str:
        return self.data.hex()

    def to_json(self) -> str:
        """One line, with the data in hexadecimal."""
        return self._json_with(baud=self.baud, corrected_bytes=self.corrected_bytes)

    def to_kiss(self) -> bytes:
        """As a KISS data frame for port 0."""
        return kiss_frame(self.data)
