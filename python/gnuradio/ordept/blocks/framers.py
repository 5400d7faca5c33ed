# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that turn a stream of soft symbols into PDUs."""

from typing import Any

from ordept.packets.framers import hdlc_settings, sync_format

from ..native import native

__all__ = ["hdlc_deframer", "packet_framer"]


class hdlc_deframer(native.hdlc_deframer):
    """Soft channel symbols in; HDLC frames, repaired and without their FCS, as PDUs on "out".

    `g3ruh` and the options are those of HdlcDeframer.

    The metadata has "corrected_bits", "false_accept" (the least bound that accepts the frame),
    "snr" in dB, and "offset", the number of symbols before the frame.
    """

    def __init__(self, g3ruh: bool = False, **options: Any) -> None:
        super().__init__(hdlc_settings(g3ruh, **options))


class packet_framer(native.packet_framer):
    """Soft symbols in; the soft bits that follow each sync word as PDUs on "out".

    `sync_word`, `length` and the options are those of SyncFramer.

    False packets come too, for crc_repair or pdu_decoder to drop. The metadata has "correlation"
    (negative if the packet came inverted), "length_flips" and "offset". The framer waits while
    such a block is behind, so that PDUs do not pile up.
    """

    def __init__(self, sync_word: Any, length: int | None = None, **options: Any) -> None:
        super().__init__(sync_format(sync_word, length, **options))
