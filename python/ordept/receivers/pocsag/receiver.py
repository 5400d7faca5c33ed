# SPDX-License-Identifier: GPL-3.0-or-later
"""The POCSAG receiver's flowgraph."""

from collections.abc import Callable, Generator, Sequence

from gnuradio import analog, filter, gr

from ...blocks import decoder_fb
from ...codes import Code
from ..flowgraph import run_flowgraph
from ..source import Source
from .blocks import pocsag_pages, pocsag_sync
from .pages import MIN_CONFIDENCE, Page
from .protocol import BAUD_RATES

# Passes the deviation of 4.5 kHz and the sidebands, with a tuning error of some kHz.
CHANNEL_CUTOFF = 10e3
CHANNEL_TRANSITION = 5e3
MIN_AUDIO_RATE = 32e3


def fm_demodulator(source: Source) -> tuple[list[gr.basic_block], float]:
    """The blocks from IQ to audio, and the audio's rate. A tuning error becomes a DC offset."""
    rate = source.sample_rate
    decimation = max(int(rate // MIN_AUDIO_RATE), 1)
    taps = [1.0]
    if rate > 2 * CHANNEL_CUTOFF + CHANNEL_TRANSITION:
        taps = filter.firdes.low_pass(1, rate, CHANNEL_CUTOFF, CHANNEL_TRANSITION)
    channel = filter.freq_xlating_fir_filter_ccf(decimation, taps, source.offset, rate)
    return [channel, analog.quadrature_demod_cf(1)], rate / decimation


def receive_pocsag(
    source: Source,
    *,
    baud_rates: Sequence[int] = BAUD_RATES,
    min_confidence: float = MIN_CONFIDENCE,
    keep_doubtful: bool = False,
    message_type: str = "auto",
) -> Generator[Page, None, None]:
    """Yields the pages in audio or IQ as they arrive."""

    def connect(graph: gr.top_block, deliver: Callable[[Page], None]) -> list:
        demodulator, rate = fm_demodulator(source) if source.is_iq else ([], source.sample_rate)
        sync = pocsag_sync(rate, baud_rates, source.channels)
        # Words are few, so each gets a full list: its confidence is the better for it.
        decoder = decoder_fb(
            Code("pocsag"), threshold=0, max_candidates=16, output="codeword", confidence=True
        )
        pages = pocsag_pages(min_confidence, keep_doubtful, message_type, on_page=deliver)
        graph.connect(source.block, *demodulator, sync, decoder)
        graph.connect(sync, (pages, 0))
        graph.connect((decoder, 0), (pages, 1))
        graph.connect((decoder, 1), (pages, 2))
        return [source.block, sync, decoder, pages]

    return run_flowgraph(connect)
