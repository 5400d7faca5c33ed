# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled parts of the AIS receiver, against plain numpy and the transmitted symbols."""

import numpy as np
import ordept
from gnuradio import gr_unittest
from gnuradio.ordept.receivers.ais import tunings
from numpy.lib.stride_tricks import sliding_window_view
from ordept.native import native

from support.packet_signals import fm_iq, gaussian_fsk

BAUD, RATE = 9600, 38400
FLAG = [-1] * 7 + [1]
PREAMBLES = ([-1, -1, 1, 1] * 5 + FLAG, [1, -1, -1, 1] * 5 + FLAG)


def noise(count, seed=1):
    return np.random.default_rng(seed).standard_normal(2 * count, np.float32).view(np.complex64)


def squared_correlation(signal, least_swing=0):
    """With the better of the two preambles, from each sample on, at two samples a symbol."""
    windows = sliding_window_view(signal, 58)
    rows = [*(each - np.mean(each) for each in PREAMBLES), np.ones(28)]
    shapes = np.array([np.convolve(row.repeat(2), [0.25, 0.5, 0.25]) for row in rows])
    first, second, offset = abs(shapes @ windows.T) ** 2
    power = (abs(windows[:, 1:-1]) ** 2).sum(axis=1)
    varying = np.maximum(power - offset / 56, least_swing * power)
    return np.append(0, np.maximum(first, second) / (shapes[0] @ shapes[0]) / varying)


class Kernels(gr_unittest.TestCase):
    def setUp(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())

    def instruction_sets(self):
        for name in ordept.instruction_sets():
            ordept.use_instruction_set(name)
            yield name

    def test_the_tuner_passes_its_channel_without_delay_and_stops_the_next(self):
        for rate, offset in ((22050, 0), (48000, 3e3), (250e3, -25e3), (2.048e6, 775e3)):
            times = np.arange(int(rate / 20)) / rate
            iq = np.exp(2j * np.pi * (offset + 5e3) * times)
            iq += (rate > 48000) * 2 * np.exp(2j * np.pi * (offset + 22e3) * times)
            for name in self.instruction_sets():
                whole, in_parts = (tunings.channel_tuner(rate, offset) for _ in range(2))
                channel = whole.push(iq.astype(np.complex64))
                self.assertAlmostEqual(len(channel), RATE / 20, delta=16)
                expected = np.exp(2j * np.pi * 5e3 * np.arange(len(channel)) / RATE)
                np.testing.assert_allclose(channel[16:], expected[16:], 0, 0.025, err_msg=name)
                parts = np.split(iq.astype(np.complex64), [0, 1, 4, 1024, 1050])
                np.testing.assert_array_equal(np.concatenate([*map(in_parts.push, parts)]), channel)

    def test_each_tuning_is_a_mixer_and_a_filter(self):
        iq = noise(1600)
        turns = np.exp(-2j * np.pi * np.outer([-5e3, 0, 5e3], np.arange(len(iq))) / RATE)
        expected = [np.convolve(row, tunings.TAPS, "same") for row in iq * turns]
        for name in self.instruction_sets():
            np.testing.assert_allclose(tunings.at_each_tuning(iq), expected, 0, 1e-4, err_msg=name)

    def test_preambles_are_the_peaks_of_the_correlation_in_order(self):
        iq = np.convolve(noise(1 << 16), np.ones(8, np.float32), "same")
        audio, turns = iq.real[::2].copy(), iq[4::2] * iq[:-4:2].conj()
        for search, samples, match in (
            (native.ais.preambles_in_audio, audio, squared_correlation(audio)),
            (native.ais.preambles_in_iq, iq[None], squared_correlation(turns, 0.3)),
        ):
            found, *others = (search(samples) for _ in self.instruction_sets())
            self.assertEqual(others, [found] * len(others))
            places, matches = zip(*found, strict=True)
            self.assertGreater(len(places), 4)
            self.assertEqual(places[0], match.argmax())
            np.testing.assert_allclose(matches, sorted(match[list(places)], reverse=True), 1e-4)

    def test_coherent_symbols_are_the_running_product_of_those_sent(self):
        rng = np.random.default_rng(1)
        for length, offset in ((256, 0), (512, 3500), (1280, -3500)):
            sent = rng.choice([-1.0, 1.0], length + 1)
            iq = fm_iq(offset + 2400 * gaussian_fsk(sent, RATE, BAUD, bt=0.4), RATE)[: 4 * length]
            (symbols,) = native.ais.coherent_symbols((iq + 0.2 * noise(len(iq)))[None].astype("c8"))
            np.testing.assert_array_equal(np.sign(symbols[1:] * symbols[:-1])[1:], sent[1:-2])

    def test_short_or_silent_input_gives_nothing_and_a_wrong_shape_is_refused(self):
        for count in (0, 3, 127, 128, 1000):
            self.assertEqual(native.ais.preambles_in_audio(np.zeros(count, np.float32)), [])
            self.assertEqual(native.ais.preambles_in_iq(np.zeros((3, count), np.complex64)), [])
        self.assertFalse(native.ais.coherent_symbols(np.zeros((2, 64), np.complex64)).any())
        self.assertRaises(ValueError, tunings.at_each_tuning, noise(100))
        for count in (5, 1 << 14):
            self.assertRaises(ValueError, native.ais.coherent_symbols, noise(count)[None])
