# SPDX-License-Identifier: GPL-3.0-or-later
"""Generates AX.25 audio, for trying a receiver with no radio."""

import re
from collections.abc import Iterable

import numpy as np
from ordept.packets.repair import crc_parameters

from ..modems.afsk import MARK, SPACE
from .frame import LAST_ADDRESS, UI, WAS_REPEATED

AFSK_BAUD = 1200
FLAG = "01111110"
LEADING_FLAGS = 16
NO_PROTOCOL = 0xF0
RESERVED_BITS = 0x60


def address_bytes(text: str) -> bytes:
    match = re.fullmatch(r"([A-Z0-9]{1,6})(?:-(1[0-5]|\d))?(\*?)", text)
    if not match:
        raise ValueError(f"{text!r} is no callsign, such as N0CALL-7")
    last = RESERVED_BITS | int(match[2] or 0) << 1 | (WAS_REPEATED if match[3] else 0)
    return bytes([*(ord(letter) << 1 for letter in match[1].ljust(6)), last])


def ui_frame(line: str) -> bytes:
    header, _, text = line.partition(":")
    source, _, route = header.partition(">")
    destination, *path = route.split(",")
    frame = bytearray().join(map(address_bytes, [destination, source, *path]))
    frame[-1] |= LAST_ADDRESS
    return bytes([*frame, UI, NO_PROTOCOL]) + text.encode()


def stuffed_bits(frame: bytes) -> str:
    from gnuradio import digital

    fcs = digital.crc(*crc_parameters("CRC-16/IBM-SDLC")[:6]).compute(list(frame))
    bits = "".join(f"{byte:08b}"[::-1] for byte in frame + fcs.to_bytes(2, "little"))
    return bits.replace("11111", "111110")


def ax25_audio(frames: Iterable[str | bytes], sample_rate: float, baud: int = 1200) -> np.ndarray:
    """One burst as an FM discriminator gives it: AFSK at 1200 baud, and G3RUH at any other rate.

    A frame is its bytes, or a monitor line.
    """
    if not 0 < baud < np.inf:
        raise ValueError(f"the baud rate must be above 0, not {baud!r}")
    bodies = [stuffed_bits(ui_frame(f) if isinstance(f, str) else f) for f in frames]
    bits = list(map(int, FLAG * LEADING_FLAGS + (2 * FLAG).join([*bodies, FLAG])))
    if baud != AFSK_BAUD:
        for index in range(17, len(bits)):
            bits[index] ^= bits[index - 12] ^ bits[index - 17]
    levels = np.cumprod(2 * np.array(bits) - 1)
    symbol = np.arange(int(len(levels) * sample_rate / baud)) * baud / sample_rate
    audio = levels[symbol.astype(int)]
    if baud == AFSK_BAUD:
        audio = np.sin(2 * np.pi * np.cumsum(np.where(audio > 0, MARK, SPACE)) / sample_rate)
    return audio.astype(np.float32)
