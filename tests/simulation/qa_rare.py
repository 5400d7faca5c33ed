# SPDX-License-Identifier: GPL-3.0-or-later
"""Importance sampling, against closed forms, union bounds and plain simulation."""

import math
import unittest

import numpy as np
import ordept
from ordept.simulation import Channel, Experiment, Limits, remarks, simulate
from scipy import stats

from support.commands import without_times
from support.simulations import erasure_error_rate, inline_workers

HARD = "chase2:flips=0"
#: Its weights, from Lin and Costello's table for the (31,21) code and its parity bit.
EBCH_32_21 = {6: 992, 8: 10540, 10: 60512}


def estimate(code, decoders, ebn0, limits=None, workers=1, **options):
    experiment = Experiment(code, decoders, [ebn0], rare=True, **options)
    return simulate(experiment, limits or Limits(400), inline_workers(workers))


def union_bound(spectrum, rate, ebn0):
    snr = 2 * rate * 10 ** (ebn0 / 10)
    return sum(count * stats.norm.sf(math.sqrt(weight * snr)) for weight, count in spectrum.items())


class qa_estimates(unittest.TestCase):
    def check(self, row, truth, rate="bler"):
        """Within four of its own standard errors, which must be small."""
        self.assertLess(row["relative_error"], 0.11)
        self.assertAlmostEqual(row[rate] / truth, 1, delta=4 * row["relative_error"], msg=row)

    def test_a_perfect_codes_hard_decoder_on_each_channel_with_wrong_bits(self):
        for channel, ebn0 in (
            (Channel(), 13),
            (Channel("awgn", "qpsk"), 12),
            (Channel("bsc"), 14),
            (Channel("rayleigh"), 35),
        ):
            (row,) = estimate("golay(23,12)", HARD, ebn0, Limits(100), channel=channel)
            truth = stats.binom.sf(3, 23, channel.pre_fec_ber(12 / 23, ebn0))
            self.assertLess(truth, 1e-11)
            self.check(row, truth)

    def test_the_erasure_channel(self):
        code, channel = ordept.Code("hamming(12,8)"), Channel("bec")
        (row,) = estimate(code, "ordept", channel.ebn0_at(code.rate, 0.5e-4), channel=channel)
        self.check(row, erasure_error_rate(code, 1e-4))

    def test_maximum_likelihood_with_its_bound_and_bit_errors(self):
        (row,) = estimate("ebch(32,21)", "ordept-ml", 9)
        truth = union_bound(EBCH_32_21, 21 / 32, 9)
        self.check(row, truth)
        self.check(row, truth, "ml_bound")
        # The code's automorphisms give each bit the same share of the lightest codewords.
        self.check(row, truth * 6 / 32, "ber")
        self.assertEqual((row["mean_queries"], row["ns_per_word"]), (None, None))

    def test_more_light_codewords_than_are_listed(self):
        (row,) = estimate("ebch(256,239)", "ordept-ml", 8, Limits(100))
        self.check(row, union_bound({6: 5_757_696, 8: 6.25e9}, 239 / 256, 8))

    def test_a_long_crc_of_whose_lightest_words_few_are_found(self):
        (row,) = estimate("crc(CRC-32,100)", "ordept-ml", 10, Limits(150))
        # These counts are exact, by MacWilliams' identity.
        self.check(row, union_bound({5: 1448, 6: 105_107}, 800 / 832, 10))

    def test_one_light_codeword_hidden_in_a_strong_code(self):
        """Silencing bits at random would hardly ever hit it."""
        generator = ordept.Code("ebch(128,64)").G.copy()
        generator[0] = np.arange(128) % 16 == 0
        code = ordept.Code.from_generator(generator)
        (row,) = estimate(code, "ordept-ml:max_queries=2000", 6.5, Limits(100))
        self.check(row, union_bound({8: 1}, 1 / 2, 6.5))

    def test_a_search_that_fails_on_two_strongly_wrong_bits(self):
        """The figure is from a numpy sampler that was fitted to these errors. It is ± 7%."""
        (row,) = estimate("golay(24,12)", "osd:order=1", 11, Limits(100, 1e6))
        self.assertTrue(row["bler_low"] < 7.8e-20 < row["bler_high"], row)
        self.assertLess(3 * row["ml_bound"], row["bler"])

    def test_a_decoder_that_fails_on_a_large_llr_of_the_right_sign(self):
        decoder = ordept.Decoder("golay(24,12)")

        class Overflowing:
            def decode_messages(self, llr):
                return decoder.decode_messages(llr) ^ (np.abs(llr) > 40).any(axis=1, keepdims=True)

        (row,) = estimate("golay(24,12)", Overflowing(), 8, Limits(100))
        mean = 2 * 10**0.8
        self.check(row, 24 * stats.norm.sf(40, mean, np.sqrt(2 * mean)))

    def test_decoders_far_apart_share_a_run(self):
        hard, best = estimate("ebch(32,21)", [HARD, "ordept-ml"], 9)
        self.check(best, union_bound(EBCH_32_21, 21 / 32, 9))
        crossover = Channel().pre_fec_ber(21 / 32, 9)
        # It corrects two errors, and a third only if that is the parity bit.
        self.assertTrue(0.7 < hard["bler"] / stats.binom.sf(2, 32, crossover) < 1.2)

    def test_rejected_words_and_a_product_code_agree_with_plain_simulation(self):
        for code, decoder, ebn0 in (
            ("golay(24,12)", "ordept:min_confidence=0.99", 6.5),
            ("hamming(7,4)^2", "ordept", 5),
        ):
            experiment = Experiment(code, decoder, [ebn0], count_operations=False)
            (plain,) = simulate(experiment, Limits(150), inline_workers())
            (row,) = estimate(code, decoder, ebn0, Limits(150))
            self.assertGreater(row["silent_share"], 0)
            self.assertAlmostEqual(row["bler"] / plain["bler"], 1, delta=0.4)

    def test_the_interval_holds_the_truth_over_100_seeds(self):
        truth = union_bound(EBCH_32_21, 21 / 32, 9)
        rows = [
            estimate("ebch(32,21)", "ordept-ml", 9, Limits(50), seed=seed)[0] for seed in range(100)
        ]
        self.assertGreaterEqual(
            sum(row["bler_low"] <= truth <= row["bler_high"] for row in rows), 90
        )
        self.assertAlmostEqual(np.mean([row["bler"] for row in rows]) / truth, 1, delta=0.05)


class qa_conduct(unittest.TestCase):
    def test_the_numbers_do_not_depend_on_the_workers(self):
        runs = [estimate("bch(63,45)", ["ordept", HARD], 7, workers=count) for count in (1, 40)]
        self.assertEqual(*runs)

    def test_common_errors_are_simulated_plainly(self):
        (plain,) = simulate(Experiment("ebch(32,21)", "ordept", [2]), Limits(400), inline_workers())
        (row,) = without_times(estimate("ebch(32,21)", "ordept", 2))
        self.assertLessEqual(without_times([plain])[0].items(), row.items())
        self.assertEqual((row["silent_share"], row["effective_errors"]), (0, row["word_errors"]))

    def test_it_says_when_it_knows_too_little(self):
        """The search for light codewords cannot count those of a code as long and strong."""
        experiment = Experiment("bch(255,131)", "ordept", [10], rare=True)
        rows = simulate(experiment, Limits(words=5000), inline_workers())
        self.assertIn("too few effective errors at 10 dB", remarks(experiment, rows)[0])

    def test_a_rate_past_the_range_of_numbers_ends_and_claims_nothing(self):
        experiment = Experiment("golay(24,12)", "ordept", [20, 60], rare=True)
        rows = simulate(experiment, workers=inline_workers())
        for row in rows:
            self.assertEqual((row["bler"], row["bler_high"], row["effective_errors"]), (0, 1, 0))
        self.assertIn("at 20, 60 dB, which cannot be measured", remarks(experiment, rows)[0])

    def test_a_point_with_no_errors_does_not_end_a_curve(self):
        for rare, words in ((False, 1000), (True, 1)):
            experiment = Experiment("golay(24,12)", "ordept", [8, 9], rare=rare, min_bler=1e-12)
            self.assertEqual(len(simulate(experiment, Limits(words=words), inline_workers())), 2)

    def test_channels_that_cannot_be_weighted(self):
        for channel in (Channel("awgn", "16qam"), Channel("rayleigh", "qpsk"), lambda *_: None):
            with self.assertRaisesRegex(ValueError, "cannot be weighted"):
                Experiment("ebch(32,21)", "ordept", [9], channel=channel, rare=True)
