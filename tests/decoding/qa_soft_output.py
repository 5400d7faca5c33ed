# SPDX-License-Identifier: GPL-3.0-or-later
"""Confidence, posteriors, the candidate list and the false-accept bound."""

import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import all_codewords, exact_posteriors, transmit

ORDEPT_ALGORITHMS = ("ordept", "ordept-ml", "ordept-sogrand")


class Posteriors(unittest.TestCase):
    def test_a_full_list_gives_the_exact_values(self):
        # The last two have repeated columns.
        for name in ("ebch(16,7)", "bch(15,7)", "hamming(12,8)", "rm(2,3)", "crc(12,9,0xb)"):
            code = ordept.Code(name)
            llr = transmit(code, 1, 40, 1)[2]
            exact, probabilities = exact_posteriors(code, llr)
            options = {"threshold": 0, "max_candidates": 1000, "max_queries": 1 << 16}
            result = ordept.Decoder(code, soft_output=True, **options).decode(llr)
            assert_allclose(result.posterior, exact, atol=0.02)
            assert_allclose(result.extrinsic, exact - llr, atol=0.02)
            assert_allclose(result.confidence, probabilities.max(axis=1), atol=1e-4)

    def test_the_default_search_comes_close(self):
        code = ordept.Code("ebch(16,11)")
        llr = transmit(code, 2, 2000, 2)[2]
        exact = exact_posteriors(code, llr)[0]
        for algorithm in ORDEPT_ALGORITHMS:
            posterior = ordept.Decoder(code, algorithm, soft_output=True).decode(llr).posterior
            self.assertLess(np.abs(np.tanh(posterior / 2) - np.tanh(exact / 2)).mean(), 0.015)
            self.assertLess(np.abs(posterior - exact).mean(), 0.8)

    def test_the_list_holds_the_lightest_codewords_in_order(self):
        code = ordept.Code("hamming(7,4)")
        llr = transmit(code, 0, 30, 3)[2]
        decoder = ordept.Decoder(code, soft_output=True, threshold=0, max_candidates=20)
        result = decoder.decode(llr, candidates=True)
        codewords = all_codewords(code)
        weights = ((codewords != (llr > 0)[:, None]) * np.abs(llr)[:, None]).sum(axis=2)
        assert_array_equal(result.candidates[:, :16], codewords[np.argsort(weights)])
        assert_allclose(result.candidate_weights[:, :16], np.sort(weights), rtol=1e-5)
        assert_array_equal(result.candidate_weights[:, 16:], np.inf)

    def test_soft_output_changes_no_word_and_follows_the_sign(self):
        code = ordept.Code("ebch(64,51)")
        llr = transmit(code, 3, 2000, 4)[2]
        for algorithm in ORDEPT_ALGORITHMS:
            soft = ordept.Decoder(code, algorithm, soft_output=True).decode(llr)
            if algorithm != "ordept-sogrand":
                assert_array_equal(
                    soft.codeword, ordept.Decoder(code, algorithm).decode(llr).codeword
                )
            other = ordept.Decoder(code, algorithm, soft_output=True, positive_bit=0).decode(-llr)
            assert_array_equal(other.posterior, -soft.posterior)

    def test_a_corrected_bit_of_huge_magnitude_has_the_decided_sign(self):
        result = ordept.Decoder("hamming(13,8)", soft_output=True).decode([100.0] + [-200.0] * 12)
        assert_array_equal(result.posterior > 0, np.zeros(13))

    def test_extreme_input_gives_numbers(self):
        rng = np.random.default_rng(5)
        values = np.array([0, np.nan, np.inf, -np.inf, 1e-40, -3e38, 1, -1, 90, -90], np.float32)
        for name in ("ebch(32,21)", "bch(1023,1003)"):
            code = ordept.Code(name)
            llr = np.concatenate([rng.choice(values, (40, code.n)), np.tile(values, (code.n, 1)).T])
            for algorithm in ORDEPT_ALGORITHMS:
                result = ordept.Decoder(code, algorithm, soft_output=True).decode(llr)
                self.assertTrue(((result.confidence >= 0) & (result.confidence <= 1)).all())
                self.assertTrue(np.isfinite(result.extrinsic).all())
                self.assertFalse(np.isnan(result.posterior).any())


class Confidence(unittest.TestCase):
    def test_is_calibrated_in_each_decade(self):
        for name, ebn0, words in [
            ("ebch(256,239)", 5, 120000),
            ("ebch(32,21)", 3, 150000),
            ("capolar(128,116)", 4.5, 100000),
            ("polar(128,116)", 5, 120000),
            ("polar(128,124)", 5, 60000),
        ]:
            code = ordept.Code(name)
            messages, _, llr = transmit(code, ebn0, words, 6)
            result = ordept.Decoder(code, soft_output=True).decode(llr)
            predicted = 1 - result.confidence.astype(float)
            wrong = (result.message != messages).any(axis=1)
            for low in (1e-3, 1e-2, 1e-1):
                decade = (predicted >= low) & (predicted <= 10 * low)
                ratio = wrong[decade].sum() / predicted[decade].sum()
                self.assertTrue(1 / 1.5 < ratio < 1.5, (name, low, ratio))

    def test_min_confidence_fails_exactly_the_doubtful_words(self):
        code = ordept.Code("ebch(32,21)")
        llr = transmit(code, 1, 3000, 7)[2]
        free = ordept.Decoder(code, soft_output=True).decode(llr)
        strict = ordept.Decoder(code, min_confidence=0.9).decode(llr)
        doubtful = free.confidence.astype(float) < 0.9
        self.assertGreater(doubtful.sum(), 100)
        assert_array_equal(strict.status == ordept.Status.FAILED, doubtful)
        assert_array_equal(strict.codeword, np.where(doubtful[:, None], llr > 0, free.codeword))
