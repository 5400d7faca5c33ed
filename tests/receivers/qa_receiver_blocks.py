# SPDX-License-Identifier: GPL-3.0-or-later
"""What the adapter gives every block of the receivers: its lifetime, restarts, pauses and time."""

import gc
import queue
import subprocess
import sys
import weakref
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, ordept
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.flowgraph import ChunkSource

from support import radio_signals
from support.commands import PATIENCE_SECONDS
from support.flowgraphs import finish, payload, wait_until
from support.packet_signals import (
    afsk,
    ais_traffic,
    fm_iq,
    gaussian_fsk,
    hdlc_bits,
    line_symbols,
    pdus_from,
    position_reports,
    random_frames,
)

RATE = 48000


def fsk_audio(frames, baud=9600):
    return gaussian_fsk(line_symbols(hdlc_bits(frames, before=10), g3ruh=True), RATE, baud)


def pager_audio(text):
    return radio_signals.nrz(radio_signals.pocsag_bits([(1234560, 3, text)]), RATE)


def chains():
    """For each receiver: its blocks, its port, what it may be sent, and the signal for that."""
    frames, messages = random_frames(4), position_reports(4)
    squitters = [bytes.fromhex(line.strip("*;")) for line in radio_signals.squitters(4)]
    yield (
        [receivers.fm_demod(RATE), receivers.fsk_demod(RATE), ordept.hdlc_deframer(True)],
        "out",
        frames,
        lambda sent: np.pad(fm_iq(3000 * fsk_audio(sent), RATE), 100),
    )
    yield (
        [receivers.afsk_demod(RATE), ordept.hdlc_deframer()],
        "out",
        frames,
        lambda sent: afsk(line_symbols(hdlc_bits(sent, before=10)), RATE),
    )
    yield (
        [receivers.ais_demod(RATE, is_iq=True), receivers.ais_deframer()],
        "out",
        messages,
        lambda sent: ais_traffic(sent, RATE, 20),
    )
    yield (
        [receivers.pocsag_sync(RATE), receivers.pocsag_deframer()],
        "pages",
        [b"one", b"two", b"three", b"four"],
        lambda sent: np.concatenate([pager_audio(text.decode()) for text in sent]),
    )
    yield (
        [receivers.adsb_decoder(2e6)],
        "frames",
        squitters,
        lambda sent: np.pad(radio_signals.squitter_iq([f"*{f.hex()};" for f in sent]), 1000),
    )


def stored(store):
    return [payload(store.get_message(n)).tobytes() for n in range(store.num_messages())]


class Lifetime(gr_unittest.TestCase):
    def test_blocks_that_only_the_flowgraph_refers_to(self):
        """A failure is a crash, so this has a process of its own."""
        program = """
import gc, numpy as np
from gnuradio import blocks, gr, ordept
from gnuradio.ordept import receivers as r
audio = r.ax25_audio(["N0CALL>CQ:hello"], 48000, 9600)
iq = np.exp(2j * np.pi * np.cumsum(3000 * np.pad(audio, 500)) / 48000)
top, store = gr.top_block(), blocks.message_debug()
source, deframer = r.from_array(iq, 48000).block, ordept.hdlc_deframer(True)
fm = r.fm_demod(48000)
top.connect(source, fm, r.fsk_demod(48000), deframer)
top.connect(fm, r.afsk_demod(48000), ordept.hdlc_deframer())
top.connect(fm, r.pocsag_sync(48000), r.pocsag_deframer())
top.connect(fm, r.ais_demod(48000), r.ais_deframer())
top.connect(source, r.adsb_decoder(2e6))
top.connect(source, r.adsb_demod(2e6))
top.msg_connect(deframer, "out", store, "store")
top.msg_connect(deframer, "out", r.adsb_frames(), "in")
del source, fm, deframer
gc.collect()
top.run()
assert store.num_messages() == 1
"""
        subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE_SECONDS)

    def test_a_receiver_that_has_run_is_freed(self):
        def buffers():
            gc.collect()
            lines = Path("/proc/self/maps").read_text().splitlines()
            return sum(line.split()[1].endswith("s") for line in lines)

        before = buffers()
        for name in ("adsb", "ais", "ax25", "ax100", "pocsag"):
            chunks = (np.zeros(1000) for _ in range(2))
            source = receivers.Source(ChunkSource(chunks, np.complex64), 2e6, is_iq=True)
            self.assertEqual(list(getattr(receivers, f"receive_{name}")(source)), [])
            alive = weakref.ref(chunks)
            del chunks, source
            self.assertEqual((buffers(), alive()), (before, None), name)


class Restarts(gr_unittest.TestCase):
    def test_a_second_recording_gives_only_its_own_frames(self):
        for chain, port, sent, signal_of in chains():
            is_iq = np.iscomplexobj(signal_of(sent))
            source = (blocks.vector_source_c if is_iq else blocks.vector_source_f)([])
            top, store = gr.top_block(), blocks.message_debug()
            top.connect(source, *chain)
            top.msg_connect(chain[-1], port, store, "store")
            # The last recording is the one before again, and must not be taken for a repeat.
            for part in (sent[:2], sent[2:], sent[2:]):
                source.set_data(signal_of(part).tolist())
                top.start()
                finish(top)
            self.assertEqual(stored(store), sent + sent[2:], chain[0].name())

    def test_locking_the_flowgraph_keeps_what_waits_in_the_demodulator(self):
        """GNU Radio itself moves a stream by a few items, which may cost the frame there."""
        frames, pieces = random_frames(100, 200), queue.Queue()
        audio = fsk_audio(frames)

        def chunks():
            while True:
                try:
                    if (piece := pieces.get(timeout=0.01)) is None:
                        return
                except queue.Empty:
                    piece = audio[:0]
                yield piece

        top, store = gr.top_block(), blocks.message_debug()
        demod, deframer = receivers.fsk_demod(RATE), ordept.hdlc_deframer(True)
        top.connect(ChunkSource(chunks(), np.float32), demod, deframer)
        top.msg_connect(deframer, "out", store, "store")
        top.start()
        for piece in np.array_split(audio, 5):
            pieces.put(piece)
            wait_until(lambda: demod.nitems_read(0) >= len(audio) // 5 - 20)
            top.lock()
            top.unlock()
        pieces.put(None)
        finish(top)
        heard = stored(store)
        self.assertEqual(heard, [frame for frame in frames if frame in heard])
        self.assertGreaterEqual(len(heard), 90)
        self.assertEqual(heard[-1], frames[-1])


class Time(gr_unittest.TestCase):
    def test_a_deframer_tells_the_time_though_the_clock_is_off(self):
        frames, baud = random_frames(40, 100), 9700
        pdus = pdus_from(
            fsk_audio(frames, baud), receivers.fsk_demod(RATE), ordept.hdlc_deframer(True)
        )
        times = [pmt.to_python(pmt.car(pdu))["time"] for pdu in pdus]
        starts = [len(hdlc_bits(frames[:n], 10, after=int(n > 0))) / baud for n in range(40)]
        np.testing.assert_allclose(times, starts, atol=1.5 / baud)

    def test_symbols_from_elsewhere_give_no_time(self):
        (pdu,) = pdus_from(line_symbols(hdlc_bits(random_frames(1))), ordept.hdlc_deframer())
        self.assertNotIn("time", pmt.to_python(pmt.car(pdu)))
