# SPDX-License-Identifier: GPL-3.0-or-later
"""A Soapy source that ends its stream when the radio stops. GNU Radio's own would wait for ever."""

import threading
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, soapy

from ..flowgraph import BUFFER_ITEMS
from .streams import PATIENCE_SECONDS

POLL_SECONDS = 0.25


class Watchman(gr.sync_block):
    """Watches a radio for as long as the flowgraph runs. Its input only ties it to the graph."""

    def __init__(self, radio: Any, reader: Any, name: str) -> None:
        gr.sync_block.__init__(self, "radio_watchman", [np.complex64], None)
        self.error: Exception | None = None
        self._radio, self._reader, self._name = radio, reader, name
        self._stopping = threading.Event()

    def start(self) -> bool:
        self._stopping = threading.Event()
        threading.Thread(target=self._watch, args=[self._stopping], daemon=True).start()
        return True

    def work(self, inputs: list[np.ndarray], _outputs: list[np.ndarray]) -> int:
        return len(inputs[0])

    def stop(self) -> bool:
        self._stopping.set()
        return True

    def _watch(self, stopping: threading.Event) -> None:
        written, idle_polls = 0, 0
        # Polls are counted, not seconds, so that a process that was suspended is not misled.
        while not stopping.wait(POLL_SECONDS):
            # If samples lie unread, a slow flowgraph holds the radio back.
            is_idle = written == self._radio.nitems_written(0) == self._reader.nitems_read(0)
            idle_polls = idle_polls + 1 if is_idle else 0
            written = self._radio.nitems_written(0)
            if idle_polls * POLL_SECONDS >= PATIENCE_SECONDS:
                self.error = OSError(
                    f"the device {self._name!r} has sent no samples for {PATIENCE_SECONDS} s; "
                    "check its cable and its power"
                )
                done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
                self._radio.to_basic_block()._post(pmt.intern("system"), done)
                return


class WatchedRadio(gr.hier_block2):
    """It has the methods of soapy.source, such as set_gain."""

    def __init__(self, arguments: str) -> None:
        self._radio = soapy.source(arguments, "fc32", 1, "", "", [""], [""])
        signatures = gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_gr_complex)
        gr.hier_block2.__init__(self, "watched_radio", *signatures)
        reader = blocks.copy(gr.sizeof_gr_complex)
        reader.set_min_output_buffer(0, BUFFER_ITEMS)
        self._watchman = Watchman(self._radio, reader, arguments)
        self.connect(self._radio, reader, self)
        self.connect(reader, blocks.keep_one_in_n(gr.sizeof_gr_complex, 1 << 16), self._watchman)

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
