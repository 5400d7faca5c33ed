# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames of GOMspace's AX100 radio in its "ASM+Golay" mode, and of the U482C."""

from typing import Any

import numpy as np

from ..codes import Code
from .framers import bits_of, sync_bits, whitening_bytes
from .reed_solomon import RsDeframer
from .repair import unsigned

__all__ = ["Ax100Deframer", "ax100_bits"]

SYNC_WORD = 0x930B51DE
FRAME_CODE = "rs(255,223,0x187,112,11)"
# Each parity bit of the header is the sum of its twelve data bits under one of these masks.
PARITY_MASKS = (0x8ED, 0x1DB, 0x3B5, 0x769, 0xED1, 0xDA3, 0xB47, 0x68F, 0xD1D, 0xA3B, 0x477, 0xFFE)


def header_code() -> Code:
    """The Golay (24,12) code with its parity bits first."""
    parity = np.array(PARITY_MASKS) >> np.arange(11, -1, -1)[:, None] & 1
    return Code.from_generator(np.hstack([parity, np.eye(12, dtype=int)]), name="AX100 header")


def ax100_link(sync_word: Any, randomiser: bool, options: dict[str, Any]) -> dict[str, Any]:
    """The arguments of RsDeframer."""
    if isinstance(sync_word, int | np.integer):
        sync_word = unsigned(sync_word, "sync_word", 32).to_bytes(4, "big")
    if randomiser not in (True, False):
        raise ValueError(f"randomiser must be True or False, not {randomiser!r}")
    return {
        "sync_word": sync_word,
        "sync_errors": len(sync_bits(sync_word, False)) // 8,
        "length_code": header_code(),
        "length_field": range(4, 12),
        "whitening": "ccsds" if randomiser else None,
        "code": FRAME_CODE,
    } | options


def ax100_bits(data: bytes, sync_word: Any = SYNC_WORD, randomiser: bool = True) -> np.ndarray:
    """The bits of the AX100 frame that holds `data`, from its sync word on.

    `sync_word` and `randomiser` are as for Ax100Deframer.
    """
    link, code = ax100_link(sync_word, randomiser, {}), Code(FRAME_CODE)
    if not 0 < 8 * len(data) <= code.k:
        raise ValueError(f"a frame holds 1 to {code.k // 8} bytes of data, not {len(data)}")
    unused = code.k - 8 * len(data)
    body = code.encode(np.pad(bits_of(bytes(data), False), (unused, 0)))[unused:]
    header = link["length_code"].encode(len(body) // 8 >> np.arange(11, -1, -1) & 1)
    whitening = np.resize(bits_of(whitening_bytes(link["whitening"]), False) or [0], len(body))
    parts = sync_bits(link["sync_word"], False), header, body ^ whitening
    return np.concatenate(parts).astype(np.uint8)


class Ax100Deframer(RsDeframer):
    """Finds and decodes the frames of a GOMspace AX100 radio among soft symbols.

    `sync_word` is a number of 32 bits, or as for SyncFramer; the U482C's is 0xC3AA6655.
    `randomiser` says whether the frames are under CCSDS's randomiser. The options and the frames
    are those of RsDeframer, but sync_errors is one bit in eight.
    """

    def __init__(self, sync_word: Any = SYNC_WORD, randomiser: bool = True, **options: Any) -> None:
        super().__init__(**ax100_link(sync_word, randomiser, options))
