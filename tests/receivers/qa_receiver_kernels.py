# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled parts of the FM and POCSAG demodulators, against numpy and brute force."""

import itertools

import numpy as np
from gnuradio import gr_unittest, ordept
from gnuradio.ordept.receivers.pocsag.symbols.tones import contrast_spectrum, log_i0
from numpy.testing import assert_allclose, assert_array_equal
from ordept.native import native
from scipy import signal, special

from support.packet_signals import fm_iq

RATE = 48000
TAPS = signal.firwin(29, 8000, fs=RATE)


def followed(iq, cuts=1):
    follower = native.CarrierFollower(RATE, TAPS, 5, 2000)
    pieces = [follower.push(piece) for piece in np.array_split(iq.astype(np.complex64), cuts)]
    return np.hstack([*pieces, follower.flush()])


class Carrier(gr_unittest.TestCase):
    def test_the_output_is_that_of_one_filter_on_the_carrier_and_a_discriminator(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        rng, time = np.random.default_rng(1), np.arange(RATE)
        for instruction_set in ordept.instruction_sets():
            ordept.use_instruction_set(instruction_set)
            for error, scale in ((-8000, 1), (6000, 1e-12)):
                iq = fm_iq(error + 5000 * np.sin(time / 7), RATE)
                iq = scale * (iq + 0.05 * rng.standard_normal(2 * RATE).view(complex))
                taps = TAPS * np.exp(2j * np.pi * error / RATE * np.arange(-14, 15))
                expected = np.convolve(iq, taps, "same")[RATE // 2 - 1 : -14]
                frequency, envelope = followed(iq)[:, RATE // 2 :]
                turns = np.angle(expected[1:] / expected[:-1]) / (2 * np.pi)
                assert_allclose(frequency, RATE * turns, atol=0.2)
                assert_allclose(envelope, np.abs(expected[1:]), rtol=1e-5)
                assert_array_equal(followed(iq, 333), followed(iq))


class Pagers(gr_unittest.TestCase):
    def test_integrals_at_times_in_any_order_and_beyond_the_ends(self):
        rng = np.random.default_rng(1)
        samples, times = rng.standard_normal(50, np.float32), rng.uniform(-5, 55, 200)
        expected = np.interp(times, range(51), np.append(0, np.cumsum(samples, dtype=float)))
        assert_allclose(np.diff(native.integrals_at(samples, times)), np.diff(expected), atol=1e-9)

    def test_correlation_coefficients(self):
        rng = np.random.default_rng(1)
        values, pattern = rng.normal(100, 1, 203), rng.choice([-1, 1], 32)
        expected = [np.corrcoef(values[n::3][:32], pattern)[0, 1] for n in range(203 - 93)]
        assert_allclose(native.correlation_coefficients(values, pattern, 3), expected, atol=1e-6)

    def test_state_priors_against_a_sum_over_all_paths(self):
        rng = np.random.default_rng(1)
        likelihoods, transitions = rng.random((5, 3)), rng.dirichlet(np.ones(3), 3)
        expected = np.zeros((5, 3))
        for path in itertools.product(range(3), repeat=5):
            steps = transitions[(2, *path[:-1]), path] * likelihoods[range(5), path]
            expected[range(5), path] += steps.prod()
        found = native.state_priors(likelihoods, transitions).reshape(5, 3) * likelihoods
        assert_allclose(found / found.sum(axis=1)[:, None], expected / expected[0].sum())

    def test_the_tones_spectrum_and_bessel_function(self):
        rng = np.random.default_rng(1)
        iq, guesses = rng.standard_normal((30, 80)).view(complex), rng.uniform(-1, 1, 30)
        expected = guesses @ np.abs(np.fft.fft(iq, 128)) ** 2
        assert_allclose(contrast_spectrum(iq, guesses), expected, atol=1e-3)
        x = np.linspace(0, 200, 5000, dtype=np.float32)
        assert_allclose(log_i0(x), x + np.log(special.i0e(x)), atol=6e-3)
