# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of the Radio Data System (IEC 62106), before differential coding."""

from ..definition import Definition
from ..encoder import Encoder
from ..limits import check_size

POLYNOMIAL = 0x5B9
OFFSET_WORDS = {"A": 0x0FC, "B": 0x198, "C": 0x168, "C'": 0x350, "D": 0x1B4, "E": 0x000}
#: A shell or a file's name may be easier without the apostrophe.
SPELLINGS = dict.fromkeys(("CP", "CPRIME", "C_PRIME", "C\u2019", "C\u2032"), "C'")


def rds(*offsets: str) -> Definition:
    """A (26,16) block for each offset word that is named, or one block with none."""
    block = Encoder.crc(16, POLYNOMIAL, distance=3)
    if offsets in ((), ("26", "16")):
        return block.define("rds")
    names = [SPELLINGS.get(name.upper(), name.upper()) for name in offsets]
    if not set(names) <= set(OFFSET_WORDS):
        raise ValueError(
            f"the offset words are {', '.join(OFFSET_WORDS)}: a block is rds(A), "
            "and a group rds(A,B,C,D)"
        )
    check_size(block.n * len(names), block.k * len(names))
    blocks = [block.plus(OFFSET_WORDS[name]) for name in names]
    return Encoder.side_by_side(blocks).define(f"rds({','.join(names)})")
