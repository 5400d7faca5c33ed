# SPDX-License-Identifier: GPL-3.0-or-later
"""Each channel against its closed form, and against a link written in numpy."""

import itertools
import unittest

import numpy as np
import ordept
from ordept.native import native
from ordept.simulation import Channel, Experiment, Limits, simulate
from ordept.simulation.batches import derive_seed
from scipy import integrate, special, stats

from support.simulations import erasure_error_rate, inline_workers, transmit

CHANNELS = [
    *itertools.starmap(Channel, itertools.product(("awgn", "rayleigh"), ("bpsk", "qpsk", "16qam"))),
    Channel("bsc"),
]
GRAY_LEVELS = {(0, 0): -3, (0, 1): -1, (1, 1): 1, (1, 0): 3}
#: Each modulation's points, in the order of their bits read as a number.
POINTS = {
    "bpsk": np.array([-1, 1]),
    "qpsk": np.array([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j]),
    "16qam": np.array(
        [GRAY_LEVELS[b[:2]] + 1j * GRAY_LEVELS[b[2:]] for b in itertools.product((0, 1), repeat=4)]
    ),
}


def bits_of(points):
    return np.array(list(itertools.product((0, 1), repeat=len(points).bit_length() - 1)))


def demap(received, gains, points, n0):
    metrics = -(np.abs(received[:, None] - gains[:, None] * points) ** 2) / n0
    llrs = [
        special.logsumexp(metrics[:, ones == 1], 1) - special.logsumexp(metrics[:, ones == 0], 1)
        for ones in bits_of(points).T
    ]
    return np.stack(llrs, axis=1).ravel()


def numpy_link(channel, bits, rate, ebn0, random):
    """Complex symbols, complex gains and a demapper over all the points."""
    points = POINTS[channel.modulation]
    width = bits_of(points).shape[1]
    symbols = points[bits.reshape(-1, width) @ 2 ** np.arange(width)[::-1]]
    n0 = np.mean(np.abs(points) ** 2) / (width * rate * 10 ** (ebn0 / 10))
    noise, fading = random.normal(0, 0.5**0.5, (2, len(symbols), 2)) @ [1, 1j]
    gains = fading if channel.model == "rayleigh" else np.ones(len(symbols))
    llrs = demap(gains * symbols + n0**0.5 * noise, gains, points, n0)
    if channel.model == "bsc":
        crossover = stats.norm.sf(np.sqrt(2 / n0))
        llrs = np.sign(llrs) * np.log((1 - crossover) / crossover)
    return llrs.reshape(bits.shape)


def textbook_ber(channel, snr):
    """From each level's chance of landing in each other's region, averaged over the fading."""
    levels = np.array([-3, -1, 1, 3] if channel.modulation == "16qam" else [-1, 1])
    labels = np.array(list(GRAY_LEVELS) if len(levels) == 4 else [[0], [1]])
    edges = np.array([-np.inf, *(levels[1:] + levels[:-1]) / 2, np.inf])
    sigma = np.sqrt(np.mean(levels**2) / (2 * labels.shape[1] * snr))
    wrong_share = (labels[:, None] != labels).mean(axis=2)

    def at_power(power):
        landing = np.diff(stats.norm.cdf((edges - levels[:, None]) * power**0.5 / sigma))
        return np.sum(landing * wrong_share) / len(levels)

    if channel.model != "rayleigh":
        return at_power(1)
    return integrate.quad(lambda power: at_power(power) * np.exp(-power), 0, 40)[0]


class qa_channels(unittest.TestCase):
    def test_bit_error_rates_against_the_closed_forms(self):
        for channel, name in itertools.product(CHANNELS, ("bch(31,21)", "ebch(16,11)xrm(1,3)")):
            code = ordept.parse_code(name)
            experiment = Experiment(code, "ordept:max_queries=2", [5, 7], 1, False, channel)
            for row in simulate(experiment, Limits(words=400_000 // code.n), inline_workers()):
                expected = textbook_ber(channel, code.rate * 10 ** (row["ebn0_db"] / 10))
                self.assertAlmostEqual(row["pre_fec_ber"] / expected, 1, 3, channel)
                # Bits of one symbol share a gain, which widens the scatter a little.
                scatter = 1.3 * np.sqrt(expected / 400_000)
                self.assertLess(abs(row["measured_pre_fec_ber"] - expected), 4 * scatter, channel)

    def test_llrs_are_distributed_as_those_of_a_numpy_link(self):
        code, random = ordept.Code("ebch(32,21)"), np.random.default_rng(1)
        for channel, ebn0 in itertools.product(CHANNELS, (-3, 6)):
            messages, llrs = transmit(code, ebn0, range(3000), channel=channel)
            bits = code.encode(messages)
            both = [
                (values * (2.0 * bits - 1)).reshape(-1, 4).round(3)
                for values in (
                    llrs.astype(float),
                    numpy_link(channel, bits, code.rate, ebn0, random),
                )
            ]
            # The sum over a symbol shows which bits share a gain.
            for weights in (*np.eye(4), (1, 1, 0, 0), (1, 1, 1, 1)):
                ours, theirs = ((values @ weights).round(2) for values in both)
                test = stats.ks_2samp(ours, theirs, method="asymp")
                self.assertGreater(test.pvalue, 1e-4, (channel, ebn0, weights))

    def test_16qam_llrs_are_exact(self):
        code, points = ordept.Code("ebch(32,21)"), POINTS["16qam"]
        for ebn0 in (-20, 0, 8, 30):
            messages, llrs = transmit(code, ebn0, range(200), channel=Channel("awgn", "16qam"))
            noise = np.empty(llrs.size // 2, np.float32)
            native.GaussianNoise(derive_seed(1, f"{ebn0:.6f}"), 1).fill(noise)
            n0 = 10 / (4 * code.rate * 10 ** (ebn0 / 10))
            sent = points[code.encode(messages).reshape(-1, 4) @ [8, 4, 2, 1]]
            received = sent + (n0 / 2) ** 0.5 * (noise.reshape(-1, 2) @ [1, 1j])
            expected = demap(received, np.ones(len(sent)), points, n0)
            np.testing.assert_allclose(llrs.ravel(), expected, rtol=1e-5, atol=2e-5)

    def test_a_word_is_the_same_however_it_is_reached(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        code, cuts = ordept.Code("bch(63,51)"), ((0, 7), (7, 2501), (2501, 4000))
        for channel in CHANNELS:
            whole = transmit(code, 3, range(4000), channel=channel)
            for name in ordept.instruction_sets():
                ordept.use_instruction_set(name)
                parts = [transmit(code, 3, range(*ends), channel=channel) for ends in cuts]
                for expected, pieces in zip(whole, zip(*parts, strict=True), strict=True):
                    np.testing.assert_array_equal(np.concatenate(pieces), expected)

    def test_a_perfect_code_on_the_binary_symmetric_channel(self):
        code, channel = ordept.Code("golay(23,12)"), Channel("bsc")
        level = channel.ebn0_at(code.rate, 0.06)
        experiment = Experiment(code, "ordept-ml", [level], channel=channel)
        (row,) = simulate(experiment, Limits(1000), inline_workers())
        self.assertEqual((row["pre_fec_ber"], row["ml_errors"]), (0.06, row["word_errors"]))
        test = stats.binomtest(row["word_errors"], row["words"], stats.binom.sf(3, 23, 0.06))
        self.assertGreater(test.pvalue, 1e-3)

    def test_the_erasure_channel_erases_its_share_and_gets_no_bit_wrong(self):
        code, channel = ordept.Code("hamming(12,8)"), Channel("erasure")
        ebn0 = channel.ebn0_at(code.rate, 0.1)
        messages, llrs = transmit(code, ebn0, range(20000), channel=channel)
        self.assertEqual(set(np.unique(llrs * (2.0 * code.encode(messages) - 1))), {0, 32})
        self.assertAlmostEqual(np.mean(llrs == 0), 0.2, delta=0.003)
        experiment = Experiment(code, "ordept", [ebn0], channel=channel)
        (row,) = simulate(experiment, Limits(4000), inline_workers())
        exact = erasure_error_rate(code, 0.2)
        self.assertGreater(stats.binomtest(row["word_errors"], row["words"], exact).pvalue, 1e-3)

    def test_a_repetition_code_gets_its_diversity_from_fading(self):
        """Proakis's formula for maximal-ratio combining of four branches."""
        code = ordept.Code("rm(0,2)")
        experiment = Experiment(code, "ordept-ml", [6], channel=Channel("rayleigh"))
        (row,) = simulate(experiment, Limits(2000), inline_workers())
        snr = 10**0.6 / 4
        branch = (1 - np.sqrt(snr / (1 + snr))) / 2
        exact = branch**4 * sum(special.comb(3 + i, i) * (1 - branch) ** i for i in range(4))
        self.assertGreater(stats.binomtest(row["word_errors"], row["words"], exact).pvalue, 1e-3)

    def test_llrs_stay_finite_at_the_ends_of_the_range(self):
        code = ordept.Code("hamming(7,4)")
        for channel in CHANNELS:
            messages, strong = transmit(code, 100, range(500), channel=channel)
            weak = transmit(code, -100, range(500), channel=channel)[1]
            self.assertTrue(np.isfinite([strong, weak]).all(), channel)
            np.testing.assert_array_equal(strong > 0, code.encode(messages))

    def test_ebn0_for_a_bit_error_rate(self):
        # OFEC's operating point, as published.
        self.assertAlmostEqual(Channel("awgn", "qpsk").ebn0_at(111 / 128, 2e-2), 3.86, 2)
        for channel in CHANNELS:
            snr = 0.5 * 10 ** (channel.ebn0_at(0.5, 0.03) / 10)
            self.assertAlmostEqual(textbook_ber(channel, snr), 0.03, 6)

    def test_refusals(self):
        for cause, call in {
            "rician": lambda: Channel("rician"),
            "8psk": lambda: Channel("awgn", "8psk"),
            "carries bits": lambda: Channel("bsc", "qpsk"),
            "between 0 and 0.5": lambda: Channel().ebn0_at(0.5, 0.5),
            "no Eb/N0": lambda: Channel("rayleigh").ebn0_at(0.5, 1e-20),
            "Channel": lambda: Experiment("rm(1,3)", "ordept", [1], channel=3),
        }.items():
            self.assertRaisesRegex(ValueError, cause, call)
        code = ordept.Code("rm(1,3)")
        sent = native.Transmission(1, 1, 0, 1, native.Modulation.qpsk, native.ChannelModel.bsc)
        self.assertRaisesRegex(ValueError, "no modulation", native.transmit, code, sent)
