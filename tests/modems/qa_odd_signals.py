# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals that are strong, but odd: clocks far off, narrow filters, short bursts and long runs."""

import binascii

import numpy as np
from gnuradio import gr_unittest, ordept
from gnuradio.ordept.receivers.modems.afsk import Afsk
from gnuradio.ordept.receivers.modems.fsk import Fsk
from gnuradio.ordept.receivers.modems.stream import SymbolStream
from scipy import signal

from support.packet_signals import (
    afsk,
    fm_iq,
    gaussian_fsk,
    hdlc_bits,
    levels,
    line_symbols,
    random_frames,
)

FRAMES = random_frames(10, 70)
IQ_RATE = 250e3
SYNC_WORD = bytes.fromhex("2dd4")


def soft_symbols(modem, audio, rate):
    stream = SymbolStream(modem, rate)
    return np.hstack([stream.push(audio), stream.rest()])[0]


class HdlcBursts(gr_unittest.TestCase):
    def assert_all_heard(self, modem, rate, modulate, g3ruh=False, flags=12):
        """Between the bursts lies first silence, and then an FM receiver's loud noise."""
        for loudness in (0, 2):
            rng, parts = np.random.default_rng(1), []
            for frame in FRAMES:
                symbols = line_symbols(hdlc_bits([frame], before=flags, after=3), g3ruh)
                gap = rng.normal(0, loudness, int(rng.uniform(300, 700) * rate / modem.baud))
                parts += [gap, modulate(symbols)]
            symbols = soft_symbols(modem, rng.normal(np.concatenate(parts), 0.05), rate)
            found = ordept.HdlcDeframer(g3ruh).push(symbols, flush=True)
            self.assertEqual([frame.data for frame in found], FRAMES, loudness)

    def test_afsk_clocks_that_are_far_off(self):
        for baud, flags in ((1120, 4), (1123, 50), (1165, 12), (1240, 50), (1275, 4)):
            for tones in ((1200, 2200), (baud, baud * 11 / 6)):
                with self.subTest(baud=baud, tones=tones):
                    self.assert_all_heard(
                        Afsk(1200),
                        22050,
                        lambda symbols, b=baud, t=tones: afsk(symbols, 22050, b, t),
                        flags=flags,
                    )

    def test_fsk_behind_filters_that_cut_below_half_the_baud_rate(self):
        for baud, rate in ((9600, 48000), (4800, 22050), (19200, 96000)):
            span = rate / baud
            filters = {
                "long FIR": (signal.firwin(int(10 * span) | 1, 0.42 * baud, fs=rate), 1),
                "short FIR": (signal.firwin(int(6 * span) | 1, 0.38 * baud, fs=rate), 1),
                "steep FIR": (signal.firwin(int(30 * span) | 1, 0.47 * baud, fs=rate), 1),
                "Butterworth 4": signal.butter(4, 0.38 * baud, fs=rate),
                "Butterworth 8": signal.butter(8, 0.42 * baud, fs=rate),
                "Chebyshev": signal.cheby1(6, 1, 0.47 * baud, fs=rate),
            }
            for name, taps in filters.items():

                def modulate(symbols, taps=taps, rate=rate, baud=baud):
                    return signal.lfilter(*taps, gaussian_fsk(np.pad(symbols, 20), rate, baud))

                with self.subTest(baud=baud, filter=name):
                    self.assert_all_heard(Fsk(baud), rate, modulate, g3ruh=True)

    def test_fsk_with_no_scrambler(self):
        self.assert_all_heard(Fsk(1200), 22050, lambda symbols: gaussian_fsk(symbols, 22050, 1200))


class ShortPackets(gr_unittest.TestCase):
    """IQ goes through the tutorial's filter and discriminator. No bit needs repair."""

    def assert_all_heard(self, baud, deviation, offsets=(0,), preamble=4, length=8, run=b""):
        rng, sent, parts = np.random.default_rng(1), [], []
        for offset in np.resize(offsets, 30):
            packet = bytes([length + len(run)]) + rng.bytes(length) + run
            sent.append(packet + (binascii.crc_hqx(packet, 0x1D0F) ^ 0xFFFF).to_bytes(2, "big"))
            # The carrier stays on for one symbol after the packet.
            symbols = np.pad(levels(b"\xaa" * preamble + SYNC_WORD + sent[-1]), (0, 1), "edge")
            burst = fm_iq(deviation * gaussian_fsk(symbols, IQ_RATE, baud) + offset, IQ_RATE)
            parts += [burst, np.zeros(int(rng.uniform(200, 500) * IQ_RATE / baud))]
        iq = np.concatenate([parts[-1], *parts])
        iq += rng.normal(0, 0.04, 2 * len(iq)).view(complex)
        iq = signal.lfilter(signal.firwin(61, 80e3, fs=IQ_RATE), 1, iq)
        symbols = soft_symbols(Fsk(baud), np.angle(iq[1:] * iq[:-1].conj()), IQ_RATE)
        framer = ordept.SyncFramer(SYNC_WORD, length_field=range(8), length_add=3)
        found = {np.packbits(packet.soft > 0).tobytes() for packet in framer.push(symbols)}
        self.assertEqual([packet for packet in sent if packet not in found], [])

    def test_off_tune(self):
        self.assert_all_heard(38400, 10e3, offsets=[38e3])
        self.assert_all_heard(19200, 20e3, offsets=[30e3, -25e3, 5e3])

    def test_one_byte_of_preamble(self):
        for length in (8, 2):
            self.assert_all_heard(38400, 10e3, preamble=1, length=length)

    def test_runs_of_one_level(self):
        self.assert_all_heard(19200, 25e3, run=bytes(24))
        self.assert_all_heard(38400, 20e3, offsets=[-15e3], run=b"\xff" * 44)


class BrokenAudio(gr_unittest.TestCase):
    def test_symbols_stay_finite_and_on_time_at_any_step_in_level(self):
        rng = np.random.default_rng(1)
        shapes = (np.ones, np.zeros, rng.standard_normal, lambda count: np.sin(np.arange(count)))
        parts = [
            10 ** rng.uniform(-40, 14) * shapes[rng.integers(4)](int(10 ** rng.uniform(0, 4.5)))
            for _ in range(300)
        ]
        for modem in (Fsk(9600), Afsk(1200)):
            stream = SymbolStream(modem, 48000)
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                symbols, times = np.hstack([*map(stream.push, parts), stream.rest()])
            self.assertTrue(np.isfinite(symbols).all())
            self.assertLess(np.abs(np.diff(times) * modem.baud - 1).max(), 0.6)
