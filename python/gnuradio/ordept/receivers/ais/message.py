# SPDX-License-Identifier: GPL-3.0-or-later
"""An AIS message, and its !AIVDM sentences."""

import base64
import functools
import operator
import string
from dataclasses import dataclass

from ..frames import HeardFrame

# In bytes. The longest message fills five slots.
MIN_LENGTH, MAX_LENGTH = 5, 133
# The lengths of each type of message. One that is not listed may have any.
LENGTHS = dict.fromkeys((1, 2, 3, 4, 9, 11, 18, 22, 28), range(21, 22)) | {
    5: range(53, 55),
    7: range(9, 22),
    10: range(9, 10),
    13: range(9, 22),
    15: range(11, 22),
    16: range(12, 22),
    19: range(39, 40),
    20: range(9, 22),
    21: range(34, 46),
    23: range(20, 22),
    24: range(20, 22),
    25: range(5, 22),
    27: range(12, 22),
}
LAST_TYPE = 28
# NMEA allows a sentence 82 characters.
LETTERS_IN_A_SENTENCE = 60
# A letter holds six bits, as in Base64, but from another alphabet.
FROM_BASE64 = bytes.maketrans(
    (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode(),
    bytes([*range(48, 88), *range(96, 120)]),
)


@dataclass(frozen=True)
class AisMessage(HeardFrame):
    """Its text is its sentences, a line each.

    `data` is the message without its FCS, `time` its start in seconds, and `channel` "A" to "D".
    `sequence`, from 0 to 9, ties the sentences of a long message together. `corrected_bits`,
    `false_accept` and `snr` are as in hdlc_deframer's metadata.
    """

    snr: float = 0.0
    channel: str = "A"
    sequence: int = 0

    @property
    def type(self) -> int:
        """The message's number in ITU-R M.1371."""
        return self.data[0] >> 2

    @property
    def mmsi(self) -> int:
        """The sender's identity."""
        return int.from_bytes(self.data[1:5], "big") >> 2

    @property
    def is_well_formed(self) -> bool:
        """Whether the type is known, and the length suits it."""
        lengths = LENGTHS.get(self.type, range(MIN_LENGTH, MAX_LENGTH + 1))
        return 1 <= self.type <= LAST_TYPE and len(self.data) in lengths

    @property
    def is_long(self) -> bool:
        """Whether it takes several sentences."""
        return 8 * len(self.data) > 6 * LETTERS_IN_A_SENTENCE

    @property
    def sentences(self) -> list[str]:
        """The !AIVDM sentences, with their checksums."""
        fill_bits = -8 * len(self.data) % 6
        letters = base64.b64encode(self.data).translate(FROM_BASE64, b"=").decode()
        starts = range(0, len(letters), LETTERS_IN_A_SENTENCE)
        sequence = self.sequence if len(starts) > 1 else ""
        sentences = []
        for number, start in enumerate(starts, 1):
            part = letters[start : start + LETTERS_IN_A_SENTENCE]
            fill = fill_bits if number == len(starts) else 0
            body = f"AIVDM,{len(starts)},{number},{sequence},{self.channel},{part},{fill}"
            sentences.append(f"!{body}*{functools.reduce(operator.xor, body.encode()):02X}")
        return sentences

    def __str__(self) -> str:
        return "\n".join(self.sentences)

    def to_json(self) -> str:
        """One line, with the data in hexadecimal."""
        return self._json_with(
            type=self.type,
            mmsi=self.mmsi,
            channel=self.channel,
            sentences=self.sentences,
            snr=round(self.snr, 1),
        )
