# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that decode Reed-Solomon frames, from PDUs or from a stream."""

from typing import Any

from ordept import Code
from ordept.packets.ax100 import SYNC_WORD, ax100_link
from ordept.packets.reed_solomon import CCSDS_CODE, rs_arguments, rs_link

from ..native import native

__all__ = ["ax100_deframer", "rs_deframer", "rs_repair"]


class rs_repair(native.rs_repair):
    """Stands where gr-satellites' decode_rs stands, but also takes PDUs of soft bits.

    `code`, `interleaving` and the options are those of RsRepairer.

    PDUs of float32 or int8 soft bits, or of bytes, come in on "in". The data leaves on "out", and
    the metadata gains "corrected_bits", "corrected_bytes" and "false_accept". A frame that cannot
    be repaired, or a malformed PDU, goes to "fail".
    """

    def __init__(self, code: Code | str = CCSDS_CODE, interleaving: int = 1, **options: Any):
        super().__init__(*rs_arguments(code, interleaving, **options))


class rs_deframer(native.rs_deframer):
    """Soft symbols in; the data of each Reed-Solomon frame behind a sync word as a PDU on "out".

    `sync_word`, `length` and the options are those of RsDeframer.

    The metadata has "corrected_bits", "corrected_bytes", "false_accept", "correlation" (negative
    if the frame came inverted) and "offset".
    """

    def __init__(self, sync_word: Any, length: int | None = None, **options: Any) -> None:
        super().__init__(rs_link(sync_word, length, **options))


class ax100_deframer(rs_deframer):
    """Soft symbols in; the data of each GOMspace AX100 frame as a PDU on "out".

    It stands where gr-satellites' ax100_deframer stands in its ASM mode. `sync_word`, `randomiser`
    and the options are those of Ax100Deframer, and the metadata is that of rs_deframer.
    """

    def __init__(self, sync_word: Any = SYNC_WORD, randomiser: bool = True, **options: Any) -> None:
        super().__init__(**ax100_link(sync_word, randomiser, options))
