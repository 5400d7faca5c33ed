# SPDX-License-Identifier: GPL-3.0-or-later
"""The default on low rates, sparse codes and hard bits, where it must change its basis.

An error is avoidable if the decoded word is heavier than the sent one.
"""

import itertools
import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import transmit, weights_of


def avoidable_errors(sent, soft, decoded):
    return (weights_of(decoded, soft) > weights_of(sent, soft) * (1 + 1e-5)).sum()


def with_wrong_bits(code, share, words, seed):
    rng = np.random.default_rng(seed)
    sent = code.encode(rng.integers(0, 2, (words, code.k)))
    return sent, 2 * (sent ^ (rng.random(sent.shape) < share)).astype(np.float32) - 1


class Errors(unittest.TestCase):
    def test_low_rates_at_any_scale(self):
        for name, ebn0, scale in (
            ("pdcch(216,40)", 2, 1e-20),
            ("rm(2,8)", 2, 1e20),
            ("bch(255,37)", 1.75, 1),
            ("capolar(256,128)", 2.25, 300),
        ):
            code = ordept.Code(name)
            _, sent, llr = transmit(code, ebn0, 1000, 1)
            decoded = ordept.Decoder(code).decode(llr * np.float32(scale)).codeword
            in_one_basis = ordept.Decoder(code, "osd", order=3).decode(llr).codeword
            self.assertGreater(avoidable_errors(sent, llr, in_one_basis), 20, name)
            self.assertLessEqual(avoidable_errors(sent, llr, decoded), 2, name)

    def test_a_sparse_code_is_not_trusted_for_looking_clean(self):
        """Its wrong codewords differ from the right one in a few bits, however long the word is."""
        for name, ebn0, words in (
            ("tbcc(128,7,5)", 5, 10_000),
            ("tbcc(128,0o23,0o35)", 4, 4000),
            ("tbcc(64,0o133,0o171,0o165)", 2.5, 4000),
        ):
            code = ordept.Code(name)
            _, sent, llr = transmit(code, ebn0, words, 2)
            decoded = ordept.Decoder(code).decode(llr).codeword
            errors = (decoded != sent).any(axis=1).sum()
            self.assertGreater(errors, 15, name)
            self.assertLessEqual(avoidable_errors(sent, llr, decoded), errors / 6, name)

    def test_hard_bits_with_and_without_erasures(self):
        for name, share in {"ebch(128,64)": 0.06, "capolar(128,64)": 0.05, "rm(3,7)": 0.04}.items():
            code = ordept.Code(name)
            sent, soft = with_wrong_bits(code, share, 600, 3)
            soft[::2, 10:16] = 0
            decoded = ordept.Decoder(code).decode(soft).codeword
            # Order 2 in 128 random bases makes about 15 such errors on the first code.
            self.assertLessEqual(avoidable_errors(sent, soft, decoded), 10, name)

    def test_a_click_or_a_known_bit_among_hard_bits(self):
        code = ordept.Code("bch(63,30)")
        sent, soft = with_wrong_bits(code, 0.08, 1000, 9)
        soft[:, 7] = (2.0 * sent[:, 7] - 1) * np.tile([20, np.inf], 500)
        proven = ordept.Decoder(code, "ordept-ml", max_queries=1 << 22).decode(soft)
        self.assertTrue(proven.proven.all())
        self.assertLessEqual((ordept.Decoder(code).decode(soft).weight > proven.weight).sum(), 2)

    def test_a_long_polar_code_has_no_floor_of_missed_neighbours(self):
        code = ordept.Code("polar(512,64)")
        _, sent, llr = transmit(code, 2.5, 1500, 10)
        decoded = ordept.Decoder(code).decode(llr).codeword
        self.assertLessEqual(avoidable_errors(sent, llr, decoded), 5)


class Effort(unittest.TestCase):
    def test_plausible_words_take_few_queries(self):
        for name in ("pdcch(216,40)", "capolar(256,32)", "tbcc(64,0o133,0o171,0o165)", "rm(2,8)"):
            code = ordept.Code(name)
            messages, _, llr = transmit(code, 4.5, 300, 4)
            result = ordept.Decoder(code).decode(llr)
            assert_array_equal(result.message, messages, name)
            self.assertLess(result.queries.mean(), 1000, name)

    def test_a_higher_limit_buys_accuracy_and_never_a_heavier_word(self):
        code = ordept.Code("ebch(256,131)")
        _, sent, llr = transmit(code, 1.5, 150, 5)
        limits = (50, 700, 5000, 50_000)
        results = [ordept.Decoder(code, max_queries=limit).decode(llr) for limit in limits]
        for limit, result in zip(limits, results, strict=True):
            self.assertLessEqual(result.queries.max(), limit)
        for fewer, more in itertools.pairwise(results):
            self.assertTrue((more.weight <= fewer.weight * (1 + 1e-5)).all())
            before, after = (avoidable_errors(sent, llr, each.codeword) for each in (fewer, more))
            self.assertLess(after, before)

    def test_a_limit_above_the_default_mends_words_that_the_allowance_ended(self):
        code = ordept.Code("bch(63,30)")
        llr = transmit(code, 0, 3000, 6)[2]
        proven = ordept.Decoder(code, "ordept-ml", max_queries=1 << 24).decode(llr)
        self.assertTrue(proven.proven.all())
        usual, higher = (
            ordept.Decoder(code, max_queries=limit).decode(llr) for limit in ("auto", 80_000)
        )
        self.assertLess(usual.queries.max(), ordept.Decoder(code).max_queries)
        self.assertTrue((higher.weight <= usual.weight * (1 + 1e-5)).all())
        self.assertGreater(avoidable_errors(proven.codeword, llr, usual.codeword), 5)
        self.assertLessEqual(avoidable_errors(proven.codeword, llr, higher.codeword), 1)

    def test_a_limit_above_the_default_finds_more_neighbours_of_a_plausible_word(self):
        code = ordept.Code("polar(256,64)")
        _, sent, llr = transmit(code, 2.5, 20_000, 11)
        usual = ordept.Decoder(code).decode(llr)
        is_wrong = (usual.codeword != sent).any(axis=1)
        higher = ordept.Decoder(code, max_queries=1 << 21).decode(llr[is_wrong])
        self.assertTrue((higher.weight <= usual.weight[is_wrong] * (1 + 1e-5)).all())
        self.assertGreater(avoidable_errors(sent, llr, usual.codeword), 4)
        self.assertLessEqual(avoidable_errors(sent[is_wrong], llr[is_wrong], higher.codeword), 1)

    def test_a_very_high_limit_is_not_spent_on_words_that_can_be_proven(self):
        for name, ebn0 in (("bch(63,30)", 2), ("bch(127,106)", 3.5), ("ebch(256,239)", 4)):
            code = ordept.Code(name)
            llr = transmit(code, ebn0, 200, 8)[2]
            proven = ordept.Decoder(code, "ordept-ml", max_queries=1 << 24).decode(llr)
            self.assertTrue(proven.proven.all())
            result = ordept.Decoder(code, max_queries=1 << 24).decode(llr)
            assert_allclose(result.weight, proven.weight, rtol=1e-5)
            self.assertLess(result.queries.max(), 10_000, name)


class Repeatability(unittest.TestCase):
    CODES = ("ebch(128,64)", "pucch(108,32)", "tbcc(70,0o133,0o171,0o165)", "capolar(512,40)")

    @staticmethod
    def odd_words(code):
        llr = transmit(code, 0, 24, 7, step=1 / 16)[2]
        llr[0:4, ::9] = np.nan
        llr[4:8, 5::40] = np.copysign(np.inf, llr[4:8, 5::40])
        llr[8:12] = np.sign(llr[8:12])
        llr[12:14] *= np.float32(2.0**-140)
        llr[14:16] *= np.float32(2.0**115)
        return llr

    def test_odd_values_give_codewords_of_the_reported_weight(self):
        for code in map(ordept.Code, self.CODES):
            llr = self.odd_words(code)
            result = ordept.Decoder(code, max_queries=4000).decode(llr)
            self.assertGreater(result.queries.max(), 2000, code.name)
            assert_array_equal(code.encode(result.message), result.codeword)
            assert_allclose(result.weight, weights_of(result.codeword, llr), rtol=1e-5)

    def test_neither_the_order_of_words_nor_the_instruction_set_matters(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        for code in map(ordept.Code, self.CODES):
            llr = self.odd_words(code)
            expected = ordept.Decoder(code, max_queries=2000).decode(llr)
            for name in ordept.instruction_sets():
                ordept.use_instruction_set(name)
                result = ordept.Decoder(code, max_queries=2000).decode(llr[::-1])
                assert_array_equal(result.codeword[::-1], expected.codeword, f"{code.name}, {name}")
                assert_array_equal(result.queries[::-1], expected.queries, f"{code.name}, {name}")
