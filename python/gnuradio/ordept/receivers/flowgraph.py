# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of a receiver's flowgraph: a source of arrays, and a generator of its results."""

import contextlib
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np
from gnuradio import gr

from .adapter import BUFFER_ITEMS, Chain, Output, Stage, StageBlock, Tag

FILTER_TAIL = 4096
MAX_WAITING_RESULTS = 256
POLL_SECONDS = 0.1
REUSED_BYTES = 1 << 23


class Chunks(Stage):
    def __init__(self, chunks: Iterator[np.ndarray], is_iq: bool) -> None:
        self.error: Exception | None = None
        self.samples_read = 0
        self._chunks = iter(chunks)
        # IQ goes through filters, which would keep its last samples.
        self._tail = iter([np.zeros(FILTER_TAIL)] * is_iq)

    def push(self, _streams: list[np.ndarray], _tags: list[Tag]) -> Output | None:
        try:
            chunk = next(self._chunks, None)
        except (OSError, ValueError) as error:
            self.error, chunk = error, None
        if chunk is not None:
            self.samples_read += len(chunk)
        elif (chunk := next(self._tail, None)) is None:
            return None
        return Output([chunk])


class ChunkSource(StageBlock):
    """Streams arrays from an iterator. An error in reading ends the stream and is kept."""

    def __init__(self, chunks: Iterator[np.ndarray], item: Any) -> None:
        stage = self._stage = Chunks(chunks, is_iq=item == np.complex64)
        super().__init__("chunk_source", lambda: stage, outputs=[item])
        self.set_min_output_buffer(0, BUFFER_ITEMS)

    @property
    def error(self) -> Exception | None:
        return self._stage.error or super().error

    @property
    def samples_read(self) -> int:
        return self._stage.samples_read


class Flowgraph(gr.top_block):
    """A flowgraph whose blocks deliver results to the caller of results()."""

    def __init__(self) -> None:
        super().__init__("receiver")
        self._parts: list = []
        self._results: queue.Queue = queue.Queue(MAX_WAITING_RESULTS)
        self._abandoned = threading.Event()
        # The blocks keep this function, so it must not refer to the graph that keeps them.
        self.deliver = deliverer(self._results, self._abandoned)

    def add(self, block: Any) -> Any:
        """Watches the block for an error, and returns it."""
        self._parts.append(block)
        return block

    def results(self, at_end: Callable[[], None]) -> Generator:
        """Runs the graph, yields what it delivers as it comes, and stops when the caller stops.

        A slow caller holds the graph back. If a block fails, its error is raised after the last
        result. `at_end` may deliver more when the graph is done.
        """
        end = object()

        def wait() -> None:
            self.wait()
            at_end()
            self.deliver(end)

        def next_result() -> Any:
            # A signal that lands on one of GNU Radio's threads would not end an untimed wait.
            while True:
                with contextlib.suppress(queue.Empty):
                    return self._results.get(timeout=POLL_SECONDS)

        # Once glibc has freed an array this large, it keeps the memory of smaller ones for reuse.
        # Otherwise page faults in numpy's temporaries take up to a quarter of the time.
        np.empty(REUSED_BYTES, np.uint8)
        self.start()
        waiter = threading.Thread(target=wait, daemon=True)
        waiter.start()
        try:
            while (result := next_result()) is not end:
                yield result
        finally:
            self._abandoned.set()
            self.stop()
            waiter.join()
            for part in self._parts:
                if isinstance(part, Chain):
                    part.untie()
        for part in self._parts:
            if isinstance(error := getattr(part, "error", None), Exception):
                raise error


def deliverer(results: queue.Queue, abandoned: threading.Event) -> Callable[[Any], None]:
    def deliver(result: Any) -> None:
        while not abandoned.is_set():
            with contextlib.suppress(queue.Full):
                return results.put(result, timeout=POLL_SECONDS)
        return None

    return deliver
