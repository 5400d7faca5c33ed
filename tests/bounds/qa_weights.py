# SPDX-License-Identifier: GPL-3.0-or-later
"""Weight spectra and light codewords, against brute force and published counts."""

import math
import pickle
import signal
import subprocess
import sys
import unittest
import zlib

import numpy as np
from ordept import Code, ProductCode
from ordept.bounds import light_codewords, weight_spectrum
from ordept.bounds.sampling import estimated_counts


def random_code(n, k, seed=0):
    parities = np.random.default_rng(seed).integers(0, 2, (k, n - k))
    return Code.from_generator(np.hstack([np.eye(k, dtype=int), parities]))


def all_codewords(code):
    words = np.zeros((1, code.n), np.uint8)
    for row in code.G:
        words = np.vstack([words, words ^ row])
    return words


def counts_by_trellis(code):
    """Counts the patterns of each syndrome and weight, one position after another."""
    syndromes = np.arange(2 ** (code.n - code.k))
    counts = np.zeros((len(syndromes), code.n + 1), object)
    counts[0, 0] = 1
    for column in code.H.T.astype(int) @ 2 ** np.arange(code.n - code.k):
        counts[:, 1:] += counts[syndromes ^ column, :-1]
    return list(counts[0])


def nonzero(spectrum):
    return {weight: count for weight, count in enumerate(spectrum) if count and weight}


class ExactSpectra(unittest.TestCase):
    def test_small_codes_match_brute_force(self):
        sizes = [(2, 1), (9, 1), (7, 3), (8, 4), (11, 10), (21, 11), (33, 17), (70, 15), (500, 9)]
        for code in [random_code(*size) for size in sizes] + [Code("rm(1,5)"), Code("bch(15,7)")]:
            expected = np.bincount(all_codewords(code).sum(axis=1, dtype=int), minlength=code.n + 1)
            spectrum = weight_spectrum(code)
            self.assertEqual(spectrum, list(expected), code)
            self.assertTrue(spectrum.exact)

    def test_high_rates_match_a_trellis_at_every_weight(self):
        for code in random_code(101, 94), random_code(100, 94), Code("crc(CRC-8/I-432-1,9)"):
            expected = counts_by_trellis(code)
            for up_to in 0, 5, code.n // 2, code.n - 3, code.n:
                self.assertEqual(weight_spectrum(code, up_to), expected[: up_to + 1])

    def test_published_counts(self):
        for name, counts in {
            "ebch(256,239)": {6: 5_757_696},
            "ebch(32,21)": {6: 992},
            "capolar(128,116)": {4: 4838, 6: 2_654_709},
            "polar(128,116)": {4: 19_808, 6: 3_795_456},
        }.items():
            self.assertEqual(nonzero(weight_spectrum(name, up_to=6)), counts)

    def test_second_order_reed_muller_codes_have_the_known_number_of_flats(self):
        flats = 4 * (2**7 - 1) * (2**6 - 1) // 3
        self.assertEqual(nonzero(weight_spectrum("rm(2,7)", 47)), {32: flats})

    def test_a_long_hamming_code_matches_its_formula(self):
        spectrum = weight_spectrum("hamming(16383,16369)")
        self.assertEqual(spectrum[3], math.comb(16383, 2) // 3)
        self.assertEqual(sum(spectrum), 2**16369)
        self.assertIn("exact", repr(spectrum))

    def test_it_is_a_list_of_integers(self):
        spectrum = weight_spectrum("hamming(7,4)", up_to=9)
        self.assertEqual(spectrum, [1, 0, 0, 7, 7, 0, 0, 1, 0, 0])
        self.assertEqual({type(count) for count in spectrum}, {int})
        self.assertEqual(np.asarray(spectrum).dtype, np.int64)
        self.assertTrue(pickle.loads(pickle.dumps(spectrum)).exact)
        spectrum[3] = 0
        self.assertEqual(weight_spectrum("hamming(7,4)", up_to=9)[3], 7)

    def test_numpy_rounds_no_large_count(self):
        spectrum = weight_spectrum(random_code(74, 67))
        self.assertEqual(max(spectrum).bit_length(), 64)
        self.assertEqual(np.asarray(spectrum).tolist(), spectrum)

    def test_ctrl_c_ends_a_long_count(self):
        program = """
import signal, numpy, ordept.native
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
rows = numpy.eye(48, dtype="u1")
signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
ordept.native.native.count_weights(rows)
"""
        ended = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
        self.assertEqual(ended.returncode, -signal.SIGINT)


class EstimatedSpectra(unittest.TestCase):
    def test_words_that_are_all_found_are_counted_exactly(self):
        spectrum = weight_spectrum("rm(3,7)", up_to=19)
        self.assertEqual(nonzero(spectrum), {16: 94_488})
        self.assertFalse(spectrum.exact)
        self.assertIn("estimate", repr(spectrum))

    def test_the_others_lie_within_their_standard_error(self):
        spectrum = weight_spectrum("ebch(128,64)", effort=0.1)
        published = {22: 243_840, 24: 6_855_968, 26: 107_988_608}
        self.assertEqual(nonzero(spectrum).keys(), published.keys())
        for weight, count in published.items():
            self.assertAlmostEqual(
                spectrum[weight], count, delta=3 * spectrum.standard_errors[weight]
            )
            self.assertLess(spectrum.standard_errors[weight], count / 50)

    def test_sampling_agrees_with_enumeration_at_high_and_low_rates(self):
        for code, up_to in (Code("bch(1023,1003)"), 6), (random_code(200, 26), 64):
            estimates = [estimate.words for estimate in estimated_counts(code, up_to, 0.1)]
            np.testing.assert_allclose(estimates, weight_spectrum(code, up_to), rtol=0.02)

    def test_a_weight_out_of_reach_is_refused_and_not_called_zero(self):
        for code, up_to in ("rs(255,223)", None), ("ebch(128,64)", 64), (random_code(400, 200), 44):
            with self.assertRaisesRegex(ValueError, r"cannot count .* ask for up_to=\d+"):
                weight_spectrum(code, up_to, effort=0.02)
        self.assertEqual(weight_spectrum("rs(255,223)", 32), [1] + [0] * 32)

    def test_a_code_of_unequal_parts_gets_no_count_that_lacks_one_part(self):
        """Most positions of the first part are in every information set, which hides its words."""
        generator = np.zeros((27, 88), int)
        generator[:20, :25] = Code("shortened(hamming(31,26),6)").G
        generator[20:, 25:] = Code("bch(63,7)").G
        code = Code.from_generator(generator)
        estimates = [round(estimate.words) for estimate in estimated_counts(code, None, 0.05)]
        self.assertGreater(len(estimates), 4)
        np.testing.assert_allclose(estimates, weight_spectrum(code, len(estimates) - 1), rtol=0.02)

    def test_bad_arguments_are_named(self):
        for call, complaint in [
            (lambda: weight_spectrum("ebch(32,26)^2"), "product code"),
            (lambda: light_codewords(ProductCode("ebch(8,4)"), 5), "product code"),
            (lambda: weight_spectrum("ebch(8,4)", -1), "up_to"),
            (lambda: weight_spectrum("ebch(8,4)", 2.5), "up_to"),
            (lambda: weight_spectrum("ebch(8,4)", effort=math.nan), "effort"),
            (lambda: light_codewords("ebch(8,4)", -1), "count"),
        ]:
            with self.assertRaisesRegex(ValueError, complaint):
                call()


class LightCodewords(unittest.TestCase):
    def weights_of_checked_words(self, code, count):
        words = light_codewords(code, count)
        self.assertEqual((words.dtype, words.shape[1]), (np.uint8, code.n))
        self.assertEqual(len({word.tobytes() for word in words}), len(words))
        self.assertFalse((words.astype("f") @ code.H.T.astype("f") % 2).any())
        return words.sum(axis=1).tolist()

    def test_small_codes_give_just_their_lightest_words(self):
        for code in (
            random_code(2, 1),
            random_code(9, 2),
            random_code(150, 13),
            Code("golay(23,12)"),
        ):
            expected = sorted(all_codewords(code).sum(axis=1))[1:]
            for count in 0, 1, 300, 10**30:
                self.assertEqual(self.weights_of_checked_words(code, count), expected[:count])

    def test_a_search_finds_all_of_the_lightest(self):
        code = Code("capolar(128,116)")
        self.assertEqual(self.weights_of_checked_words(code, 5000), [4] * 4838 + [6] * 162)

    def test_a_long_code_gives_its_one_planted_word_first(self):
        checks = np.random.default_rng(1).integers(0, 2, (150, 1000))
        checks[:, 999] = checks[:, [3, 141, 592, 653, 700]].sum(axis=1) % 2
        weights = self.weights_of_checked_words(Code.from_parity_check(checks), 100)
        self.assertEqual(weights[0], 6)
        self.assertGreater(weights[1], 20)

    def test_they_are_the_same_on_every_machine(self):
        """Stored simulations of rare errors go on with these words."""
        self.assertEqual(zlib.crc32(light_codewords("ebch(128,64)", 1000).tobytes()), 3591312453)
