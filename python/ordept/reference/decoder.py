# SPDX-License-Identifier: GPL-3.0-or-later
"""The numba searches on numpy batches."""

import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes import Code, as_code
from ..decoding.decoder import (
    Decoder,
    Result,
    as_soft_words,
    gather_settings,
    with_leading_shape,
    with_tuned_file_read,
)
from .ranking import Floats
from .search import Settings, Workspace
from .words import Outputs, decode_words, make_tables

ALGORITHMS = ("ordept", "ordept-paper")
OPTIONS = (
    "elimination",
    "threshold",
    "max_candidates",
    "max_queries",
    "parity_skip",
    "positive_bit",
    "tuned",
    "ebn0",
)
# Algorithm 1's automatic threshold is d/8 of the word's mean magnitude, as in the C++ decoder.
THRESHOLD_PER_DISTANCE = 1 / 8


def make_settings(code: Code, algorithm: str, options: dict[str, Any]) -> Settings:
    if algorithm not in ALGORITHMS:
        raise ValueError(
            f"the numba decoder has no algorithm {algorithm!r}; it has {', '.join(ALGORITHMS)}"
        )
    for name in options:
        if name not in OPTIONS:
            raise ValueError(
                f"the numba decoder has no option {name!r}; it has {', '.join(OPTIONS)}"
            )
    # The C++ decoder checks the options, and chooses the search and the limit that they leave open.
    cpp = Decoder(code, algorithm, **options)
    value = cpp.options.get
    is_automatic = value("threshold") == "auto"
    if code.merged_length < code.n and not (cpp.eliminates and is_automatic):
        raise ValueError(
            f"the numba decoder does not merge the repeated positions of {code.name}, so it has "
            "only the default search for it, with no threshold; Decoder has them all"
        )
    follows_mean = is_automatic and not cpp.eliminates
    return Settings(
        eliminates=cpp.eliminates,
        threshold=np.float32(0 if is_automatic else value("threshold")),
        threshold_per_mean=code.distance * THRESHOLD_PER_DISTANCE if follows_mean else 0.0,
        max_candidates=int(value("max_candidates")),
        max_queries=int(cpp.max_queries or 0),
        parity_skip=code.is_even and value("parity_skip") == "true",
        sign=1.0 if value("positive_bit") == "1" else -1.0,
    )


class NumbaDecoder:
    """A soft decoder like Decoder, whose searches are written in Python to be read and changed.

    `code` is a Code or its name. `algorithm` is "ordept", which seeks the likeliest codeword, or
    "ordept-paper", which is the paper's Algorithm 1. The options are elimination, threshold,
    max_candidates, max_queries, parity_skip, positive_bit, tuned and ebn0, as for Decoder.
    """

    def __init__(self, code: Code | str, algorithm: str = "ordept", **options: Any) -> None:
        self.code = as_code(code)
        self._algorithm, options = gather_settings(algorithm, options)
        self._options: dict[str, Any] = {}
        self.set_options(**options)
        n = self.code.n
        self._tables = make_tables(self.code)
        integers = (np.full(n + 1, -1, np.int64) for _ in Workspace._fields[1:])
        self._work = Workspace(np.empty(n, np.float32), *integers)
        self._work_lock = threading.Lock()
        # A first word makes numba compile now, and not when samples are waiting.
        self.decode(np.zeros(n, np.float32))

    def set_options(self, **options: Any) -> None:
        """Changes options, even while another thread decodes. A refused value changes nothing."""
        options = with_tuned_file_read(self._algorithm, options)
        self._settings = make_settings(self.code, self._algorithm, self._options | options)
        self._options |= options

    def decode(self, llr: ArrayLike) -> Result:
        """Decodes soft values of shape [..., n]."""
        soft, shape = as_soft_words(llr, self.code.n)
        arrays = self.correct(soft.astype(np.float32, copy=False))._asdict()
        arrays["message"] = self.code.extract_messages(arrays["codeword"])
        return Result(**with_leading_shape(arrays, shape))

    def decode_messages(self, llr: ArrayLike) -> NDArray[np.uint8]:
        """Decodes soft values of shape [..., n] to message bits of shape [..., k]."""
        return self.decode(llr).message

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_work_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _work_lock=threading.Lock())

    def correct(self, soft: Floats, *, may_stop_early: bool = False) -> Outputs:
        """The search alone, on a contiguous array of shape [words, n].

        With `may_stop_early` it returns soon, with the results of as many words as it got through.
        """
        soft = soft.view()
        # numba compiles once for writeable arrays and again for read-only ones, so pass one kind.
        soft.flags.writeable = False
        words, settings = len(soft), self._settings
        outputs = Outputs(
            codeword=np.empty(soft.shape, np.uint8),
            status=np.empty(words, np.uint8),
            queries=np.empty(words, np.uint32),
            weight=np.empty(words, np.float32),
            flips=np.empty(words, np.uint32),
        )
        done = 0
        with self._work_lock:
            while done < words and not (may_stop_early and done):
                rest = Outputs._make(values[done:] for values in outputs)
                done += decode_words(self._tables, settings, self._work, soft[done:], rest)
        return Outputs._make(values[:done] for values in outputs)
