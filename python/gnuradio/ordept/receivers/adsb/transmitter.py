# SPDX-License-Identifier: GPL-3.0-or-later
"""Generates extended squitters, for trying a receiver with no radio."""

from collections.abc import Iterable

import numpy as np
from ordept.codes import Code

from .protocol import FRAME_SLOTS, PREAMBLE_SLOTS, PULSE_SLOTS, SLOT_RATE

PAYLOAD_BYTES = 11
GAP_SLOTS = 160


def adsb_iq(payloads: Iterable[bytes], sample_rate: float = SLOT_RATE) -> np.ndarray:
    """Pulses of height 1 for frames given by their first 11 bytes, one every 200 µs."""
    code = Code.from_crc("CRC-24/MODE-S", PAYLOAD_BYTES)
    slots = [np.zeros(GAP_SLOTS)]
    for payload in payloads:
        bits = code.encode(np.unpackbits(np.frombuffer(payload, np.uint8)))
        frame = np.zeros(FRAME_SLOTS + GAP_SLOTS)
        frame[list(PULSE_SLOTS)] = 1
        frame[PREAMBLE_SLOTS:FRAME_SLOTS] = np.stack([bits, 1 - bits], axis=1).ravel()
        slots.append(frame)
    area = np.cumsum(np.concatenate([[0], *slots]))
    step = SLOT_RATE / sample_rate
    edges = step * np.arange(int((len(area) - 1) / step) + 1)
    return (np.diff(np.interp(edges, np.arange(len(area)), area)) / step).astype(np.complex64)
