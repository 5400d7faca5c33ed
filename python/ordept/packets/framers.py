# SPDX-License-Identifier: GPL-3.0-or-later
"""From a stream of soft symbols to packets: HDLC frames, and packets behind a sync word."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..codes import Code, as_code
from ..codes.crc import whole_number
from ..native import native
from .repair import number_or_auto, unsigned

__all__ = ["HdlcDeframer", "SyncFramer"]

# Each sequence starts with ones. After those, a bit is the sum of the bits this far before it.
# The flag says that each byte of the sequence is filled from its lowest bit.
WHITENINGS = {
    "pn9": ((4, 9), True),  # Texas Instruments' CC11xx and others: FF E1 1D 9A
    "semtech": ((4, 9), False),  # The same bits, as Semtech's SX12xx sends them: FF 87 B8 59
    "ccsds": ((1, 3, 5, 8), False),  # FF 48 0E C0
}


def named_whitening(name: str) -> bytes:
    if name.lower() not in WHITENINGS:
        raise ValueError(
            f"whitening must be bytes, or one of {', '.join(WHITENINGS)}: not {name!r}"
        )
    delays, lowest_first = WHITENINGS[name.lower()]
    bits = [1] * max(delays)
    # The bytes repeat after as many as the period has bits.
    while len(bits) < 8 * (2 ** max(delays) - 1):
        bits.append(sum(bits[-delay] for delay in delays) % 2)
    return np.packbits(bits, bitorder="little" if lowest_first else "big").tobytes()


def bits_of(data: bytes, lsb_first: bool) -> list[int]:
    values = np.frombuffer(data, np.uint8)
    bits = np.unpackbits(values, bitorder="little" if lsb_first else "big")
    return cast(list[int], bits.tolist())


def whitening_bytes(whitening: Any) -> bytes:
    if isinstance(whitening, str):
        return named_whitening(whitening) if whitening else b""
    if whitening is not None and not isinstance(whitening, Iterable):
        raise ValueError(f"whitening must be bytes or a name, not {whitening!r}")
    values = () if whitening is None else whitening
    return bytes(unsigned(value, "a byte of the whitening", 8) for value in values)


def sync_bits(sync_word: Any, lsb_first: bool) -> list[int]:
    if isinstance(sync_word, bytes | bytearray):
        return bits_of(bytes(sync_word), lsb_first)
    if isinstance(sync_word, Iterable):
        digits = [str(bit) for bit in sync_word if bit not in (" ", "_")]
        if set(digits) <= {"0", "1"}:
            return list(map(int, digits))
    raise ValueError(f"the sync word must be bytes, or bits such as '00101101': not {sync_word!r}")


def sync_format(
    sync_word: str | bytes | Iterable[int],
    length: int | None = None,
    *,
    bits: int | None = None,
    length_field: Iterable[int] | None = None,
    length_add: int = 0,
    min_length: int = 1,
    max_length: int = 2048,
    whitening: bytes | str | None = None,
    lsb_first: bool = False,
    threshold: float | str = "auto",
    either_polarity: bool = True,
    length_code: Code | str | None = None,
    sync_errors: int = 0,
) -> Any:
    if sum(way is not None for way in (length, bits, length_field)) != 1:
        raise ValueError("give exactly one of length, bits and length_field")
    if length_field is not None and not isinstance(length_field, Iterable):
        raise ValueError("length_field must list the field's bits, as range(8) for the first byte")
    if abs(whole_number(length_add, "length_add")) > 1 << 16:
        raise ValueError(f"length_add is too far from 0: {length_add}")
    if length_code is not None and length_field is None:
        raise ValueError("length_code needs length_field: which of its message bits are the length")
    # In a packet, places count from each byte's highest bit, whichever is sent first.
    reflection = 7 if lsb_first and length_code is None else 0
    places = () if length_field is None else length_field
    return native.SyncFormat(
        sync_bits(sync_word, lsb_first),
        bits_of(whitening_bytes(whitening), lsb_first),
        8 * unsigned(length or 0, "length", 32) + unsigned(bits or 0, "bits", 32),
        [unsigned(place, "length_field", 32) ^ reflection for place in places],
        length_add,
        unsigned(min_length, "min_length", 32),
        unsigned(max_length, "max_length", 32),
        number_or_auto(threshold, "threshold"),
        bool(either_polarity),
        None if length_code is None else as_code(length_code),
        unsigned(sync_errors, "sync_errors", 32),
    )


def hdlc_settings(
    g3ruh: bool = False,
    *,
    nrzi: bool = True,
    differential: bool = False,
    min_length: int = 15,
    max_length: int = 10000,
    check_callsigns: bool = False,
    max_false_accept: float = 0.01,
    llr_scale: float | str = "auto",
) -> Any:
    return native.HdlcSettings(
        bool(nrzi),
        bool(g3ruh),
        bool(differential),
        unsigned(min_length, "min_length", 32),
        unsigned(max_length, "max_length", 32),
        bool(check_callsigns),
        float(max_false_accept),
        number_or_auto(llr_scale, "llr_scale"),
    )


def soft_symbols(symbols: ArrayLike) -> np.ndarray:
    symbols = np.asarray(symbols)
    if symbols.ndim != 1 or symbols.dtype.kind not in "fi":
        raise ValueError(
            f"symbols must be a row of signed real values, not {symbols.dtype} {symbols.shape}"
        )
    return symbols


class HdlcDeframer:
    """Finds HDLC frames among soft channel symbols, and repairs them.

    HdlcDeframer(g3ruh=False, *, nrzi=True, differential=False, min_length=15, max_length=10000,
                 check_callsigns=False, max_false_accept=0.01, llr_scale="auto")

    It stands for the slicer, the NRZI decoder, the descrambler and the deframer of an AX.25 or AIS
    receiver. `g3ruh` and `nrzi` name the line code, and `differential` undoes one more differential
    coding, which a coherent MSK demodulator leaves. Lengths count bytes without the FCS.
    `check_callsigns` drops frames that do not begin with two regular callsigns.
    `max_false_accept` and `llr_scale` are as for PacketRepairer, but a bound of 0 turns repair off.

    A frame has its bytes without the FCS as `data`, and `corrected_bits`, `false_accept` (the least
    bound that accepts it), `snr` in dB, and `offset`, the number of symbols before it.
    """

    def __init__(self, g3ruh: bool = False, **options: Any) -> None:
        self._native = native.HdlcDeframer(hdlc_settings(g3ruh, **options))

    def push(self, symbols: ArrayLike, *, flush: bool = False) -> list:
        """The frames that the next symbols complete.

        A frame whose closing flag is damaged waits for the next flag, or for `flush`.
        """
        frames = self._native.push(soft_symbols(symbols))
        return frames + self._native.flush() if flush else frames


class SyncFramer:
    """Finds the packets that follow a sync word among soft symbols.

    SyncFramer(sync_word, length=None, *, bits=None, length_field=None, length_add=0,
               min_length=1, max_length=2048, whitening=None, lsb_first=False,
               threshold="auto", either_polarity=True, length_code=None, sync_errors=0)

    `sync_word` is bytes, or bits such as "00101101", and is found where the symbols' correlation
    with it reaches `threshold`, or where at most `sync_errors` signs are wrong. A packet has
    `length` bytes, or `bits` bits, or as many bytes as its length field says plus `length_add`.
    `length_field` lists that field's bits, highest first: range(8) is the first byte. `whitening`
    is bytes, "pn9", "semtech" or "ccsds". With `lsb_first`, each byte is sent from its lowest bit.

    With `length_code`, a Code or its name, a header follows the sync word: one codeword, which is
    not whitened. `length_field` then lists bits of its message. The packet, its length and its
    whitening begin after the header.

    False packets come too, for a CRC or a decoder to drop. A packet has its soft bits as `soft`,
    and `correlation` (negative if it came inverted), `length_flips` and `offset`.
    """

    def __init__(self, sync_word: Any, length: int | None = None, **options: Any) -> None:
        self._native = native.SyncFramer(sync_format(sync_word, length, **options))

    def push(self, symbols: ArrayLike) -> list:
        """The packets that the next symbols complete."""
        return self._native.push(soft_symbols(symbols))
