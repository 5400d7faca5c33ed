# SPDX-License-Identifier: GPL-3.0-or-later
"""Small flowgraphs and test data for the blocks' tests."""

import contextlib
import os
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from ordept.decoding.tuned import Tuned, TunedPoint

from support.gnuradio_or_skip import blocks, gr, pmt

PATIENCE = 40  # Seconds before a flowgraph counts as stalled.
#: The letter in the name of a vector sink, for each size of item
SINK_TYPES = {1: "b", 4: "f", 8: "c"}


def noisy_words(code, count, ebn0, seed=1):
    """Random messages, and the true LLRs of their codewords after BPSK in Gaussian noise."""
    rng = np.random.default_rng(seed)
    messages = rng.integers(0, 2, (count, code.k), dtype=np.uint8)
    variance = code.n / code.k / 2 / 10 ** (ebn0 / 10)
    received = bpsk(code.encode(messages)) + rng.normal(0, variance**0.5, (count, code.n))
    return messages, (2 * received / variance).astype(np.float32)


def bpsk(bits):
    return 2 * np.asarray(bits, np.float32) - 1


@contextlib.contextmanager
def tuned_file(code):
    """The path of a tuned file with threshold 4 at 3 dB and 8 at 5 dB."""
    points = tuple(TunedPoint(*point, True, 0, 0, 0, 0, 0) for point in ((3, 4), (5, 8)))
    options = {"max_candidates": "2", "parity_skip": "false"}
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/tuned.json"
        Tuned(code.name, code.fingerprint, {}, options, "threshold", points).save(path)
        yield path


def make_tag(offset, key, value=True):
    return gr.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def tags_of(sink):
    return sorted((tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags())


def source_of(values, tags=(), repeat=False):
    values = np.ravel(values)
    kind = values.dtype.kind if values.dtype.kind in "fc" else "b"
    items = values.astype(np.uint8) if kind == "b" else values
    source = getattr(blocks, f"vector_source_{kind}")
    return source(items.tolist(), repeat, 1, [make_tag(*tag) for tag in tags])


def finish(top):
    """Waits for a started flowgraph to end, and fails instead of hanging."""
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(PATIENCE)
    if waiter.is_alive():
        top.stop()
        raise AssertionError("the flowgraph stalled")


def wait_until(condition, failure="the flowgraph stalled"):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, failure
        time.sleep(0.002)


def thread_seconds():
    """The processor time that each thread of this process has used, by the thread's id."""
    seconds = {}
    for thread in Path("/proc/self/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # It has just ended.
            fields = (thread / "stat").read_text().rpartition(")")[2].split()
            user_ticks = int(fields[11])
            seconds[thread.name] = user_ticks / os.sysconf("SC_CLK_TCK")
    return seconds


def start_endless_search(top):
    """Starts the flowgraph, and returns once one of its blocks is deep in a search.

    The evidence is the processor time of the flowgraph's own threads. A block that waits uses
    none, however slow or busy the machine is, and nothing else in these flowgraphs takes so much.
    """
    others = thread_seconds()
    top.start()

    def is_searching():
        return any(used > 0.2 for thread, used in thread_seconds().items() if thread not in others)

    try:
        wait_until(is_searching, "the search never began")
    except AssertionError:
        top.stop()
        raise


def pdus_after_stopping_a_search(block, port, length):
    """Gives a PDU block noise, stops it during the search, and counts the PDUs that left `port`."""
    top, store = gr.top_block(), blocks.message_debug()
    top.msg_connect(block, port, store, "store")
    noise = np.random.default_rng(1).standard_normal(length, np.float32)
    block.to_basic_block()._post(pmt.intern("in"), make_pdu(noise))
    start_endless_search(top)
    top.stop()
    finish(top)
    return store.num_messages()


def attach_sinks(top, block):
    signature = block.output_signature()
    ports = range(signature.max_streams())
    types = [SINK_TYPES[signature.sizeof_stream_item(port)] for port in ports]
    sinks = [getattr(blocks, f"vector_sink_{letter}")() for letter in types]
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    return sinks


def run_chain(values, *chain, tags=(), piece=None):
    """Feeds the blocks in a row, `piece` items at a time, and returns the last one's sinks."""
    top = gr.top_block()
    source = source_of(values, tags)
    cutter = blocks.copy(source.output_signature().sizeof_stream_item(0))
    if piece:
        cutter.set_max_noutput_items(piece)
    top.connect(source, cutter, *chain)
    sinks = attach_sinks(top, chain[-1])
    top.start()
    finish(top)
    return sinks


def output_of(values, *chain, **feeding):
    return np.array(run_chain(values, *chain, **feeding)[0].data())


def make_pdu(values, **metadata):
    dictionary = pmt.make_dict()
    for key, value in metadata.items():
        dictionary = pmt.dict_add(dictionary, pmt.intern(key), pmt.to_pmt(value))
    return pmt.cons(dictionary, pmt.to_pmt(np.ravel(values)))


def exchange(block, messages, ports=("out", "fail")):
    """Posts messages to "in", waits for as many answers, and returns those of each port."""
    top = gr.top_block()
    stores = [blocks.message_debug() for _ in ports]
    for port, store in zip(ports, stores, strict=True):
        top.msg_connect(block, port, store, "store")
    top.start()
    try:
        for message in messages:
            block.to_basic_block()._post(pmt.intern("in"), message)
        wait_until(lambda: sum(store.num_messages() for store in stores) >= len(messages))
    finally:
        top.stop()
        top.wait()
    return [[store.get_message(i) for i in range(store.num_messages())] for store in stores]


def payload(pdu):
    return pmt.to_python(pmt.cdr(pdu))


def metadata(pdu):
    return pmt.to_python(pmt.car(pdu))
