# SPDX-License-Identifier: GPL-3.0-or-later
"""From IQ to the discriminator audio of one narrow FM channel."""

import math

import numpy as np
from gnuradio import blocks, filter, gr

from ..native import native
from .adapter import BUFFER_ITEMS, PAUSE_SECONDS, Chain, Output, Stage, StageBlock, Tag
from .source import check_offset

BANDWIDTH = 20e3  # Passes a deviation of 4.5 kHz and its sidebands
MAX_TUNING_ERROR = 10e3  # 23 ppm at 440 MHz, as a cheap dongle may have
MIN_AUDIO_RATE = 48e3
STEP_SECONDS = 0.25
# As shares of the bandwidth: the width of the filter's edges, and the step between its tunings.
TRANSITION, SPACING = 0.25, 0.125


def channel_filter(
    sample_rate: float, decimation: int, offset: float, cutoff: float, transition: float
) -> gr.basic_block:
    """GNU Radio's block that moves `offset` to the centre of IQ, and lowers its rate."""
    taps = filter.firdes.low_pass(1, sample_rate, cutoff, transition) if decimation > 1 else [1.0]
    block = filter.freq_xlating_fir_filter_ccf(decimation, taps, offset, sample_rate)
    block.set_min_output_buffer(0, BUFFER_ITEMS)
    return block


class Discrimination(Stage):
    def __init__(self, sample_rate: float, bandwidth: float, max_tuning_error: float) -> None:
        self._taps = [1.0]
        if sample_rate > (1 + TRANSITION) * bandwidth:
            self._taps = filter.firdes.low_pass(
                1, sample_rate, bandwidth / 2, TRANSITION * bandwidth
            )
        reach = min(max_tuning_error, max(sample_rate - bandwidth, 0) / 2)
        steps = math.ceil(reach / (SPACING * bandwidth))
        self._follower = native.CarrierFollower(
            sample_rate, self._taps, steps, reach / max(steps, 1)
        )

    def push(self, streams: list[np.ndarray], _tags: list[Tag]) -> Output:
        return Output(self._follower.push(streams[0]))

    def pause(self) -> Output:
        return Output(self._follower.flush())

    def finish(self) -> Output:
        last = self._follower.push(np.zeros(len(self._taps) // 2, np.complex64))
        return Output(list(np.hstack([last, self._follower.flush()])))


class fm_demod(Chain):
    """IQ at `sample_rate` in; out come the frequency and the envelope of one FM channel.

    The channel lies `offset` Hz from the IQ's centre. A filter of `bandwidth` Hz follows its
    carrier up to `max_tuning_error` Hz from there. The frequency is in Hz from where the channel
    should be, so a tuning error is a DC offset. The envelope's port may be left open.
    The outputs' rate is `audio_rate`, which is lowered towards `min_audio_rate`. `may_pause` is as
    for fsk_demod.
    """

    def __init__(
        self,
        sample_rate: float,
        offset: float = 0.0,
        bandwidth: float = BANDWIDTH,
        max_tuning_error: float = MAX_TUNING_ERROR,
        min_audio_rate: float = MIN_AUDIO_RATE,
        may_pause: bool = False,
    ) -> None:
        positive = {"sample_rate": sample_rate, "bandwidth": bandwidth}
        for name, value in (positive | {"min_audio_rate": min_audio_rate}).items():
            if not 0 < value < np.inf:
                raise ValueError(f"{name} must be above 0 Hz, not {value:g}")
        if not 0 <= max_tuning_error <= 2 * bandwidth:
            raise ValueError(
                f"max_tuning_error must be from 0 to twice the bandwidth, not {max_tuning_error:g}"
            )
        check_offset(offset, sample_rate)
        # The first filter only lowers the rate. It keeps all that the second may want.
        span = bandwidth + 2 * max_tuning_error
        decimation = max(int(sample_rate // max(min_audio_rate, 1.2 * span)), 1)
        rate = self.audio_rate = sample_rate / decimation
        edge = min(rate, 2 * span) - span
        tuner = channel_filter(sample_rate, decimation, offset, (span + edge / 2) / 2, edge)
        discriminator = StageBlock(
            "fm_discriminator",
            lambda: Discrimination(rate, bandwidth, max_tuning_error),
            [np.complex64],
            [np.float32] * 2,
            step=int(STEP_SECONDS * rate),
            pause_seconds=PAUSE_SECONDS * may_pause,
        )
        super().__init__("fm_demod", discriminator, [gr.sizeof_gr_complex], [gr.sizeof_float] * 2)
        self.connect(self, tuner, discriminator)
        for port in range(2):
            self.connect((discriminator, port), (self, port))
        self.connect((discriminator, 1), blocks.null_sink(gr.sizeof_float))
