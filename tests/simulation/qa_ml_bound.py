# SPDX-License-Identifier: GPL-3.0-or-later
"""The maximum-likelihood lower bound against brute force, and the remarks that rest on it."""

import itertools
import unittest

import numpy as np
import ordept
from ordept.simulation import Channel, Experiment, Limits, remarks, simulate
from ordept.simulation.batches import Link, simulate_batch
from scipy import stats

from support.simulations import inline_workers, transmit

WEAK = "orbgrand:max_queries=8"


def every_codeword(code):
    return code.encode(np.array(list(itertools.product((0, 1), repeat=code.k))))


def run(code, decoders, ebn0, words, **channel):
    experiment = Experiment(code, decoders, [ebn0], 1, False, Channel(**channel))
    rows = simulate(experiment, Limits(words=words), inline_workers())
    return rows, remarks(experiment, rows)


class qa_bound(unittest.TestCase):
    def test_it_is_the_brute_force_count_once_any_decoder_is_maximum_likelihood(self):
        for name, model in (("bch(15,7)", "awgn"), ("capolar(32,8)", "rayleigh")):
            code = ordept.Code(name)
            messages, llrs = transmit(code, 1, range(6000), channel=Channel(model))
            codewords = every_codeword(code)
            best = codewords[np.argmax(llrs.astype(float) @ codewords.T, axis=1)]
            errors = np.any(best != code.encode(messages), axis=1).sum()
            for decoders in (["gcd"], [WEAK, "gcd"], ["gcd", WEAK]):
                rows, _ = run(code, decoders, 1, 6000, model=model)
                self.assertEqual({row["ml_errors"] for row in rows}, {errors})
                self.assertEqual(rows[0]["ml_bound"], errors / 6000)
            (alone,), _ = run(code, [WEAK], 1, 6000, model=model)
            self.assertLess(alone["ml_errors"], errors)

    def test_failed_and_heavier_words_do_not_count(self):
        code = ordept.Code("ebch(16,11)")
        messages, llrs = transmit(code, 1, range(5000))
        for decoder in ("chase2:flips=0", "ordept:max_candidates=1,min_confidence=0.6"):
            result = ordept.Decoder(code, decoder).decode(llrs)
            gain = np.sum((result.codeword - code.encode(messages).astype(float)) * llrs, axis=1)
            (row,), _ = run(code, [decoder], 1, 5000)
            self.assertEqual(row["ml_errors"], np.sum((gain > 0) & (result.status != 2)))
            self.assertGreater(row["failures"], 100)

    def test_ties_on_the_binary_symmetric_channel_give_the_exact_rate(self):
        """Every double error of this code ties four codewords, and decoders choose differently."""
        code, channel, words = ordept.Code("ebch(8,4)"), Channel("bsc"), 40_000
        # The coset leaders: no error, eight single ones and seven double ones.
        exact = 1 - (0.9**8 + 8 * 0.1 * 0.9**7 + 7 * 0.1**2 * 0.9**6)
        link = Link.at(code, channel.ebn0_at(code.rate, 0.1), 1, channel)
        for decoders in (["gcd"], ["chase2:flips=0", "gcd", "ordept-ml", "chase2:flips=3"]):
            errors = simulate_batch(link, range(words), decoders, False)[0].ml_errors
            self.assertGreater(stats.binomtest(errors, words, exact).pvalue, 1e-3)

    def test_a_product_code_stays_under_brute_force(self):
        product = ordept.parse_code("hamming(7,4)xrm(1,2)")
        # By default most wrong frames are marked FAILED, and those do not count.
        (row,), said = run(product, ["ordept:min_confidence=0"], 0, 2000)
        random, variance = np.random.default_rng(1), 1 / (2 * product.rate)
        llrs = random.normal(-1, variance**0.5, (2000, product.n))
        errors = np.count_nonzero(np.argmax(llrs @ every_codeword(product).T, axis=1))
        self.assertTrue(errors / 2 < row["ml_errors"] < errors + 4 * np.sqrt(2 * errors))
        self.assertEqual((row["out_of_queries"], said), (None, []))


class qa_remarks(unittest.TestCase):
    def test_words_that_reach_the_query_limit_are_counted(self):
        code = ordept.Code("ebch(64,45)")
        llrs = transmit(code, 3, range(2000))[1]
        for decoder in ("orbgrand:max_queries=1001", "ordept:max_queries=50", "gcd:max_queries=9"):
            (row,), _ = run(code, [decoder], 3, 2000)
            queries = ordept.Decoder(code, decoder).decode(llrs).queries
            self.assertEqual(queries.max(), int(decoder.partition("=")[2]))
            self.assertAlmostEqual(row["out_of_queries"], np.sum(queries == queries.max()), delta=3)

    def test_only_the_decoder_that_falls_short_is_named(self):
        _, said = run("ebch(32,21)", ["ordept", "ordept-ml", WEAK, "chase2:flips=0"], 3, 10_000)
        self.assertEqual([text.split()[0] for text in said], [WEAK, WEAK, "chase2:flips=0"])
        self.assertIn("far above the maximum-likelihood bound at 3 dB", said[0])
        self.assertIn("runs out of queries at 3 dB", said[1])

    def test_the_plain_search_on_a_low_rate_code_is_named_even_when_it_runs_alone(self):
        self.assertEqual(run("bch(63,16)", ["ordept"], 3, 500)[1], [])
        _, (far, short) = run("bch(63,16)", ["ordept:elimination=false"], 3, 500)
        self.assertIn("no error is known to be unavoidable", far)
        self.assertIn("A higher max_queries", short)

    def test_running_out_at_the_bound_is_called_harmless(self):
        decoder = "ordept:threshold=0,max_candidates=1000,max_queries=2000"
        _, (said,) = run("ebch(32,21)", [decoder], 2, 1000)
        self.assertIn("costs only time", said)

    def test_running_out_is_not_called_harmless_without_the_errors_to_show_it(self):
        decoder = "ordept:threshold=0,max_candidates=1000,max_queries=2000"
        for level, counted in ((4.5, False), (2, True)):
            (row,), (said,) = run("ebch(32,21)", [decoder], level, 100)
            self.assertEqual((row["word_errors"] > 0, row["bler"]), (counted, row["ml_bound"]))
            self.assertIn("too few errors were counted to tell", said)

    def test_the_share_of_unavoidable_errors_decides_and_not_two_intervals(self):
        experiment = Experiment("ebch(128,64)", ["osd:order=1"], [2])
        (row,) = simulate(experiment, Limits(words=100), 1)
        for errors, unavoidable in ((87, 24), (87, 33), (87, 34), (6, 0), (5, 0), (2000, 950)):
            counts = {"word_errors": errors, "ml_errors": unavoidable, "words": 10**4}
            rates = {"bler": errors / 10**4, "ml_bound": unavoidable / 10**4}
            is_far = stats.binom.cdf(unavoidable, errors, 1 / 2) < 0.025
            self.assertEqual(len(remarks(experiment, [row | counts | rates])), is_far)

    def test_weighted_errors_are_judged_by_their_weights(self):
        experiment = Experiment("ebch(32,21)", ["ordept-ml"], [8], rare=True)
        (row,) = simulate(experiment, Limits(errors=100), 1)
        self.assertEqual(remarks(experiment, [row | {"word_errors": 9000, "ml_errors": 9}]), [])
        for share, effective, is_far in ((0.28, 87, True), (0.4, 40, False), (0, 20, False)):
            weighted = row | {"ml_bound": share * row["bler"], "effective_errors": effective}
            self.assertEqual("far above" in "".join(remarks(experiment, [weighted])), is_far)

    def test_a_decoder_that_rejects_words_is_not_called_careless(self):
        _, (said,) = run("ebch(32,21)", ["ordept-ml:min_confidence=0.99"], 3, 2000)
        self.assertIn("rejects", said)

    def test_a_few_errors_prove_nothing(self):
        (row,), said = run("ebch(32,21)", ["chase2:flips=0"], 6, 300)
        self.assertEqual((row["word_errors"] > 0, row["ml_errors"], said), (True, 0, []))
