# SPDX-License-Identifier: GPL-3.0-or-later
"""The ADS-B receiver's flowgraph."""

import math
from collections.abc import Callable, Generator

from gnuradio import blocks, gr

from ...packet_repair import crc_repair
from ..flowgraph import run_flowgraph
from ..source import Source
from .blocks import Frame, adsb_demod, adsb_frames
from .protocol import CRC

# More would cost time on hopeless candidates, and win no frames.
MAX_QUERIES = 256


def receive_adsb(source: Source, **repair_options: float) -> Generator[Frame, None, None]:
    """Yields the extended squitters in IQ as they arrive. The options are those of crc_repair."""
    if not source.is_iq:
        raise ValueError("ADS-B needs IQ, and this is audio")

    def connect(graph: gr.top_block, deliver: Callable[[Frame], None]) -> list:
        demod = adsb_demod(source.sample_rate)
        repair = crc_repair(*CRC, **{"max_queries": MAX_QUERIES, **repair_options})
        frames = adsb_frames(on_frame=deliver)
        step = -2 * math.pi * source.offset / source.sample_rate
        tuner = [blocks.rotator_cc(step)] if step else []
        graph.connect(source.block, *tuner, demod)
        graph.msg_connect(demod, "candidates", repair, "in")
        graph.msg_connect(repair, "ok", frames, "in")
        return [source.block, demod, repair, frames]

    return run_flowgraph(connect)
