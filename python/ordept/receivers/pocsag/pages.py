# SPDX-License-Identifier: GPL-3.0-or-later
"""Pages, and how words add up to them."""

import json
from dataclasses import asdict, dataclass, field

import numpy as np

from .framer import BatchInfo
from .protocol import FRAMES, IDLE_BITS, PAYLOAD_BITS, WORD_BITS, to_integer
from .text import read_message
from .trust import Word

MIN_CONFIDENCE = 0.9
# Bounds the memory that an endless message takes: over 11,000 characters.
MAX_MESSAGE_WORDS = 4096


@dataclass(frozen=True)
class Page:
    address: int
    function: int
    text: str
    type: str  # "alpha", "numeric" or "tone"
    baud: int
    time: float  # Of the address word, in seconds from the start of the input
    confidence: float  # The probability that address, function and text are right
    doubtful: bool  # The confidence is below the receiver's min_confidence
    cut: bool  # The signal or the input ended before the page did, so text may be missing

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    def __str__(self) -> str:
        """One line that is safe for a terminal: control characters are escaped."""
        marks = f" [doubtful {self.confidence:.2f}]" * self.doubtful + " [cut]" * self.cut
        text = self.text.encode("unicode_escape").decode("ascii")
        heading = f"POCSAG{self.baud} address {self.address} function {self.function} {self.type}"
        return heading + marks + (f": {text}" if text else "")


@dataclass
class Draft:
    address: int
    function: int
    baud: int
    time: float
    confidence: float
    present: float
    payloads: list[np.ndarray] = field(default_factory=list)


def is_message(word: Word) -> bool:
    return bool(word.bits[0] and not word.bits.all())


def is_address(word: Word, following: list[Word]) -> bool:
    if word.bits[0] or np.array_equal(word.bits, IDLE_BITS):
        return False
    # Only a message tells the all-zero address from a bare carrier.
    return bool(word.bits.any()) or any(map(is_message, following))


class PageAssembler:
    """Follows one channel's words from batch to batch."""

    def __init__(self, min_confidence: float, message_type: str) -> None:
        self._min_confidence = min_confidence
        self._message_type = message_type
        self._draft: Draft | None = None

    def add_batch(self, info: BatchInfo, words: list[Word]) -> list[Page]:
        """Returns the pages that end in this batch."""
        pages = []
        for position, word in enumerate(words):
            if word.present < 0.5:
                pages += self._close(word.present, cut=True)
            elif is_message(word):
                pages += self._extend(word)
            else:
                opens = is_address(word, words[position + 1 : position + 2])
                cut = not opens and not np.array_equal(word.bits, IDLE_BITS)
                pages += self._close(word.present * word.confidence, cut=cut)
                if opens:
                    self._open(info, position, word)
        if not info.continued:
            pages += self._close(1.0, cut=True)
        return pages

    def _open(self, info: BatchInfo, position: int, word: Word) -> None:
        high_bits, function = divmod(to_integer(word.bits[1 : 1 + PAYLOAD_BITS]), 4)
        time = info.time + position * WORD_BITS / info.baud
        address = high_bits * FRAMES + position // 2
        self._draft = Draft(address, function, info.baud, time, word.confidence, word.present)

    def _extend(self, word: Word) -> list[Page]:
        if not self._draft:
            return []
        self._draft.payloads.append(word.bits[1 : 1 + PAYLOAD_BITS])
        self._draft.confidence *= word.confidence
        self._draft.present = min(self._draft.present, word.present)
        return self._close(1.0, cut=True) if len(self._draft.payloads) >= MAX_MESSAGE_WORDS else []

    def _close(self, end_confidence: float, *, cut: bool = False) -> list[Page]:
        draft, self._draft = self._draft, None
        if not draft:
            return []
        confidence = draft.confidence * min(draft.present, end_confidence)
        bits = np.array(draft.payloads, np.uint8).ravel()
        kind, text = read_message(bits, draft.function, self._message_type)
        page = Page(
            address=draft.address,
            function=draft.function,
            text=text,
            type=kind,
            baud=draft.baud,
            time=round(draft.time, 3),
            confidence=round(confidence, 4),
            doubtful=confidence < self._min_confidence,
            cut=cut,
        )
        return [page]
