# SPDX-License-Identifier: GPL-3.0-or-later
"""How a stream is resampled, paused and ended."""

import numpy as np
from gnuradio import gr_unittest, ordept
from gnuradio.ordept.receivers.modems.afsk import Afsk
from gnuradio.ordept.receivers.modems.fsk import Fsk
from gnuradio.ordept.receivers.modems.stream import SymbolStream
from numpy.testing import assert_allclose, assert_array_equal
from ordept.native import native

from support.packet_signals import afsk, gaussian_fsk, hdlc_bits, line_symbols, random_frames

RATE = 48000
MODEMS = ((Fsk(9600), gaussian_fsk), (Afsk(1200), afsk))


class Resampling(gr_unittest.TestCase):
    def test_means_are_those_of_repeated_samples(self):
        rng = np.random.default_rng(1)
        audio = rng.standard_normal(600, np.float32) + 3
        for samples in (audio, audio.view(np.complex64)):
            for thirds in (1, 2, 10):
                padded = np.pad(samples, 50, "mean", stat_length=20).repeat(3)
                means = padded[1 : 1 + len(padded) // thirds * thirds - thirds]
                means = means.reshape(-1, thirds).mean(axis=1)
                means /= np.abs(means.view(np.float32)).max()
                found = native.resampled(samples, 20, 1 / 3 - 50, thirds / 3, len(means))
                assert_allclose(found, means, atol=1e-5)

    def test_broken_samples_count_as_zero(self):
        samples = np.array([2, np.nan, np.inf, -3e38, -1], np.float32)
        assert_array_equal(native.resampled(samples, 1, 0, 1, 5), [1, 0, 0, 0, -0.5])


class Ends(gr_unittest.TestCase):
    def test_no_symbol_is_repeated_or_slipped_at_a_pause(self):
        rng = np.random.default_rng(1)
        sent = rng.choice([-1, 1], 6000)
        for modem, modulate in MODEMS:
            audio = rng.normal(modulate(sent, RATE, modem.baud * 1.003) + 2, 0.1)
            stream, parts, given = SymbolStream(modem, RATE), [], 0
            for piece in np.split(audio, np.sort(rng.integers(len(audio) // 50, len(audio), 30))):
                parts += [stream.push(piece), stream.pause()]
                given += len(piece)
                held_back = (given / RATE - np.hstack(parts)[1, -1]) * modem.baud
                self.assertLess(held_back, 4)
            signs = np.sign(np.hstack([*parts, stream.rest()])[0])
            start = np.correlate(signs[:100], sent[2:90]).argmax()
            assert_array_equal(signs[start:][: len(sent) - 2], sent[2:])

    def test_each_pause_gives_the_frame_before_it(self):
        frames = random_frames(25)
        for modem, modulate in MODEMS:
            for offset in (0, 3):
                stream, deframer = SymbolStream(modem, RATE), ordept.HdlcDeframer()
                for frame in frames:
                    audio = modulate(line_symbols(hdlc_bits([frame], before=10)), RATE, modem.baud)
                    soft = np.hstack([stream.push(audio + offset), stream.pause()])[0]
                    self.assertEqual([each.data for each in deframer.push(soft)], [frame])

    def test_a_frame_fills_audio_that_has_a_large_offset(self):
        for modem, modulate in MODEMS:
            for frame in random_frames(8):
                symbols = line_symbols(hdlc_bits([frame], before=2, after=1), g3ruh=False)
                stream = SymbolStream(modem, RATE)
                audio = modulate(symbols, RATE, modem.baud) + 20
                soft = np.hstack([stream.push(audio), stream.rest()])[0]
                found = ordept.HdlcDeframer(max_false_accept=0).push(soft, flush=True)
                self.assertEqual([each.data for each in found], [frame])
