# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon words with wrong and erased symbols: whatever a hard decoder corrects."""

import math
import unittest

import numpy as np
import ordept
from numpy.testing import assert_array_equal
from ordept import Decoder, Status

from support.oracles import all_codewords, transmit

# Each code has its bits a symbol.
STRONG_CODES = {
    "ccsds_rs(255,223)": 8,
    "rs(204,188,0x11d,0,1)": 8,
    "rs(40,8,0x187,112,11)": 8,
    "shortened(rs(127,101),3)": 7,
    "rs(300,280)": 9,
    "rs(544,514,0x409,0)": 10,
}
WEAK_CODES = {"rs(7,5)": 3, "rs(15,11)": 4, "rs(15,5)": 4, "rs(31,24)": 5, "rs(255,251)": 8}


def damaged(code, m, errors, erasures=0, words=24):
    """Messages, and their words as ±1. In the first word, every bit of a wrong symbol is wrong."""
    rng = np.random.default_rng([errors, erasures])
    messages = rng.integers(0, 2, (words, code.k), dtype=np.uint8)
    symbols = code.n // m
    order = rng.permuted(np.tile(np.arange(symbols), (words, 1)), axis=1)[..., None]
    values = rng.integers(1, 2**m, (words, symbols, 1))
    values[0] = 2**m - 1
    flips = (values >> np.arange(m) & 1) * (order < errors)
    factors = np.where((order >= errors) & (order < errors + erasures), 0, 1 - 2 * flips)
    soft = 2 * code.encode(messages).astype(np.float32) - 1
    soft[:, code.n % m :] *= factors.reshape(words, -1)
    return messages, soft


def codes_in(table):
    for name, m in table.items():
        code = ordept.Code(name)
        yield code, m, (code.n - code.k) // m


class HardDecoding(unittest.TestCase):
    def test_t_wrong_symbols_are_always_corrected(self):
        for code, m, checks in codes_in(STRONG_CODES | WEAK_CODES):
            for errors in {1, checks // 2}:
                messages, soft = damaged(code, m, errors, words=12)
                for decoder, words in [
                    (Decoder(code), soft),
                    (Decoder(code, max_queries=1), 1e-20 * soft),
                    (Decoder(code, shortcuts=False, positive_bit=0), -soft),
                    (Decoder(code, soft_output=True, max_queries=2000), 4 * soft),
                    (Decoder(code, hard_input=True), soft > 0),
                    (Decoder(code, "ordept-paper", hard_input=True), soft > 0),
                    (Decoder(code, "chase2", flips=0), soft),
                ]:
                    result = decoder.decode(words)
                    assert_array_equal(result.message, messages, repr(decoder))
                    assert_array_equal(result.status, Status.CORRECTED)
                    assert_array_equal(result.flips, (result.codeword != (soft > 0)).sum(axis=1))

    def test_errors_and_erasures_up_to_the_distance(self):
        for code, m, checks in codes_in(STRONG_CODES | WEAK_CODES):
            decoder = Decoder(code)
            for errors in range(checks // 2 + 1):
                messages, soft = damaged(code, m, errors, checks - 2 * errors, words=8)
                uneven = soft * np.random.default_rng(1).uniform(0.5, 1.5, soft.shape)
                for result in map(decoder.decode, (uneven, np.where(soft == 0, np.nan, soft))):
                    assert_array_equal(result.message, messages, f"{code}, {errors} errors")

    def test_ordept_ml_gives_up_a_hard_result_only_for_a_proof(self):
        code = ordept.Code("rs(59,51)")
        messages, soft = damaged(code, 6, 4, words=12)
        result = Decoder(code, "ordept-ml", hard_input=True, max_queries=5000).decode(soft > 0)
        assert_array_equal(result.message[~result.proven], messages[~result.proven])
        self.assertLess(result.proven.sum(), 6)

    def test_bits_that_a_long_code_cannot_correct_get_a_short_search(self):
        code = ordept.Code("rs(255,223)")
        decoder = Decoder(code, hard_input=True)
        result = decoder.decode(damaged(code, 8, 17, words=4)[1] > 0)
        assert_array_equal(result.status, Status.FAILED)
        self.assertLess(result.queries.max(), decoder.max_queries / 4)

    def test_chase2_against_brute_force(self):
        code, m, t = ordept.Code("rs(7,3)"), 3, 2
        codewords, llr = all_codewords(code), transmit(code, 1, 300, 3)[2]
        for flips in (0, 3):
            result = Decoder(code, "chase2", flips=flips).decode(llr)
            self.assertIn(Status.FAILED, result.status)
            for word, decoded, status in zip(llr, result.codeword, result.status, strict=True):
                differences = codewords != (word > 0)
                weights = differences @ np.abs(word)
                differences[:, np.argsort(np.abs(word))[:flips]] = False
                is_reached = differences.reshape(len(codewords), -1, m).any(axis=2).sum(axis=1) <= t
                self.assertEqual(status == Status.FAILED, not is_reached.any())
                if is_reached.any():
                    assert_array_equal(decoded, codewords[is_reached][weights[is_reached].argmin()])


class BurstsAmongSoftValues(unittest.TestCase):
    def test_strong_wrong_symbols_beat_lighter_codewords(self):
        for code, m, checks in codes_in(STRONG_CODES):
            messages, signs = damaged(code, m, checks // 2, words=4)
            # Many right bits are faint, so other codewords are much lighter than the one sent.
            llr = signs * np.random.default_rng(2).uniform(0.01, 9, signs.shape)
            for options in (
                "ordept",
                "ordept:max_false_accept=1e-3",
                "ordept:soft_output=true",
                "ordept-ml:max_queries=20000",
            ):
                result = Decoder(code, options).decode(llr)
                assert_array_equal(result.message, messages, f"{code}, {options}")

    def test_a_word_that_algebra_leaves_no_doubt_about_is_confident(self):
        code = ordept.Code("rs(255,223)")
        messages, soft = damaged(code, 8, 16)
        result = Decoder(code, soft_output=True, min_confidence=0.999).decode(6 * soft)
        assert_array_equal(result.status, Status.CORRECTED)
        assert_array_equal(result.posterior > 0, code.encode(messages))

    def test_values_that_are_zero_by_chance_do_not_crowd_out_erased_symbols(self):
        code = ordept.Code("rs(255,223)")
        messages, soft = damaged(code, 8, errors=6, erasures=16)
        # Zero reads as bit 0, so these 30 erasures change no hard decision.
        for word in soft:
            word[np.random.default_rng(3).choice(np.flatnonzero(word < 0), 30, replace=False)] = 0
        assert_array_equal(Decoder(code).decode(soft.astype(np.int8)).message, messages)

    def test_a_certain_bit_is_never_flipped(self):
        code = ordept.Code("rs(255,223)")
        messages, soft = damaged(code, 8, 3, words=4)
        is_wrong = (soft > 0) != code.encode(messages)
        soft[np.arange(4), is_wrong.argmax(axis=1)] *= np.inf
        assert_array_equal(Decoder(code, max_queries=5000).decode(soft).status, Status.FAILED)


class ShortCodes(unittest.TestCase):
    def test_soft_values_overrule_a_hard_decoder_that_is_probably_wrong(self):
        for name in ("rs(7,3)", "rs(15,3)", "rs(5,2,0x25)"):
            code = ordept.Code(name)
            codewords, llr = all_codewords(code), transmit(code, 1, 2000, 4)[2]
            likeliest = codewords[(llr @ codewords.T).argmax(axis=1)]
            assert_array_equal(Decoder(code, "ordept-ml").decode(llr).codeword, likeliest)
            for options in ({}, {"shortcuts": False}, {"soft_output": True}):
                others = (Decoder(code, **options).decode(llr).codeword != likeliest).any(axis=1)
                self.assertLessEqual(others.sum(), 2, f"{name}, {options}")

    def test_the_false_accept_bound_holds_for_both_ways_to_pass_it(self):
        rng, words = np.random.default_rng(5), 20_000
        for name, alpha in (("rs(15,11)", 0.05), ("rs(31,23)", 0.06), ("rs(31,21)", 0.02)):
            code = ordept.Code(name)
            noise = rng.standard_normal((words, code.n), dtype=np.float32)
            with_erasures = np.where(np.arange(code.n) < 10, 0, np.sign(noise))
            decoder = Decoder(code, max_false_accept=alpha, max_queries=64)
            for llr in (3 * noise, 30 * noise, 9 * np.sign(noise), 9 * with_erasures):
                accepted = (decoder.decode(llr).status == Status.CORRECTED).sum()
                self.assertLess(accepted, alpha * words + 3 * math.sqrt(alpha * words), name)
