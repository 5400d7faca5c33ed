# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that copies a sound card's samples to a descriptor, as interleaved floats.

Its arguments are the card's name, the sample rate, the number of channels and the descriptor.
"""

import signal
import sys


def capture(name: str, sample_rate: int, channels: int, descriptor: int) -> None:
    from gnuradio import audio, blocks, gr

    card = audio.source(sample_rate, name)
    if 0 < (most := card.output_signature().max_streams()) < channels:
        raise ValueError(f"its number of channels is at most {most}, not {channels}")
    rows = blocks.streams_to_vector(gr.sizeof_float, channels)
    graph = gr.top_block()
    for channel in range(channels):
        graph.connect((card, channel), (rows, channel))
    graph.connect(rows, blocks.file_descriptor_sink(gr.sizeof_float * channels, descriptor))
    graph.run()


if __name__ == "__main__":
    # If the reader is killed, the next write ends this program and frees the card.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    capture(sys.argv[1], *map(int, sys.argv[2:]))
