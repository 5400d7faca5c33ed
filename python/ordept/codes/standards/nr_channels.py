# SPDX-License-Identifier: GPL-3.0-or-later
"""5G NR's control and broadcast channels, by 3GPP TS 38.212. A payload bits are sent as E bits.

Each word ends where that standard does, before the scrambling and modulation of TS 38.211.
"""

import numpy as np

from ..bits import remainder
from ..definition import Definition
from ..encoder import Encoder, bits_of
from ..kronecker import CRC11_POLYNOMIAL
from ..limits import check_dimension, check_length
from .nr_block import BASIS_SEQUENCES, LENGTH
from .nr_polar import channel_order, input_order, polar_encoder

CRC6_POLYNOMIAL = 0x61
CRC24C_POLYNOMIAL = 0x1B2B117
MOST_UPLINK_PAYLOAD_BITS = 1706
MOST_BITS_OF_A_POLAR_BLOCK = 8192
#: The codes for one and two bits with BPSK or QPSK, by section 5.3.3. The first repeats its bit,
#: and the second its two bits and their sum.
SMALLEST_CODES = {1: bits_of([0b1], 1), 2: bits_of([0b101, 0b011], 3)}


def check_polar_block(E: int) -> None:
    if E > MOST_BITS_OF_A_POLAR_BLOCK:
        raise ValueError(f"5G sends a polar block as at most {MOST_BITS_OF_A_POLAR_BLOCK} bits")


def small_block(E: int, A: int) -> Encoder:
    code = Encoder.linear(SMALLEST_CODES.get(A, bits_of(BASIS_SEQUENCES[:A], LENGTH)))
    return code.sending(np.arange(E) % code.n)


def uplink_block(E: int, A: int) -> Encoder:
    check_polar_block(E)
    polynomial, parity_checks = (CRC6_POLYNOMIAL, 3) if A < 20 else (CRC11_POLYNOMIAL, 0)
    crc = Encoder.crc(A, polynomial)
    return crc.then(polar_encoder(E, crc.n, 1024, parity_checks)).sending(channel_order(E))


def pucch(E: int, A: int) -> Definition:
    """Uplink control information, by sections 6.3.1.2 to 6.3.1.5."""
    check_length(E)
    check_dimension(E, A)
    if A > MOST_UPLINK_PAYLOAD_BITS:
        raise ValueError(f"the payload has at most {MOST_UPLINK_PAYLOAD_BITS} bits")
    if len(BASIS_SEQUENCES) >= A:
        encoder = small_block(E, A)
    elif A >= 1013 or (A >= 360 and E >= 1088):
        # There are two segments. A zero goes before an odd payload, and another ends an odd E.
        segments = Encoder.side_by_side([uplink_block(E // 2, (A + 1) // 2)] * 2)
        encoder = segments.taking(slice(A % 2, None)).padded(0, E % 2)
    else:
        encoder = uplink_block(E, A)
    return encoder.define(f"pucch({E},{A})")


def downlink(E: int, A: int, crc_mask: int = 0) -> Encoder:
    crc = Encoder.crc(A, CRC24C_POLYNOMIAL).plus(crc_mask)
    return crc.sending(input_order(crc.n)).then(polar_encoder(E, crc.n, 512))


def pdcch(E: int, A: int, rnti: int = 0) -> Definition:
    """Downlink control information, by sections 7.3.2 to 7.3.4."""
    if not 12 <= A <= 140:
        raise ValueError("the payload has 12 to 140 bits; 5G pads a shorter one with zeros to 12")
    if rnti >> 16:
        raise ValueError(f"an RNTI has 16 bits, and {rnti:#x} has more")
    check_polar_block(E)
    check_dimension(E, A)
    # The CRC is that of the payload with 24 ones before it.
    mask = remainder(0xFFFFFF << A + 24, CRC24C_POLYNOMIAL) ^ rnti
    return downlink(E, A, mask).define(f"pdcch({E},{A},{rnti:#x})" if rnti else f"pdcch({E},{A})")


def pbch() -> Definition:
    """Sections 7.1.3 to 7.1.5. The message is the payload as the scrambling of 7.1.2 leaves it."""
    return downlink(864, 32).define("pbch")
