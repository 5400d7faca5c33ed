# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks before and after crc_repair in an ADS-B receiver."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pmt
from gnuradio import blocks, filter, gr

from ..flowgraph import BUFFER_ITEMS
from ..source import MAX_SAMPLE_RATE
from .candidates import LEVEL_RATE, PHASES, select_starts
from .protocol import DOWNLINK_FORMATS, FORMAT_BITS, FRAME_BITS, FRAME_SLOTS, SLOT_RATE

IN_PORT, CANDIDATES_PORT, FRAMES_PORT = map(pmt.intern, ("in", "candidates", "frames"))
TIME_KEY = pmt.intern("time")
# Small enough for the work on one step to stay in the cache.
STEP_LEVELS = 1 << 17
# The filter before the search, in Hz.
MAX_CUTOFF = 1.3e6
TRANSITIONS = (0.15e6, 1e6)
MAX_DECIMATION = 1000
# Thousands of candidates a second are noise, so a repaired frame that names a new aircraft must
# meet a stricter bound than one from an aircraft that was just heard.
NEW_ADDRESS_FALSE_ACCEPT = 1e-6
ADDRESS_MEMORY_SECONDS = 60
MAX_ADDRESSES = 4096
SAME_TRANSMISSION = FRAME_SLOTS / SLOT_RATE / 2  # In seconds


@dataclass(frozen=True)
class Frame:
    data: bytes
    time: float  # Of the preamble, in seconds from the start of the input
    corrected_bits: int

    @property
    def downlink_format(self) -> int:
        return self.data[0] >> (8 - FORMAT_BITS)

    @property
    def address(self) -> int:
        return int.from_bytes(self.data[1:4], "big")

    def __str__(self) -> str:
        """As dump1090 --raw prints it."""
        return f"*{self.data.hex()};"


class PreambleSearch(gr.basic_block):
    FRAME_LEVELS = PHASES * FRAME_SLOTS

    def __init__(self, start_time: float) -> None:
        gr.basic_block.__init__(self, "adsb_search", [np.float32], None)
        self.message_port_register_out(CANDIDATES_PORT)
        self._start_time = start_time

    def forecast(self, _output_items: int, _ports: int) -> list[int]:
        return [self.FRAME_LEVELS + 1]

    def general_work(self, inputs: list[np.ndarray], _outputs: list[np.ndarray]) -> int:
        levels = inputs[0][: STEP_LEVELS + self.FRAME_LEVELS]
        count = len(levels) - self.FRAME_LEVELS
        with np.errstate(over="ignore", invalid="ignore"):
            starts, soft = select_starts(levels, count)
        times = self._start_time + (self.nitems_read(0) + starts) / LEVEL_RATE
        for time, bits in zip(times.tolist(), soft.tolist(), strict=True):
            metadata = pmt.dict_add(pmt.make_dict(), TIME_KEY, pmt.from_double(time))
            pdu = pmt.cons(metadata, pmt.init_f32vector(FRAME_BITS, bits))
            self.message_port_pub(CANDIDATES_PORT, pdu)
        self.consume(0, count)
        return 0


class adsb_demod(gr.hier_block2):
    """IQ in; on the port "candidates", PDUs of 112 soft bits with their "time" in seconds."""

    def __init__(self, sample_rate: float) -> None:
        if not SLOT_RATE <= sample_rate <= MAX_SAMPLE_RATE:
            raise ValueError(
                f"ADS-B needs a sample rate of 2 MHz to 200 MHz, not {sample_rate:g} Hz"
            )
        gr.hier_block2.__init__(
            self,
            "adsb_demod",
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
            gr.io_signature(0, 0, 0),
        )
        # Interpolating IQ, not magnitudes, is what saves the frames that fall between samples.
        ratio = Fraction(LEVEL_RATE / sample_rate).limit_denominator(MAX_DECIMATION)
        filter_rate = ratio.numerator * sample_rate
        cutoff = min(sample_rate / 2, MAX_CUTOFF)
        # Only a low rate, with its images close by, needs a long filter.
        transition = np.clip(sample_rate - 2 * cutoff, *TRANSITIONS)
        taps = filter.firdes.low_pass(ratio.numerator, filter_rate, cutoff, transition)
        resampler = filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps)
        # The resampler uses up half its length, which would cost a frame at the very start.
        lead = len(taps) // ratio.numerator + 1
        magnitude = blocks.complex_to_mag()
        self._search = PreambleSearch(len(taps) / 2 / filter_rate - lead / sample_rate)
        chain = [blocks.delay(gr.sizeof_gr_complex, lead), resampler, magnitude]
        for block in chain:
            block.set_min_output_buffer(0, BUFFER_ITEMS)
        self.connect(self, *chain, self._search)
        self.message_port_register_hier_out("candidates")
        self.msg_connect(self._search, "candidates", self, "candidates")


class adsb_frames(gr.basic_block):
    """Takes what crc_repair accepts, and passes on each extended squitter once.

    A frame leaves on the port "frames" as it came. It is also printed, if `print_frames`, and
    passed to `on_frame`.
    """

    def __init__(
        self, print_frames: bool = False, on_frame: Callable[[Frame], None] | None = None
    ) -> None:
        gr.basic_block.__init__(self, "adsb_frames", None, None)
        self.message_port_register_in(IN_PORT)
        self.message_port_register_out(FRAMES_PORT)
        self.set_msg_handler(IN_PORT, self.handle_pdu)
        self._print_frames = print_frames
        self._on_frame = on_frame
        self._last_time = -np.inf
        self._last_heard: OrderedDict[int, float] = OrderedDict()

    def handle_pdu(self, pdu: pmt.pmt_base) -> None:
        try:
            metadata = pmt.to_python(pmt.car(pdu))
            data = bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
            frame = Frame(data, float(metadata["time"]), int(metadata["corrected_bits"]))
            false_accept = float(metadata["false_accept"])
        except (KeyError, RuntimeError, TypeError, ValueError):
            gr.logger(self.alias()).warn("dropped a PDU that is not from adsb_demod and crc_repair")
            return
        if 8 * len(data) != FRAME_BITS or frame.downlink_format not in DOWNLINK_FORMATS:
            return
        if abs(frame.time - self._last_time) < SAME_TRANSMISSION:
            return
        known = self._note_address(frame)
        if not known and false_accept > NEW_ADDRESS_FALSE_ACCEPT:
            return
        self._last_time = frame.time
        self.message_port_pub(FRAMES_PORT, pdu)
        if self._print_frames:
            print(frame, flush=True)
        if self._on_frame:
            self._on_frame(frame)

    def _note_address(self, frame: Frame) -> bool:
        """Whether another recent transmission, passed on or not, had this address."""
        age = frame.time - self._last_heard.pop(frame.address, -np.inf)
        self._last_heard[frame.address] = frame.time
        if len(self._last_heard) > MAX_ADDRESSES:
            self._last_heard.popitem(last=False)
        return SAME_TRANSMISSION <= age < ADDRESS_MEMORY_SECONDS

    def stop(self) -> bool:
        # The scheduler may see the end of the stream before the last messages.
        while (pdu := self.delete_head_nowait(IN_PORT)) is not None:
            self.handle_pdu(pdu)
        return True
