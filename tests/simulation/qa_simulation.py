# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulation's counts and statistics, against theory and against numpy."""

import unittest
from collections import Counter

import numpy as np
import ordept
from ordept.cli.simulation_options import parse_values
from ordept.simulation import Experiment, Limits, simulate
from ordept.simulation.batches import Link, simulate_batch
from ordept.simulation.point import Point, PointRun
from ordept.simulation.tally import Tally
from scipy import stats

from support.commands import without_times
from support.simulations import inline_workers, transmit


class qa_channel(unittest.TestCase):
    def test_llrs_are_true_and_messages_random(self):
        code = ordept.Code("bch(31,21)")
        messages, llrs = transmit(code, 2, range(30000))
        mean = 4 * code.rate * 10**0.2
        towards_sent = (llrs * (2.0 * code.encode(messages) - 1)).ravel()
        self.assertGreater(stats.kstest(towards_sent, "norm", (mean, (2 * mean) ** 0.5))[1], 1e-4)
        signs = 2.0 * messages - 1
        products = signs.T @ signs / len(signs) - np.eye(code.k)
        self.assertLess(max(np.abs(products).max(), np.abs(signs.mean(axis=0)).max()), 0.027)
        self.assertGreater(len(np.unique(messages, axis=0)), 29700)

    def test_seeds_and_points_have_their_own_words(self):
        code = ordept.Code("ebch(256,239)")
        runs = [(3, 1), (3, 2), (3.5, 1), (3, -1), (3, 1 + 2**64)]
        firsts = {transmit(code, ebn0, range(1), seed)[0].tobytes() for ebn0, seed in runs}
        self.assertEqual(len(firsts), len(runs))


class qa_counts(unittest.TestCase):
    def test_every_column_against_numpy(self):
        decoders = ["ordept", "orbgrand:max_queries=300", "gcd", "ordept-sogrand"]
        for code in (ordept.Code("capolar(64,48)"), ordept.Code.from_crc("CRC-16/IBM-3740", 4)):
            experiment = Experiment(code, decoders, [4])
            rows = simulate(experiment, Limits(words=5001), inline_workers())
            messages, llrs = transmit(code, 4, range(5001))
            for row in rows:
                result = ordept.Decoder(code, row["decoder"]).decode(llrs)
                counted = ordept.Decoder(code, row["decoder"], count_operations=True).decode(llrs)
                wrong, failed = result.message != messages, result.status == ordept.Status.FAILED
                self.assertEqual(row["word_errors"], np.sum(wrong.any(axis=1) | failed))
                self.assertEqual((row["bit_errors"], row["failures"]), (wrong.sum(), failed.sum()))
                self.assertAlmostEqual(row["ber"], wrong.mean())
                self.assertAlmostEqual(row["mean_queries"], result.queries.mean())
                self.assertAlmostEqual(row["mean_operations"], counted.operations.mean())
                percentile = np.quantile(result.queries, 0.999, method="inverted_cdf")
                self.assertTrue(percentile * 63 / 64 <= row["p999_queries"] <= percentile)
                self.assertGreater(row["ns_per_word"], 0)

    def test_hard_decoding_of_a_perfect_code_against_theory(self):
        experiment = Experiment("golay(23,12)", ["chase2:flips=0"], [-1, 3, 5])
        for row in simulate(experiment, Limits(errors=2000), inline_workers()):
            crossover = stats.norm.sf(np.sqrt(2 * 12 / 23 * 10 ** (row["ebn0_db"] / 10)))
            test = stats.binomtest(
                row["word_errors"], row["words"], stats.binom.sf(3, 23, crossover)
            )
            self.assertGreater(test.pvalue, 1e-3)
            exact = test.proportion_ci(0.95)
            np.testing.assert_allclose([row["bler_low"], row["bler_high"]], exact, rtol=1e-5)

    def test_product_code_against_numpy_noise(self):
        product = ordept.parse_code("ebch(16,11)xhamming(7,4)")
        (row,) = simulate(Experiment(product, "ordept", [2]), Limits(words=4000), inline_workers())
        random, variance = np.random.default_rng(1), 1 / (2 * product.rate * 10**0.2)
        messages = random.integers(0, 2, (4000, product.k))
        received = random.normal(2.0 * product.encode(messages) - 1, np.sqrt(variance))
        result = ordept.ProductDecoder(product).decode(2 * received / variance)
        errors = np.sum((result.message != messages).any(axis=1) | (result.status == 2))
        self.assertGreater(errors, 50)
        self.assertLess(abs(row["word_errors"] - errors), 4 * np.sqrt(2 * errors))
        self.assertGreater(row["mean_operations"], 0)

    def test_sign_and_thread_options_change_no_count(self):
        experiment = Experiment("ebch(32,21)", ["ordept", "ordept:positive_bit=0,threads=2"], [3])
        plain, other = without_times(simulate(experiment, workers=inline_workers()))
        self.assertEqual(plain, other | {"decoder": "ordept", "settings": "ordept"})

    def test_ber_interval_covers_although_errors_come_in_bursts(self):
        code = ordept.Code("ebch(32,21)")
        link = Link.at(code, 3, seed=1)
        runs = [
            simulate_batch(link, range(2048 * run, 2048 * (run + 1)), ["ordept"], False)[0]
            for run in range(400)
        ]
        ber = sum(run.bit_errors for run in runs) / (400 * 2048 * code.k)
        covered = [low <= ber <= high for low, high in (run.ber_interval(code.k) for run in runs)]
        self.assertTrue(0.92 <= np.mean(covered) <= 0.99, np.mean(covered))

    def test_intervals_with_no_errors_or_nothing_else(self):
        clean = Tally(words=1000, query_histogram=Counter({0: 1000}))
        for interval in (clean.bler_interval(), clean.ber_interval(21)):
            np.testing.assert_allclose(interval, (0, 1 - 0.025 ** (1 / 1000)))
        np.testing.assert_allclose(Tally(10, 10).bler_interval(), (0.025**0.1, 1))


class qa_stopping(unittest.TestCase):
    experiment = Experiment("ebch(32,21)", ["chase2:flips=1", "ordept-ml"], [4])

    def test_error_limit_holds_for_every_decoder_whatever_the_workers(self):
        runs = [simulate(self.experiment, Limits(200), inline_workers(n)) for n in (1, 3, 200)]
        self.assertTrue(200 <= runs[0][1]["word_errors"] < 280 < runs[0][0]["word_errors"])
        self.assertEqual(runs[0][0]["words"], runs[0][1]["words"])
        for rows in runs[1:]:
            self.assertEqual(without_times(rows), without_times(runs[0]))

    def test_word_limit_is_exact(self):
        for words in (1, 2048, 70001):
            rows = simulate(self.experiment, Limits(10**6, words), inline_workers(2))
            self.assertEqual(rows[0]["words"], words)

    def test_time_limit_ends_a_point_that_has_no_errors(self):
        experiment = Experiment("ebch(32,21)", "ordept", [30])
        for seconds in (1e-9, 0.05):
            (row,) = simulate(experiment, Limits(100, None, seconds), inline_workers())
            self.assertEqual(row["word_errors"], 0)
            self.assertGreater(row["words"], 0)

    def test_batches_that_finish_early_are_kept_and_counted_once(self):
        point, limits = Point.empty(self.experiment, 4), Limits(words=30000)
        before, after = inline_workers(4, held_word=2048), inline_workers(4)
        interrupted = PointRun(self.experiment, point, limits, before)
        for _ in range(2):
            interrupted.step()
        self.assertEqual(point.words, 2048)
        self.assertGreater(len(point.early), 3)
        run = PointRun(self.experiment, point, limits, after)
        while point.share_done(limits) < 1:
            run.step()
        batches = before.executor.batches + after.executor.batches
        self.assertEqual(sorted(word for batch in batches for word in batch), list(range(30000)))
        rows = simulate(self.experiment, limits, inline_workers())
        self.assertEqual([t.bit_errors for t in point.tallies], [r["bit_errors"] for r in rows])


class qa_ebn0(unittest.TestCase):
    def test_ranges_and_lists(self):
        for texts, expected in (
            (["4:6:0.5"], (4, 4.5, 5, 5.5, 6)),
            (["0:0.3:0.1", "0.3"], (0, 0.1, 0.2, 0.3)),
            (["-2:0", "5, 3.5"], (-2, -1, 0, 3.5, 5)),
            (["3:1:-1.5,7:7:1"], (1.5, 3, 7)),
        ):
            self.assertEqual(
                Experiment("rm(1,3)", "ordept", parse_values("--ebn0", texts)).ebn0, expected
            )

    def test_bad_values(self):
        for text in ("x", "1:2:0", "4:0.5:6", "nan", "1:inf", "1:2:3:4", "0:9:1e-320", "1:"):
            with self.assertRaisesRegex(ValueError, "--ebn0"):
                parse_values("--ebn0", [text])
