# SPDX-License-Identifier: GPL-3.0-or-later
"""ADS-B as one block, and as the two blocks that go before and after crc_repair."""

import math
from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np
import pmt
from gnuradio import gr

from ...native import native
from ..adapter import PAUSE_SECONDS, Chain, Output, Stage, StageBlock, Tag, byte_pdu, read_byte_pdu
from ..fm import channel_filter
from ..printing import announcer
from ..source import MAX_SAMPLE_RATE
from .checker import CandidateChecker
from .frames import Frame, FrameFilter
from .protocol import FRAME_BITS, SLOT_RATE, SQUITTER_FORMATS

TIME_KEY = pmt.intern("time")
STEP = 1 << 16  # In samples
# What a rate too high for the search is first lowered to, at least, and the band kept then, in Hz.
LOWERED_RATE = 8e6
LOWERED_CUTOFF, LOWERED_TRANSITION = 3.5e6, 4e6

#: Takes the search's candidates, and gives PDUs
Reader = Callable[[np.ndarray], Iterable[pmt.pmt_base]]


class Search(Stage):
    def __init__(self, sample_rate: float, replies: bool, delay: float, read: Reader) -> None:
        self._search = native.ModeSSearch(sample_rate, replies)
        self._delay, self._read = delay, read

    def push(self, streams: list[np.ndarray], _tags: list[Tag]) -> Output:
        candidates = self._search.push(streams[0])
        candidates["time"] -= self._delay
        return Output(pdus=self._read(candidates) if len(candidates) else ())


class SearchBlock(Chain):
    """The search at any sample rate, with one message port."""

    def __init__(
        self, name: str, port: str, sample_rate: float, replies: bool, reader: Callable[[], Reader]
    ) -> None:
        if not SLOT_RATE <= sample_rate <= MAX_SAMPLE_RATE:
            raise ValueError(
                f"ADS-B needs a sample rate of 2 MHz to 200 MHz, not {sample_rate:g} Hz"
            )
        filters, delay = [], 0.0
        if sample_rate > native.ModeSSearch.max_sample_rate:
            decimation = math.floor(sample_rate / LOWERED_RATE)
            filters = [
                channel_filter(sample_rate, decimation, 0, LOWERED_CUTOFF, LOWERED_TRANSITION)
            ]
            delay = (len(filters[0].taps()) + decimation - 2) / 2 / sample_rate
            sample_rate /= decimation
        search = StageBlock(
            "adsb_search",
            lambda: Search(sample_rate, replies, delay, reader()),
            [np.complex64],
            step=STEP,
            pause_seconds=PAUSE_SECONDS,
            out_port=port,
        )
        super().__init__(name, search, [gr.sizeof_gr_complex], out_port=port)
        self.connect(self, *filters, search)


def candidate_pdus(candidates: np.ndarray) -> Iterable[pmt.pmt_base]:
    times = cast(list[float], candidates["time"].tolist())
    for time, soft in zip(times, candidates["soft"].tolist(), strict=True):
        metadata = pmt.dict_add(pmt.make_dict(), TIME_KEY, pmt.from_double(time))
        yield pmt.cons(metadata, pmt.init_f32vector(FRAME_BITS, soft))


def frame_pdu(frame: Frame) -> pmt.pmt_base:
    return byte_pdu({"time": frame.time, "corrected_bits": frame.corrected_bits}, frame.data)


class adsb_decoder(SearchBlock):
    """IQ at `sample_rate` in; on the port "frames", a PDU of bytes for each transmission.

    It gives extended squitters, and with `all_formats` the other replies of known aircraft. The
    metadata has "time" and "corrected_bits". A frame is also printed, if `print_frames`, and passed
    to `on_frame`. The `repair_options` are those of crc_repair.
    """

    def __init__(
        self,
        sample_rate: float,
        all_formats: bool = False,
        print_frames: bool = False,
        on_frame: Callable[[Frame], None] | None = None,
        **repair_options: Any,
    ) -> None:
        announce = announcer(print_frames, on_frame)

        def reader() -> Reader:
            checker = CandidateChecker(**repair_options)

            def frame_pdus(candidates: np.ndarray) -> Iterable[pmt.pmt_base]:
                frames = list(checker.frames(candidates))
                for frame in frames:
                    announce(frame)
                return map(frame_pdu, frames)

            return frame_pdus

        super().__init__("adsb_decoder", "frames", sample_rate, all_formats, reader)


class adsb_demod(SearchBlock):
    """IQ at `sample_rate` in; on the port "candidates", PDUs of 112 soft bits with their "time"."""

    def __init__(self, sample_rate: float) -> None:
        super().__init__("adsb_demod", "candidates", sample_rate, False, lambda: candidate_pdus)


class Squitters(Stage):
    def __init__(self, announce: Callable[[Frame], None]) -> None:
        self._announce, self._filter = announce, FrameFilter()

    def handle(self, pdu: pmt.pmt_base) -> Output:
        try:
            metadata, data = read_byte_pdu(pdu)
            frame = Frame(data, float(metadata["time"]), int(metadata["corrected_bits"]))
            false_accept = float(metadata["false_accept"])
        except (KeyError, RuntimeError, TypeError, ValueError):
            gr.logger("adsb_frames").warn(
                "dropped a PDU that is not from adsb_demod and crc_repair"
            )
            return Output()
        is_squitter = 8 * len(data) == FRAME_BITS and frame.downlink_format in SQUITTER_FORMATS
        if not (is_squitter and self._filter.passes(frame, false_accept)):
            return Output()
        self._announce(frame)
        return Output(pdus=[pdu])


class adsb_frames(StageBlock):
    """Takes on the port "in" what crc_repair accepts, and passes on each extended squitter once.

    A frame leaves on the port "frames" as it came. It is also printed, if `print_frames`, and
    passed to `on_frame`.
    """

    def __init__(
        self, print_frames: bool = False, on_frame: Callable[[Frame], None] | None = None
    ) -> None:
        announce = announcer(print_frames, on_frame)
        super().__init__(
            "adsb_frames", lambda: Squitters(announce), in_port="in", out_port="frames"
        )

    def handle_pdu(self, pdu: pmt.pmt_base) -> None:
        """Takes one message, as the port "in" does."""
        self._handle(pdu)
