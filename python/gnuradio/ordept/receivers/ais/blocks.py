# SPDX-License-Identifier: GPL-3.0-or-later
"""AIS as two blocks: one that finds and demodulates the bursts, and one that reads them."""

import dataclasses
import functools
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable

import numpy as np
import pmt

from ..adapter import PAUSE_SECONDS, Output, Stage, StageBlock, Tag, byte_pdu
from ..frames import MAX_FALSE_ACCEPT, Merger
from ..modems.blocks import PAUSE_TAG, TIME_TAG, time_tag
from ..modems.stream import STEP_SECONDS
from ..printing import announcer
from .bursts import AudioBurstFinder, BurstFinder, IqBurstFinder
from .channels import check_channel
from .deframing import Bursts, check_bound, messages_in
from .gmsk import BAUD
from .message import AisMessage

# It holds whether the bursts are coherent, their length, and the time of each, in symbols.
BURSTS_TAG = pmt.intern("ais_bursts")
LARGEST_STEP = 1 << 16  # In samples. More would not stay in the cache.


class BurstDemodulation(Stage):
    def __init__(self, finder: BurstFinder) -> None:
        self._finder = finder

    def push(self, streams: list[np.ndarray], _tags: list[Tag]) -> Output:
        before = self._finder.searched_seconds
        batches = self._finder.push(streams[0])
        searched = self._finder.searched_seconds
        return tagged(batches, time_tag(0, searched, 0)) if searched > before else Output()

    def pause(self) -> Output:
        return tagged(self._finder.rest(), (0, PAUSE_TAG, pmt.PMT_T))

    finish = pause


def tagged(batches: Iterable[Bursts], mark: Tag) -> Output:
    """The bursts' symbols, and then a zero that carries the `mark` of how far they reach."""
    parts, tags, index = [], [], 0
    for symbols, coherent, times in batches:
        facts = [coherent, symbols.shape[1], *times.tolist()]
        tags.append((index, BURSTS_TAG, pmt.init_f64vector(len(facts), facts)))
        parts.append(symbols.ravel())
        index += symbols.size
    return Output([np.concatenate([*parts, [0]])], [*tags, (index, *mark[1:])])


class ais_demod(StageBlock):
    """One AIS channel in; the soft symbols of its bursts out, tagged for ais_deframer.

    The input is discriminator audio at `sample_rate`, or with `is_iq`, IQ in which the channel
    lies `offset` Hz from the centre. A burst that cannot be repaired within `max_false_accept`,
    which should be the deframer's, is given again as a second demodulator reads it.
    `may_pause` is as for fsk_demod.
    """

    def __init__(
        self,
        sample_rate: float,
        is_iq: bool = False,
        may_pause: bool = False,
        offset: float = 0.0,
        max_false_accept: float = MAX_FALSE_ACCEPT,
    ) -> None:
        def finder() -> BurstFinder:
            if is_iq:
                return IqBurstFinder(sample_rate, max_false_accept, offset)
            return AudioBurstFinder(sample_rate, max_false_accept)

        if offset and not is_iq:
            raise ValueError("an offset in frequency needs IQ, and this is audio")
        check_bound(max_false_accept)
        super().__init__(
            "ais_demod",
            lambda: BurstDemodulation(finder()),
            [np.complex64 if is_iq else np.float32],
            [np.float32],
            step=min(int(STEP_SECONDS / 4 * sample_rate), LARGEST_STEP),
            pause_seconds=PAUSE_SECONDS * may_pause,
        )


class BurstReading(Stage):
    def __init__(
        self,
        read: Callable[[Bursts], list[AisMessage]],
        on_frame: Callable[[AisMessage], None],
        on_progress: Callable[[float], None],
    ) -> None:
        self._read, self._on_frame, self._on_progress = read, on_frame, on_progress
        self._symbols: np.ndarray = np.zeros(0, np.float32)
        self._tags: deque[Tag] = deque()
        self._new: list[AisMessage] = []
        self._merger = Merger(self._new.append)
        self._sequences = itertools.cycle(range(10))

    def push(self, streams: list[np.ndarray], tags: list[Tag]) -> Output:
        self._tags += ((len(self._symbols) + index, *rest) for index, *rest in tags)
        self._symbols = np.concatenate([self._symbols, streams[0]])
        messages = []
        while self._tags:
            first, key, value = self._tags[0]
            if pmt.eq(key, BURSTS_TAG):
                coherent, length, *times = pmt.f64vector_elements(value)
                symbols = self._symbols[first : first + int(length) * len(times)]
                if len(symbols) < length * len(times):
                    break
                bursts = Bursts(symbols.reshape(len(times), -1), bool(coherent), np.array(times))
                for message in self._read(bursts):
                    self._merger.add(message, BAUD)
            elif pmt.eq(key, TIME_TAG):
                messages += self._settle(pmt.to_double(pmt.car(value)))
            elif pmt.eq(key, PAUSE_TAG):
                messages += self._settle(math.inf)
            self._tags.popleft()
        if not self._tags:
            self._symbols = self._symbols[:0]
        return Output(pdus=map(message_pdu, messages))

    def _settle(self, time: float) -> list[AisMessage]:
        self._merger.flush()
        messages = [
            dataclasses.replace(each, sequence=next(self._sequences)) if each.is_long else each
            for each in self._new
        ]
        self._new.clear()
        for message in messages:
            self._on_frame(message)
        self._on_progress(time)
        return messages


def message_pdu(message: AisMessage) -> pmt.pmt_base:
    metadata = dict(vars(message))
    return byte_pdu(metadata, metadata.pop("data"))


class ais_deframer(StageBlock):
    """Takes ais_demod's symbols, and gives each message once, repaired, as a PDU on "out".

    The metadata has the other fields of AisMessage, with this `channel`. `max_false_accept` is as
    for hdlc_deframer. A message is also printed, if `print_frames`, and passed to `on_frame`.
    `on_progress` is told the time up to which all messages have been given.
    """

    def __init__(
        self,
        channel: str = "A",
        max_false_accept: float = MAX_FALSE_ACCEPT,
        print_frames: bool = False,
        on_frame: Callable[[AisMessage], None] | None = None,
        on_progress: Callable[[float], None] | None = None,
    ) -> None:
        check_channel(channel)
        read = functools.partial(messages_in, channel=channel, bound=max_false_accept)
        check_bound(max_false_accept)
        announce = announcer(print_frames, on_frame)
        super().__init__(
            "ais_deframer",
            lambda: BurstReading(read, announce, on_progress or (lambda _: None)),
            [np.float32],
            out_port="out",
        )
