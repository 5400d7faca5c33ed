# SPDX-License-Identifier: GPL-3.0-or-later
"""From the soft symbols of AIS bursts to messages."""

from typing import NamedTuple

import numpy as np
from ordept.native import native
from ordept.packets.framers import HdlcDeframer

from ..frames import LEAST_SIGNAL_SNR
from .gmsk import BAUD
from .message import MAX_LENGTH, MIN_LENGTH, AisMessage

PREAMBLE_SYMBOLS: int = native.ais.PREAMBLE_SYMBOLS


class Bursts(NamedTuple):
    symbols: np.ndarray  # A row for each burst, from its preamble on
    coherent: bool  # Whether the symbols need one more differential decoding
    times: np.ndarray  # Of each row's start, in symbols


def check_bound(bound: float) -> None:
    """Refuses a bad bound at once, and not in a flowgraph's thread."""
    HdlcDeframer(max_false_accept=bound)


def messages_in(bursts: Bursts, channel: str = "A", bound: float = 0) -> list[AisMessage]:
    """Repairs within the false-accept `bound`."""
    deframer = HdlcDeframer(
        differential=bursts.coherent,
        min_length=MIN_LENGTH,
        max_length=MAX_LENGTH,
        max_false_accept=bound,
    )
    length, messages = bursts.symbols.shape[1], []
    for frame in deframer.push(bursts.symbols.ravel(), flush=True):
        # A row may begin within its flag, and the end of the row before then completes that.
        row = (frame.offset + 4 * len(frame.data)) // length
        offset = frame.offset - row * length
        time = float(bursts.times[row] + offset) / BAUD
        message = AisMessage(
            frame.data, time, frame.corrected_bits, frame.false_accept, frame.snr, channel
        )
        # An unknown type or length is more often chance, so it needs other evidence.
        is_plain = message.corrected_bits == 0 and message.snr >= LEAST_SIGNAL_SNR
        if message.is_well_formed or (is_plain and abs(offset - PREAMBLE_SYMBOLS) <= 2):
            messages.append(message)
    return messages
