# SPDX-License-Identifier: GPL-3.0-or-later
"""The few words on which ORDEPT's settings can matter, so that tuning need not decode the rest.

Where the first candidate is the sent word and no codeword is lighter, every threshold and every
candidate limit gives the sent word.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..decoder import Decoder, Result, Status
from ..native import native
from .batches import Link
from .workers import Workers

MAX_BYTES = 1 << 30


@dataclass(frozen=True)
class Words:
    messages: NDArray[np.uint8]
    llrs: NDArray[np.float32]

    @classmethod
    def joined(cls, parts: list["Words"]) -> "Words":
        return cls(
            np.concatenate([part.messages for part in parts]),
            np.concatenate([part.llrs for part in parts]),
        )

    def wrong(self, result: Result) -> NDArray[np.bool_]:
        return (result.status == Status.FAILED) | (result.message != self.messages).any(axis=1)

    def errors_of(self, decoder: Decoder) -> int:
        return int(np.count_nonzero(self.wrong(decoder.decode(self.llrs))))


def find_contested(link: Link, batch: range, decoder: str) -> Words:
    code = link.code()
    first_candidate = Decoder(code, decoder, max_candidates=1)
    lightest = Decoder(code, "ordept-ml")
    parts = []
    for first in batch[:: link.piece_words]:
        piece = range(first, min(first + link.piece_words, batch.stop))
        words = Words(*native.transmit(code, link.transmission(piece)))
        best: Any = lightest.decode(words.llrs)
        kept = words.wrong(first_candidate.decode(words.llrs)) | words.wrong(best) | ~best.proven
        parts.append(Words(words.messages[kept], words.llrs[kept]))
    return Words.joined(parts)


def gather_contested(link: Link, words: int, decoder: str, workers: Workers) -> Words:
    jobs = [
        workers.executor.submit(find_contested, link, batch, decoder)
        for batch in link.batches(words)
    ]
    parts, size = [], 0
    try:
        for job in jobs:
            parts.append(job.result())
            size += parts[-1].llrs.nbytes
            if size > MAX_BYTES:
                raise ValueError("the words to tune on take over 1 GB; ask for fewer errors")
    finally:
        for job in jobs:
            job.cancel()
    return Words.joined(parts)
