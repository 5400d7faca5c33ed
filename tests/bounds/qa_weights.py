# SPDX-License-Identifier: GPL-3.0-or-later
"""Weight spectra and light codewords, against brute force and published counts."""

import math
import pickle
import signal
import subprocess
import sys
import unittest

import numpy as np
from ordept import Code
from ordept.bounds import weight_spectrum
from ordept.bounds.sampling import estimated_counts, examples_by_weight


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
            (lambda: weight_spectrum("ebch(8,4)", -1), "up_to"),
            (lambda: weight_spectrum("ebch(8,4)", 2.5), "up_to"),
            (lambda: weight_spectrum("ebch(8,4)", effort=math.nan), "effort"),
        ]:
            with self.assertRaisesRegex(ValueError, complaint):
                call()


class Examples(unittest.TestCase):
    def checked_classes(self, code):
        """For each weight, the number of examples and the estimate of all its words."""
        classes = {}
        for examples, estimate in examples_by_weight(code):
            self.assertEqual(len(set(map(frozenset, examples))), len(examples))
            self.assertFalse((code.H.T[examples[:50]].sum(axis=1) % 2).any())
            classes[len(examples[0])] = len(examples), round(estimate.words)
        return classes

    def test_small_codes_give_all_their_words(self):
        for code in random_code(2, 1), random_code(9, 2), Code("golay(23,12)"):
            weights = np.unique(all_codewords(code).sum(axis=1), return_counts=True)
            expected = {w: (count, count) for w, count in zip(*weights, strict=True) if w}
            self.assertEqual(self.checked_classes(code), expected)

    def test_the_examples_of_a_large_class_are_a_fair_choice(self):
        examples, estimate = next(examples_by_weight(Code("rm(3,7)")))
        self.assertAlmostEqual(estimate.words / 94488, 1, delta=0.01)
        # The code's symmetry gives each position the same share of its lightest words.
        uses = np.bincount(np.ravel(examples), minlength=128)
        self.assertLess(uses.std(), 1.25 * np.sqrt(uses.mean()))

    def test_a_long_code_gives_its_one_planted_word_first(self):
        checks = np.random.default_rng(1).integers(0, 2, (150, 1000))
        checks[:, 999] = checks[:, [3, 141, 592, 653, 700]].sum(axis=1) % 2
        first, second, *_ = self.checked_classes(Code.from_parity_check(checks)).items()
        self.assertEqual(first, (6, (1, 1)))
        self.assertGreater(second[0], 20)
