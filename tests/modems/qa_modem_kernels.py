# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulators' compiled arithmetic, against numpy's and scipy's."""

import itertools

import numpy as np
from gnuradio import gr_unittest
from numpy.testing import assert_allclose
from ordept.native import native
from scipy import ndimage


class Kernels(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(1)

    def test_filters_of_any_length(self):
        for count, length in itertools.product((1, 31, 32, 100), (1, 8, 41)):
            rows, taps = self.rng.normal(size=(3, count)), self.rng.normal(size=length)
            expected = ndimage.correlate1d(rows, taps, mode="constant")
            assert_allclose(native.filtered(rows, taps), expected.ravel(), atol=1e-5)

    def test_sampling_between_samples_and_beyond_the_ends(self):
        values, instants = self.rng.normal(size=50), self.rng.uniform(0, 49, 200)
        expected = np.interp(np.add.outer([0, -8, 4], instants), np.arange(50), values)
        assert_allclose(native.sampled(values, instants, (0, -8, 4)), expected.ravel(), atol=1e-5)
        assert_allclose(native.sampled(values, [-1e30, np.nan, 1e30], [0]), values[[0, 0, -1]])

    def test_the_spectral_line_points_at_the_strongest_sample(self):
        strengths = 5 + np.cos(2 * np.pi * (np.arange(800) - 2.7) / 8)
        assert_allclose(np.angle(native.spectral_line(strengths)), 2 * np.pi * 2.7 / 8, atol=1e-5)

    def test_each_group_gets_the_least_squares_fit_of_its_own_burst(self):
        features, targets = self.rng.normal(1, 1, (3, 2, 160)), self.rng.normal(size=(2, 160))
        weights = self.rng.uniform(size=(2, 5))
        fitted = native.fitted(list(features), targets, weights, [1, 2, 1]).reshape(2, 5, 32)
        for burst, group in itertools.product(range(2), range(5)):
            window = np.maximum(2 - np.abs(np.arange(5) - group), 0)
            roots = np.sqrt(weights[burst] * window).repeat(32)
            rows = np.column_stack([*features[:, burst], np.ones(160)])
            mix = np.linalg.lstsq(rows * roots[:, None], targets[burst] * roots, rcond=None)[0]
            assert_allclose(fitted[burst, group], (rows @ mix).reshape(5, 32)[group], atol=3e-3)

    def test_sequence_margins_are_those_of_a_full_search(self):
        tones = self.rng.normal(size=(2, 128)).view(complex)
        steps = np.exp(2j * np.pi * self.rng.uniform(size=(2, 2, 2)))
        padded, strongest = np.pad(tones, ((0, 0), (2, 2))), np.zeros((2, 64))
        for symbol, way in itertools.product(range(64), itertools.product((0, 1), repeat=5)):
            turns = np.cumprod([1, *steps[way[:-1], way[1:], symbol // 32]])
            strength = abs(turns @ padded[way, symbol + np.arange(5)])
            strongest[way[2], symbol] = max(strongest[way[2], symbol], strength)
        margins = native.sequence_margins(tones, steps, 2)
        assert_allclose(margins, strongest[1] - strongest[0], atol=1e-5)

    def test_arrays_that_do_not_fit_are_refused(self):
        odd, group = np.ones(33), np.ones(32)
        for function in (native.spectral_line, native.levelled, native.evenness):
            self.assertRaises(ValueError, function, odd)
        self.assertRaises(ValueError, native.fitted, [odd], group, [1], [1])
        self.assertRaises(ValueError, native.sequence_margins, group, np.ones(4), 1)
        self.assertRaises(ValueError, native.sampled, [], [0], [0])
