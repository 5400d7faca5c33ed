# SPDX-License-Identifier: GPL-3.0-or-later
"""The FSK and AFSK demodulators as GNU Radio blocks."""

import numpy as np
import pmt

from ..adapter import PAUSE_SECONDS, Output, Stage, StageBlock, Tag
from .afsk import MARK, SPACE, Afsk
from .fsk import Fsk
from .stream import STEP_SECONDS, Modem, SymbolStream, check_sample_rate

# The deframers read these tags; symbol_clock.h says what they hold.
TIME_TAG, PAUSE_TAG = pmt.intern("symbol_time"), pmt.intern("pause")
TAG_SPACING = 256  # In symbols


def time_tag(index: int, time: float, period: float) -> Tag:
    return index, TIME_TAG, pmt.cons(pmt.from_double(time), pmt.from_double(period))


class Demodulation(Stage):
    def __init__(self, modem: Modem, sample_rate: float) -> None:
        self._stream = SymbolStream(modem, sample_rate)

    def push(self, streams: list[np.ndarray], _tags: list[Tag]) -> Output:
        return timed(*self._stream.push(streams[0]))

    def pause(self) -> Output:
        symbols, times = self._stream.pause()
        if not len(symbols):
            return Output()
        return timed(symbols, times, (len(symbols) - 1, PAUSE_TAG, pmt.PMT_T))

    def finish(self) -> Output:
        return timed(*self._stream.rest())


def timed(symbols: np.ndarray, times: np.ndarray, *last_tags: Tag) -> Output:
    tags = []
    for first in range(0, len(symbols), TAG_SPACING):
        last = min(first + TAG_SPACING, len(symbols) - 1)
        period = (times[last] - times[first]) / max(last - first, 1)
        tags.append(time_tag(first, times[first], period))
    return Output([symbols], [*tags, *last_tags])


class Demodulator(StageBlock):
    def __init__(self, name: str, modem: Modem, sample_rate: float, may_pause: bool) -> None:
        check_sample_rate(modem, sample_rate)
        super().__init__(
            name,
            lambda: Demodulation(modem, sample_rate),
            [np.float32],
            [np.float32],
            step=int(STEP_SECONDS / 4 * sample_rate),
            pause_seconds=PAUSE_SECONDS * may_pause,
        )


class fsk_demod(Demodulator):
    """The discriminator audio of FSK, GFSK or GMSK in; soft symbols of about ±1 out.

    It finds the timing, the level and the DC offset, and equalises the radio's filters.
    `sample_rate` must be at least 1.5 times `baud`. If the input `may_pause`, as behind a squelch,
    a pause brings out the symbols that would wait for more. Tags tell a deframer their times.
    """

    def __init__(self, sample_rate: float, baud: float = 9600, may_pause: bool = False) -> None:
        super().__init__("fsk_demod", Fsk(baud), sample_rate, may_pause)


class afsk_demod(Demodulator):
    """Audio with two tones in; soft symbols of about ±1 out, positive for the mark tone.

    `sample_rate`, `mark` and `space` are in Hz, and `baud` in symbols a second. `may_pause` and
    the tags are as for fsk_demod.
    """

    def __init__(
        self,
        sample_rate: float,
        baud: float = 1200,
        mark: float = MARK,
        space: float = SPACE,
        may_pause: bool = False,
    ) -> None:
        super().__init__("afsk_demod", Afsk(baud, mark, space), sample_rate, may_pause)
