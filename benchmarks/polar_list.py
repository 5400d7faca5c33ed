# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-fec's successive-cancellation list decoder, on one of our polar codes."""

import time

import numpy as np
from gnuradio import blocks, fec, gr, ordept
from numpy.typing import NDArray


def time_polar_list(
    code: ordept.Code, llr: NDArray[np.float32], list_size: int
) -> tuple[float, NDArray[np.uint8]]:
    """The seconds that the flowgraph takes, and the messages."""
    # Row i of the Kronecker power ends at position i.
    used = {int(np.flatnonzero(row)[-1]) for row in code.G}
    frozen = sorted(set(range(code.n)) - used)
    coder = fec.polar_decoder_sc_list.make(list_size, code.n, code.k, frozen, [0] * len(frozen))
    # gr-fec sends a polar codeword in bit-reversed order.
    digits = code.n.bit_length() - 1
    order = [int(f"{position:0{digits}b}"[::-1], 2) for position in range(code.n)]
    top, sink = gr.top_block(), blocks.vector_sink_b(1, len(llr) * code.k)
    source = blocks.vector_source_f(llr[:, order].ravel().tolist())
    top.connect(source, fec.decoder(coder, gr.sizeof_float, gr.sizeof_char), sink)
    start = time.perf_counter()
    top.run()
    return time.perf_counter() - start, np.array(sink.data(), np.uint8).reshape(-1, code.k)
