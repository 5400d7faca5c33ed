# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that repairs PDUs by their CRC."""

from typing import Any

from ordept.packets.repair import native_arguments

from ..native import native

__all__ = ["crc_repair"]


class crc_repair(native.crc_repair):
    """Stands where digital.crc_check stands, but takes PDUs of soft bits and repairs them.

    The positional arguments and the ports "in", "ok" and "fail" are those of digital.crc_check.
    A catalogue name may stand for the first seven, as in crc_repair("CRC-32", discard_crc=True).
    PacketRepairer takes the same arguments, and its help lists them all.
    """

    def __init__(self, *packet_format: Any, **options: Any) -> None:
        super().__init__(*native_arguments(*packet_format, **options))
