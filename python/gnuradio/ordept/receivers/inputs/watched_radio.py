# SPDX-License-Identifier: GPL-3.0-or-later
"""A Soapy source that ends its stream when the radio stops. GNU Radio's own would wait for ever."""

import time
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, soapy

from ..adapter import BUFFER_ITEMS, Output, Stage, StageBlock, Tag
from .streams import PATIENCE_SECONDS

POLL_SECONDS = 0.25


class Watchman(Stage):
    """Looks at a radio for as long as that runs. Its output only ties it to the flowgraph."""

    def __init__(self, radio: Any, reader: Any, name: str) -> None:
        self.error: Exception | None = None
        self._radio, self._reader, self._name = radio, reader, name
        self._written = self._idle_polls = 0

    def push(self, _streams: list[np.ndarray], _tags: list[Tag]) -> Output | None:
        # Polls are counted, not seconds, so that a process that was suspended is not misled.
        time.sleep(POLL_SECONDS)
        # If samples lie unread, a slow flowgraph holds the radio back.
        written = self._radio.nitems_written(0)
        is_idle = self._written == written == self._reader.nitems_read(0)
        self._written, self._idle_polls = written, self._idle_polls + 1 if is_idle else 0
        if self._idle_polls * POLL_SECONDS < PATIENCE_SECONDS:
            return None if self._reader.detail().done() else Output([np.zeros(1)])
        self.error = OSError(
            f"the device {self._name!r} has sent no samples for {PATIENCE_SECONDS} s; "
            "check its cable and its power"
        )
        self._idle_polls = 0
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        self._radio.to_basic_block()._post(pmt.intern("system"), done)
        return None


class WatchedRadio(gr.hier_block2):
    """It has the methods of soapy.source, such as set_gain."""

    def __init__(self, arguments: str) -> None:
        self._radio = soapy.source(arguments, "fc32", 1, "", "", [""], [""])
        signatures = gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_gr_complex)
        gr.hier_block2.__init__(self, "watched_radio", *signatures)
        reader = blocks.copy(gr.sizeof_gr_complex)
        reader.set_min_output_buffer(0, BUFFER_ITEMS)
        watchman = self._watchman = Watchman(self._radio, reader, arguments)
        self.connect(self._radio, reader, self)
        clock = StageBlock("radio_watchman", lambda: watchman, outputs=[np.uint8])
        self.connect(clock, blocks.null_sink(gr.sizeof_char))

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            return getattr(self._radio, name)

    @property
    def error(self) -> Exception | None:
        return self._watchman.error

    @property
    def samples_read(self) -> int:
        return self._radio.nitems_written(0) if self._radio.detail() else 0
