# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receivers' flowgraphs share: a source, the end of the input, and running them."""

import contextlib
import itertools
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np
from gnuradio import blocks, gr

# A Python block pays for every call, so its neighbours' buffers are large.
BUFFER_ITEMS = 1 << 18
FILTER_TAIL = 4096
MAX_WAITING_RESULTS = 256
POLL_SECONDS = 0.1
WORK_DONE = -1


class ChunkSource(gr.sync_block):
    """Streams arrays from an iterator. An error in reading ends the stream and is kept."""

    def __init__(self, chunks: Iterator[np.ndarray], item: Any) -> None:
        gr.sync_block.__init__(self, "chunk_source", None, [item])
        self.set_min_output_buffer(0, BUFFER_ITEMS)
        self.error: Exception | None = None
        # IQ goes through filters, which would keep its last samples.
        tail = [np.zeros(FILTER_TAIL)] if item == np.complex64 else []
        self._chunks = itertools.chain(chunks, tail)
        self._rest: np.ndarray = np.zeros(0)

    def work(self, _inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        if not len(self._rest):
            try:
                self._rest = next(self._chunks)
            except StopIteration:
                return WORK_DONE
            except (OSError, ValueError) as error:
                self.error = error
                return WORK_DONE
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count] = self._rest[:count].reshape(outputs[0][:count].shape)
        self._rest = self._rest[count:]
        return count


class Inlet:
    """A copy block to put before a Python block, which cannot otherwise see its input end."""

    def __init__(self, item_size: int) -> None:
        self.block = blocks.copy(item_size)
        self.block.set_min_output_buffer(0, BUFFER_ITEMS)

    def exhausted_by(self, reader: gr.basic_block) -> bool:
        return self.block.detail().done() and self.block.nitems_written(0) == reader.nitems_read(0)


def run_flowgraph(connect: Callable[[gr.top_block, Callable[[Any], None]], list]) -> Generator:
    """Yields what a flowgraph delivers, as it comes, and stops it when the caller stops.

    `connect(graph, deliver)` builds the flowgraph and returns its blocks: Python blocks die with
    their last Python reference. A slow caller holds the flowgraph back.
    """
    results: queue.Queue = queue.Queue(MAX_WAITING_RESULTS)
    abandoned = threading.Event()
    end = object()

    def deliver(result: Any) -> None:
        while not abandoned.is_set():
            with contextlib.suppress(queue.Full):
                return results.put(result, timeout=POLL_SECONDS)
        return None

    def wait() -> None:
        graph.wait()
        deliver(end)

    def next_result() -> Any:
        # A signal that lands on one of GNU Radio's threads would not end an untimed wait.
        while True:
            with contextlib.suppress(queue.Empty):
                return results.get(timeout=POLL_SECONDS)

    graph = gr.top_block()
    parts = connect(graph, deliver)
    graph.start()
    waiter = threading.Thread(target=wait, daemon=True)
    waiter.start()
    try:
        while (result := next_result()) is not end:
            yield result
    finally:
        abandoned.set()
        graph.stop()
        waiter.join()
    for part in parts:
        if isinstance(part, ChunkSource) and part.error:
            raise part.error
