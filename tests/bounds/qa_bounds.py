# SPDX-License-Identifier: GPL-3.0-or-later
"""The bounds on error rates, against independent calculations and what must hold among them."""

import math
import subprocess
import sys
import unittest
from functools import partial

import numpy as np
from ordept import Code, Decoder
from ordept.bounds import meta_converse, normal_approximation, random_coding_union, union_bound
from scipy.integrate import quad
from scipy.stats import norm

import sampled_bounds

TOLERANCE_IN_DB = 0.05
SIZES = [(3, 2), (8, 4), (24, 12), (32, 6), (256, 239), (864, 32), (2040, 1784), (16384, 15879)]


class BoundTest(unittest.TestCase):
    def assert_passes_through(self, bound, n, k, ebn0, expected):
        above, below = bound(n, k, [ebn0 - TOLERANCE_IN_DB, ebn0 + TOLERANCE_IN_DB])
        self.assertTrue(below < expected < above, (n, k, ebn0, below, expected, above))


class IndependentCalculations(BoundTest):
    def test_the_normal_approximation_by_adaptive_quadrature(self):
        for n, k, ebn0 in (8, 4, -3), (128, 64, 2), (128, 64, 5), (864, 32, 1), (16384, 15879, 5.2):
            mean_llr = 4 * k / n * 10 ** (ebn0 / 10)

            def moment(power, mean_llr=mean_llr):
                def term(z):
                    llr = mean_llr + math.sqrt(2 * mean_llr) * z
                    return math.exp(-z * z / 2) * (1 - math.log2(1 + math.exp(-llr))) ** power

                return quad(term, -12, 12)[0] / math.sqrt(2 * math.pi)

            margin = n * moment(1) - k + math.log2(n) / 2
            expected = norm.sf(margin / math.sqrt(n * (moment(2) - moment(1) ** 2)))
            self.assertAlmostEqual(normal_approximation(n, k, ebn0) / expected, 1, places=4)

    def test_the_random_coding_union_bound_by_sampling(self):
        for n, k, samples, points in [
            (8, 4, 60_000, [-4, 1, 6]),
            (24, 12, 20_000, [-3, 2, 6]),
            (32, 6, 10_000, [2, 9]),
            (128, 64, 2000, [-1, 3, 6, 8]),
            (256, 239, 4000, [3, 5, 6.5]),
            (864, 32, 1000, [0, 6]),
            (2040, 1784, 300, [2.5, 4, 5]),
            (16384, 15879, 300, [4.8, 5.5, 6.5]),
        ]:
            for ebn0 in points:
                expected = sampled_bounds.random_coding_union(n, k, ebn0, samples)
                self.assert_passes_through(random_coding_union, n, k, ebn0, expected)

    def test_the_meta_converse_by_sampling(self):
        for n, k, samples, points in [
            (8, 4, 100_000, [-2, 4, 10]),
            (24, 12, 30_000, [0, 4, 8]),
            (32, 6, 20_000, [2, 10]),
            (128, 64, 5000, [-1, 3, 6]),
            (256, 239, 3000, [3, 5, 8]),
            (864, 32, 2000, [0, 6]),
            (2040, 1784, 1000, [2.5, 4.5]),
            (16384, 15879, 1000, [4.8, 5.5]),
        ]:
            for ebn0 in points:
                expected = sampled_bounds.meta_converse(n, k, ebn0, samples, "best")
                self.assert_passes_through(meta_converse, n, k, ebn0, expected)

    def test_the_meta_converse_with_the_output_that_achieves_capacity(self):
        bound = partial(meta_converse, output="capacity")
        for n, k, ebn0 in (24, 12, 2), (128, 64, 1), (128, 64, 3), (2040, 1784, 3.3):
            expected = sampled_bounds.meta_converse(n, k, ebn0, 10_000, "capacity")
            self.assert_passes_through(bound, n, k, ebn0, expected)

    def test_the_converse_for_one_bit_is_the_error_rate_of_repeating_it(self):
        for n in 2, 7, 500:
            for ebn0 in -10, 0, 10, 20:
                self.assert_passes_through(
                    meta_converse, n, 1, ebn0, norm.sf((2 * 10 ** (ebn0 / 10)) ** 0.5)
                )


class Shapes(unittest.TestCase):
    def test_the_curves_fall_and_the_converse_stays_below(self):
        ebn0 = [-math.inf, *range(-10, 12), 14, 17, 20, 25, 30, 1000]
        for n, k in SIZES:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                curves = [
                    f(n, k, ebn0)
                    for f in (normal_approximation, random_coding_union, meta_converse)
                ]
            for curve in curves:
                self.assertTrue(
                    curve[0] <= 1 and curve[-1] >= 0 and all(np.diff(curve[1:]) <= 0), (n, k)
                )
            self.assertTrue(all(curves[2] <= curves[1]), (n, k))
            self.assertAlmostEqual(curves[2][0], 1 - 2.0**-k, places=3)
            self.assertTrue(math.isclose(curves[1][-1], (2**k - 1) / 2**n), (n, k))

    def test_the_converse_stays_below_where_the_bounds_of_a_long_code_nearly_meet(self):
        ebn0 = np.linspace(0, 0.3, 7)
        gaps = random_coding_union(2**16, 2**15, ebn0) - meta_converse(2**16, 2**15, ebn0)
        self.assertTrue(all((gaps > 0) & (gaps < 0.01)), gaps)

    def test_no_code_beats_the_converse_not_even_a_perfect_one(self):
        ebn0 = np.arange(0, 24, 3)
        for code in map(Code, ["hamming(7,4)", "golay(23,12)", "ebch(32,6)", "hamming(255,247)"]):
            self.assertTrue(all(meta_converse(code.n, code.k, ebn0) <= union_bound(code, ebn0)))

    def test_a_number_gives_a_float_and_an_array_keeps_its_shape(self):
        bounds = [
            partial(f, 24, 12) for f in (normal_approximation, random_coding_union, meta_converse)
        ]
        for bound in [*bounds, partial(union_bound, "golay(24,12)")]:
            self.assertIs(type(bound(3)), float)
            self.assertEqual(bound([[2], [3]]).tolist(), [[bound(2)], [bound(3.0)]])
            self.assertEqual(bound(np.zeros((0, 2))).shape, (0, 2))

    def test_bad_arguments_are_named(self):
        for call, complaint in [
            (lambda: meta_converse(64, 128, 1), "0 < k < n"),
            (lambda: meta_converse(128, 0.5, 1), "k must be a whole number"),
            (lambda: meta_converse(128, 64, 1, output="flat"), "output"),
            (lambda: random_coding_union(10**6, 64, 1), "past the limit"),
            (lambda: random_coding_union(128, 64, [1, math.nan]), "ebn0"),
            (lambda: normal_approximation(128, 64, "3 dB"), "ebn0"),
            (lambda: normal_approximation(512, 4, 1), "log2"),
            (lambda: union_bound("ebch(32,21)", 1, up_to=5), "ends before"),
            (lambda: union_bound("ebch(32,21)", 1, {6: 992}), "spectrum"),
            (lambda: union_bound("ebch(32,21)", 1, [1, -1]), "spectrum"),
            (lambda: union_bound("ebch(32,21)^2", 1), "product code"),
        ]:
            with self.assertRaisesRegex(ValueError, complaint):
                call()

    def test_the_package_loads_on_first_use_and_only_the_bounds_need_scipy(self):
        program = """
import sys, ordept
sys.modules["scipy"] = None
print("ordept.bounds" in sys.modules, ordept.bounds.weight_spectrum("golay(24,12)")[8])
ordept.bounds.meta_converse(24, 12, 1)
"""
        ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        self.assertEqual(ended.stdout, "False 759\n")
        self.assertIn("bound needs the Python package scipy", ended.stderr)


class UnionBound(unittest.TestCase):
    def test_it_is_the_sum_over_the_weights_capped_at_one(self):
        terms = {
            w: count * norm.sf((w * 10**0.4) ** 0.5)
            for w, count in {8: 759, 12: 2576, 16: 759, 24: 1}.items()
        }
        self.assertAlmostEqual(union_bound("golay(24,12)", 4) / sum(terms.values()), 1)
        self.assertAlmostEqual(union_bound("golay(24,12)", 4, up_to=11) / terms[8], 1)
        self.assertAlmostEqual(union_bound("golay(24,12)", 4, [1] + [0] * 7 + [759]) / terms[8], 1)
        self.assertEqual(union_bound("golay(24,12)", -5), 1)

    def test_maximum_likelihood_decoding_comes_close_from_below(self):
        code, ebn0, words = Code("ebch(32,21)"), 4.5, 400_000
        amplitude = math.sqrt(2 * code.rate * 10 ** (ebn0 / 10))
        soft = np.random.default_rng(0).standard_normal((words, code.n), np.float32) - amplitude
        error_rate = Decoder(code, "ordept-ml").decode(soft).message.any(axis=1).mean()
        self.assertTrue(0.7 < error_rate / union_bound(code, ebn0) < 1, error_rate)

    def test_counts_past_the_range_of_a_float_do_no_harm(self):
        n, ebn0 = 4095, 12
        lightest = n * (n - 1) / 6 * norm.sf(math.sqrt(6 * 4083 / n * 10 ** (ebn0 / 10)))
        self.assertAlmostEqual(union_bound("hamming(4095,4083)", ebn0) / lightest, 1, places=3)

    def test_an_estimated_spectrum_counts_the_heavier_weights_too(self):
        code = Code("ccsds_ldpc(128,64)")
        lightest = union_bound(code, 7, [0] * 14 + [16, 0, 492])
        self.assertAlmostEqual(union_bound(code, 7) / lightest, 1, delta=0.02)
        self.assertGreater(union_bound(code, 3.5), 1.3 * union_bound(code, 3.5, up_to=18))
