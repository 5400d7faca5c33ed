# SPDX-License-Identifier: GPL-3.0-or-later
"""Front ends: from a source to the channels that demodulators read."""

import math
from typing import Any

from gnuradio import blocks, gr

from .adapter import BUFFER_ITEMS
from .flowgraph import Flowgraph
from .fm import MIN_AUDIO_RATE, fm_demod
from .source import Channel, Source

# In Hz. It passes AFSK and 4800 baud at a deviation of about 3 kHz.
LEAST_BANDWIDTH = 12e3
# For faster FSK: the bandwidth, and the least sample rate of its audio, over the baud rate.
BANDWIDTH_PER_BAUD, SAMPLES_PER_SYMBOL = 5 / 3, 4


def channel_of(source: Source, *ports: Any, **facts: Any) -> Channel:
    usual = {"sample_rate": source.sample_rate, "may_pause": source.may_pause}
    return Channel(ports, usual | facts)


def audio_ports(graph: Flowgraph, source: Source) -> list:
    if source.channels == 1:
        return [source.block]
    splitter = blocks.vector_to_streams(gr.sizeof_float, source.channels)
    graph.connect(source.block, splitter)
    return [(splitter, column) for column in range(source.channels)]


def discriminated(graph: Flowgraph, source: Source, **options: float) -> fm_demod:
    demod = fm_demod(source.sample_rate, source.offset, may_pause=source.may_pause, **options)
    graph.connect(source.block, demod)
    return graph.add(demod)


def fm_channels(
    graph: Flowgraph, source: Source, baud: float, bandwidth: float | None = None
) -> list[Channel]:
    """Each channel of audio, or the one FM channel in IQ, for rates up to `baud`."""
    if not source.is_iq:
        if bandwidth is not None:
            raise ValueError("a bandwidth needs IQ, and this is audio")
        return [channel_of(source, port) for port in audio_ports(graph, source)]
    if bandwidth is None:
        bandwidth = max(BANDWIDTH_PER_BAUD * baud, LEAST_BANDWIDTH)
    audio_rate = max(SAMPLES_PER_SYMBOL * baud, MIN_AUDIO_RATE)
    demod = discriminated(graph, source, bandwidth=bandwidth, min_audio_rate=audio_rate)
    return [channel_of(source, demod, sample_rate=demod.audio_rate)]


def pager_channels(graph: Flowgraph, source: Source) -> list[Channel]:
    """All channels of audio as one, or the frequency and the envelope of the FM channel in IQ."""
    facts = {"preview": source.may_pause, "channels": source.channels, "envelope": source.is_iq}
    if not source.is_iq:
        return [channel_of(source, source.block, **facts)]
    demod = discriminated(graph, source)
    return [channel_of(source, (demod, 0), (demod, 1), sample_rate=demod.audio_rate, **facts)]


def iq_channel(graph: Flowgraph, source: Source) -> list[Channel]:
    """All of the IQ, centred on the signal."""
    if not source.is_iq:
        raise ValueError("this receiver needs IQ, and this is audio")
    if not source.offset:
        return [channel_of(source, source.block)]
    tuner = blocks.rotator_cc(-2 * math.pi * source.offset / source.sample_rate)
    tuner.set_min_output_buffer(0, BUFFER_ITEMS)
    graph.connect(source.block, tuner)
    return [channel_of(source, tuner)]
