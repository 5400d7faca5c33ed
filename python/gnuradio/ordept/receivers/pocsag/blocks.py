# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks before and after the decoder in a POCSAG receiver."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ...blocks import decoder_fb
from ..adapter import PAUSE_SECONDS, Chain, Output, Stage, StageBlock, Tag, byte_pdu
from ..frames import RepeatFilter
from ..printing import announcer
from ..source import item_type
from .framer import Batch, BatchInfo, Framer
from .pages import MIN_CONFIDENCE, Page, PageAssembler
from .protocol import BATCH_BITS, BATCH_WORDS, BAUD_RATES, WORD_BITS
from .text import MessageReader
from .trust import judge_words

BATCH_TAG = pmt.intern("pocsag_batch")
STEP_SECONDS = 0.5
MAX_SAMPLE_RATE = 4e6
MAX_ENVELOPE_RATE = 400e3
# Pages on two channels that start within this many seconds are one transmission.
SAME_TIME = 0.01


def usable_baud_rates(sample_rate: float, baud_rates: Sequence[int]) -> tuple[int, ...]:
    if not baud_rates or not set(baud_rates) <= set(BAUD_RATES):
        raise ValueError(f"baud_rates must be some of {BAUD_RATES}, not {baud_rates}")
    least = 2 * min(baud_rates)
    if not least <= sample_rate <= MAX_SAMPLE_RATE:
        raise ValueError(
            f"the audio's sample rate must be from {least} to {MAX_SAMPLE_RATE:.0f} Hz, "
            f"not {sample_rate:g}"
        )
    return tuple(baud for baud in set(baud_rates) if 2 * baud <= sample_rate)


class BatchSearch(Stage):
    def __init__(self, framers: list[Framer]) -> None:
        self._framers = framers
        self._nothing: list[np.ndarray] = []
        self._pauses = 0

    def push(self, streams: list[np.ndarray], _tags: list[Tag]) -> Output:
        # With an envelope, both streams are one channel's.
        if len(streams) == 2:
            channels = [np.array(streams)]
        else:
            channels = list(streams[0].reshape(-1, len(self._framers)).T)
        self._nothing = [np.zeros_like(samples[..., :0]) for samples in channels]
        return tagged(batches_from(self._framers, channels, last=False))

    def pause(self) -> Output:
        # Copies read on as if the input had ended, so nothing is lost if it has not.
        self._pauses += 1
        batches = batches_from(copy.deepcopy(self._framers), self._nothing, last=True)
        return tagged([Batch(replace(b.info, preview=self._pauses), b.llr) for b in batches])

    def finish(self) -> Output:
        return tagged(batches_from(self._framers, self._nothing, last=True))


def batches_from(framers: list[Framer], channels: list[np.ndarray], last: bool) -> list[Batch]:
    pairs = zip(framers, channels, strict=False)
    batches = [batch for framer, samples in pairs for batch in framer.push(samples, last=last)]
    return sorted(batches, key=lambda batch: batch.info.time)


def tagged(batches: list[Batch]) -> Output:
    tags = [(n * BATCH_BITS, BATCH_TAG, pmt.to_pmt(vars(b.info))) for n, b in enumerate(batches)]
    return Output([np.ravel([batch.llr for batch in batches])], tags)


class pocsag_sync(StageBlock):
    """FM discriminator audio in; out come 512 LLRs for each batch, tagged "pocsag_batch".

    It searches audio at `sample_rate` for each of `baud_rates`. With several `channels`, an input
    item is a vector of one sample from each. With `envelope`, the inputs are the two outputs of
    fm_demod. With `preview`, a pause in the input brings out the unfinished batches at once; they
    come again when finished, and pocsag_pages drops the repeats.
    """

    def __init__(
        self,
        sample_rate: float,
        baud_rates: Sequence[int] = BAUD_RATES,
        channels: int = 1,
        envelope: bool = False,
        preview: bool = False,
    ) -> None:
        if channels < 1:
            raise ValueError(f"channels must be at least 1, not {channels}")
        if envelope and (channels > 1 or sample_rate > MAX_ENVELOPE_RATE):
            raise ValueError(
                f"an envelope needs one channel, sampled at {MAX_ENVELOPE_RATE:.0f} Hz at most"
            )
        usable = usable_baud_rates(sample_rate, baud_rates)
        super().__init__(
            "pocsag_sync",
            lambda: BatchSearch(
                [Framer(sample_rate, usable, n, envelope) for n in range(channels)]
            ),
            [item_type(is_iq=False, channels=channels)] * (2 if envelope else 1),
            [np.float32],
            step=int(STEP_SECONDS * sample_rate),
            pause_seconds=PAUSE_SECONDS * preview,
        )


class Paging(Stage):
    def __init__(
        self, assembler: PageAssembler, keep_doubtful: bool, announce: Callable[[Page], None]
    ) -> None:
        self._unused, self._keep_doubtful, self._announce = assembler, keep_doubtful, announce
        self._assemblers: dict[int, PageAssembler] = {}
        self._previews: dict[int, tuple[int, PageAssembler]] = {}
        self._repeats = RepeatFilter()

    def push(self, streams: list[np.ndarray], tags: list[Tag]) -> Output:
        llr, codewords, confidence = streams
        pages: list[Page] = []
        for _, key, value in tags:
            if pmt.eq(key, BATCH_TAG):
                info = BatchInfo(**pmt.to_python(value))
                words = judge_words(
                    info, llr.reshape(-1, WORD_BITS), codewords.reshape(-1, WORD_BITS), confidence
                )
                pages += filter(self._passes, self._assembler_for(info).add_batch(info, words))
        for page in pages:
            self._announce(page)
        return Output(pdus=map(page_pdu, pages))

    def _assembler_for(self, info: BatchInfo) -> PageAssembler:
        """The channel's own, or a copy of it for each preview."""
        if info.channel not in self._assemblers:
            self._assemblers[info.channel] = copy.deepcopy(self._unused)
        own = self._assemblers[info.channel]
        if not info.preview:
            return own
        if self._previews.get(info.channel, (0, own))[0] != info.preview:
            self._previews[info.channel] = info.preview, copy.deepcopy(own)
        return self._previews[info.channel][1]

    def _passes(self, page: Page) -> bool:
        """A page may have come in a preview, or on another channel of a stereo recording."""
        content = page.address, page.function, page.text
        if (page.doubtful and not self._keep_doubtful) or any(
            self._repeats.has((content, doubtful), page.time, SAME_TIME)
            for doubtful in {False, page.doubtful}
        ):
            return False
        self._repeats.note((content, page.doubtful), page.time)
        return True


def page_pdu(page: Page) -> pmt.pmt_base:
    metadata = asdict(page)
    return byte_pdu(metadata, metadata.pop("text").encode())


class pocsag_pages(StageBlock):
    """Takes pocsag_sync's LLRs, and the decoder's codewords and confidence for them.

    Each page leaves on the port "pages" as a PDU of its text in UTF-8, with the other fields of
    Page as metadata.
    It is also printed, if `print_pages`, and passed to `on_page`. `min_confidence`,
    `keep_doubtful`, `message_type` and `charset` are as for receive_pocsag.
    """

    #: The items of a batch on each input
    BATCH_ITEMS = (BATCH_BITS, BATCH_BITS, BATCH_WORDS)

    def __init__(
        self,
        min_confidence: float = MIN_CONFIDENCE,
        keep_doubtful: bool = False,
        message_type: str = "auto",
        print_pages: bool = False,
        on_page: Callable[[Page], None] | None = None,
        charset: str = "US",
    ) -> None:
        if not 0 <= min_confidence <= 1:
            raise ValueError(f"min_confidence must be from 0 to 1, not {min_confidence}")
        assembler = PageAssembler(min_confidence, MessageReader(message_type, charset))
        announce = announcer(print_pages, on_page)
        super().__init__(
            "pocsag_pages",
            lambda: Paging(assembler, keep_doubtful, announce),
            [np.float32, np.uint8, np.float32],
            ratios=self.BATCH_ITEMS,
            step=1,
            out_port="pages",
        )


class pocsag_deframer(Chain):
    """Takes pocsag_sync's LLRs, decodes their words, and gives each page on the port "pages".

    It is decoder_fb and pocsag_pages in one block, and takes the options of the latter. A page is
    also printed, if `print_frames`, and passed to `on_frame`.
    """

    def __init__(
        self,
        print_frames: bool = False,
        on_frame: Callable[[Page], None] | None = None,
        **options: Any,
    ) -> None:
        pages = pocsag_pages(print_pages=print_frames, on_page=on_frame, **options)
        # Words are few, so each gets a full list: its confidence is the better for it.
        decoder = decoder_fb(
            "pocsag", threshold=0, max_candidates=16, output="codeword", confidence=True
        )
        super().__init__("pocsag_deframer", pages, [gr.sizeof_float], out_port="pages")
        self.connect(self, pages)
        self.connect(self, decoder, (pages, 1))
        self.connect((decoder, 1), (pages, 2))
