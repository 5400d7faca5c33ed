# SPDX-License-Identifier: GPL-3.0-or-later
"""Confidence where a rival is as likely as the decoded word, or nearly: ties and erasures."""

import functools
import itertools
import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import all_codewords, exact_posteriors, transmit, trellis_probability

#: Each way in which a decoder comes by its soft output
DECODERS = (
    "ordept",
    "ordept:max_queries=20",
    "ordept:threshold=8",
    "ordept:threshold=0,max_candidates=1",
    "ordept:elimination=false",
    "ordept:elimination=true",
    "ordept:elimination=true,threshold=8",
    "ordept-ml:max_queries=2000",
    "ordept-ml:max_queries=2000,elimination=true",
    "ordept-sogrand",
    "ordept-sogrand:elimination=true",
    "ordept-paper",
)
#: Even codes and others, with an offset, repeated columns, algebra or a wide syndrome
CHANNELS = {
    "ebch(256,239)": 6,
    "pocsag": 5,
    "crc(X-25,30)": 7,
    "hamming(7,4)": 3,
    "crc(12,9,0xb)": 3,
    "capolar(128,116)": 6,
    "rs(15,11)": 6,
    "ebch(128,106)": 5,
    "bch(127,85)": 5,
    "bch(127,57)": 6,
}


@functools.cache
def light_codewords(name):
    """Light words of the linear code: those that the decoder finds if one bit must be set."""
    code, rng = ordept.Code(name), np.random.default_rng(1)
    offset = code.encode(np.zeros(code.k, np.uint8))
    llr = rng.uniform(-1, -0.5, (20, code.n))
    llr[np.arange(20), rng.integers(0, code.n, 20)] = 1e4
    decoder = ordept.Decoder(code, "osd")
    words = decoder.decode(llr * (1 - 2.0 * offset)).codeword ^ offset
    assert not (words @ code.H.T % 2).any()
    weights = words.sum(axis=1)
    return words[weights == weights[weights > 0].min()].astype(bool)


def erase(llr, count, rng):
    np.put_along_axis(llr, rng.random(llr.shape).argsort(axis=1)[:, :count], 0, axis=1)


def with_hidden_codeword(name, kind, words):
    """A code and LLRs in which the positions of a light codeword say next to nothing."""
    code, rng = ordept.Code(name), np.random.default_rng(2)
    _, codewords, llr = transmit(code, CHANNELS[name], words, 3)
    hidden = rng.choice(light_codewords(name), words)
    llr[hidden] = {"faint": rng.normal(0, 0.002, hidden.sum()), "NaN": np.nan}.get(kind, 0)
    if kind == "more erased":
        erase(llr, (code.n - code.k) // 4, rng)
    if kind == "balanced":
        # Half of the positions speak for the sent word, and as many as strongly against it.
        place = hidden.cumsum(axis=1)
        votes = np.where(place % 2, 1.3, -1.3) * (place <= hidden[0].sum() // 2 * 2)
        llr[hidden] = (votes * (2.0 * codewords - 1))[hidden]
    return code, llr, hidden


def weight_of(codewords, llr):
    return (np.nan_to_num(np.abs(llr.astype(float))) * (codewords != (llr > 0))).sum(axis=-1)


class Ties(unittest.TestCase):
    def test_a_word_with_an_equal_rival_has_at_most_half_the_confidence(self):
        kinds = ("erased", "NaN", "more erased", "faint", "balanced")
        for name, kind in itertools.product(CHANNELS, kinds):
            code, llr, hidden = with_hidden_codeword(name, kind, 20)
            for text in DECODERS:
                result = ordept.Decoder(code, text, soft_output=True).decode(llr)
                gap = weight_of(result.codeword ^ hidden, llr) - weight_of(result.codeword, llr)
                tied = np.abs(gap) < 0.1
                # A plain search may find no codeword at all.
                self.assertTrue(tied.sum() > 5 or text != "ordept", (name, kind))
                most = 0.51 if kind == "faint" else 0.5
                self.assertLessEqual(
                    result.confidence[tied].max(initial=0), most, (name, kind, text)
                )

    def test_ties_of_hard_and_quantised_input_halve_the_confidence(self):
        for name in ("golay(24,12)", "hamming(15,11)", "bch(31,11)", "rm(1,5)", "bch(63,10)"):
            code = ordept.Code(name)
            llr = transmit(code, 1, 100, 15)[2]
            llr = np.concatenate([np.float32(3.1) * np.sign(llr), 4 * np.round(llr / 4)])
            scores = llr.astype(float) @ all_codewords(code).T
            for text in DECODERS:
                result = ordept.Decoder(code, text, soft_output=True).decode(llr)
                own = (llr.astype(float) * result.codeword).sum(axis=1, keepdims=True)
                tied = (np.abs(scores - own) < 1e-6).sum(axis=1) > 1
                self.assertTrue(tied.sum() > 5 or text != "ordept", name)
                self.assertLessEqual(result.confidence[tied].max(initial=0), 0.5, (name, text))

    def test_min_confidence_accepts_none_of_them(self):
        for name, text in itertools.product(("ebch(256,239)", "pocsag", "bch(127,85)"), DECODERS):
            code, llr, _ = with_hidden_codeword(name, "erased", 40)
            result = ordept.Decoder(code, text, min_confidence=0.51).decode(llr)
            assert_array_equal(result.status, ordept.Status.FAILED, f"{name} {text}")
            assert_array_equal(result.codeword, llr > 0)

    def test_the_erased_bits_stay_unknown_at_any_scale(self):
        for name, scale in itertools.product(("ebch(256,239)", "bch(127,85)"), (1, 50)):
            code, llr, hidden = with_hidden_codeword(name, "erased", 40)
            result = ordept.Decoder(code, soft_output=True).decode(llr * scale, candidates=True)
            self.assertLessEqual(result.confidence.max(), 0.5)
            self.assertLess(np.median(np.abs(result.posterior[hidden])), 0.1)
            assert_array_equal(result.candidates[:, 0] ^ result.candidates[:, 1], hidden)

    def test_algebra_is_not_sure_of_a_large_code_with_an_erased_codeword(self):
        # Every 33rd bit, or one bit of every fifth symbol, makes up a codeword.
        for name, ebn0, hidden in (
            ("bch(1023,873)", 7, slice(0, None, 33)),
            ("rs(255,223)", 8, slice(7, None, 40)),
        ):
            code = ordept.Code(name)
            self.assertFalse((code.H[:, hidden].sum(axis=1) % 2).any())
            llr = transmit(code, ebn0, 5, 4)[2]
            self.assertGreater(
                ordept.Decoder(code, soft_output=True).decode(llr).confidence.min(), 0.99
            )
            llr[:, hidden] = 0
            for text in DECODERS:
                result = ordept.Decoder(code, text, soft_output=True).decode(llr)
                self.assertLessEqual(result.confidence.max(), 0.5, (name, text))


def unusual_input(code, ebn0, words):
    """By name, LLRs whose magnitudes are far from those of white noise."""
    rng = np.random.default_rng(5)
    llr = transmit(code, ebn0, words, 6)[2]
    erased, faint = llr.copy(), llr.copy()
    erase(erased, code.n - code.k - 2, rng)
    faint[erased == 0] *= 0.01
    return {
        "white": llr,
        "erased": erased,
        "faint": faint,
        "hard": np.float32(2.9) * np.sign(llr),
        "quantised": 2 * np.round(llr / 2),
    }


class AgainstExactSums(unittest.TestCase):
    def test_the_confidence_is_that_of_a_trellis(self):
        for name, ebn0 in (("pocsag", 4), ("bch(63,51)", 5), ("hamming(31,26)", 4)):
            code = ordept.Code(name)
            for kind, llr in unusual_input(code, ebn0, 60).items():
                best = ordept.Decoder(code).decode(llr).codeword
                exact_of_best = trellis_probability(code, llr, best)
                for text in ("ordept", "ordept-ml", "ordept-paper", "ordept-sogrand"):
                    result = ordept.Decoder(code, text, soft_output=True).decode(llr)
                    gap = weight_of(result.codeword, llr) - weight_of(best, llr)
                    error = result.confidence - exact_of_best * np.exp(-gap)
                    self.assertLess(np.abs(error).max(), 0.08, (name, kind, text))
                    self.assertLess(np.abs(error).mean(), 0.015, (name, kind, text))

    def test_a_rival_counts_even_if_the_bound_on_false_accepts_would_refuse_it(self):
        code = ordept.Code("tbcc(14,7,5)")
        llr = transmit(code, 2, 600, 16)[2]
        exact = exact_posteriors(code, llr)[1].max(axis=1)
        for text in ("ordept", "ordept-ml", "ordept-sogrand"):
            # So low a limit rules out a correlation with every codeword.
            options = {"elimination": True, "max_queries": 128, "max_false_accept": 0.5}
            result = ordept.Decoder(code, text, soft_output=True, **options).decode(llr)
            accepted = result.status != ordept.Status.FAILED
            self.assertGreater((exact[accepted] < 0.9).sum(), 10, text)
            assert_allclose(result.confidence[accepted], exact[accepted], atol=0.03, err_msg=text)

    def test_every_instruction_set_finds_each_close_rival(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        for name in ("ebch(16,7)", "hamming(15,11)", "crc(12,9,0xb)"):
            code = ordept.Code(name)
            llr = transmit(code, 3, 101, 7)[2]
            weights = np.sort(weight_of(all_codewords(code)[:, None], llr).T)[:, :8]
            close = weights < weights[:, :1] + 4.6
            self.assertGreater(close[:, 1].sum(), 5)
            posterior = exact_posteriors(code, llr)[0]
            for instruction_set in ordept.instruction_sets():
                ordept.use_instruction_set(instruction_set)
                result = ordept.Decoder(code, soft_output=True).decode(llr, candidates=True)
                assert_allclose(result.candidate_weights[close], weights[close], atol=1e-4)
                listed = weight_of(result.candidates, llr[:, None])
                assert_allclose(listed[close], weights[close], atol=1e-4)
                assert_allclose(np.tanh(result.posterior / 2), np.tanh(posterior / 2), atol=0.06)

    def test_instruction_sets_agree_on_a_long_code(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        code = ordept.Code("bch(255,239)")
        llr = transmit(code, 6, 301, 8)[2]
        expected = ordept.Decoder(code, soft_output=True).decode(llr)
        for instruction_set in ordept.instruction_sets():
            ordept.use_instruction_set(instruction_set)
            result = ordept.Decoder(code, soft_output=True).decode(llr)
            assert_allclose(result.confidence, expected.confidence, atol=1e-4)
            assert_allclose(result.extrinsic, expected.extrinsic, atol=0.01)


class Calibration(unittest.TestCase):
    def test_holds_for_words_and_bits_with_and_without_elimination(self):
        for name, ebn0, words in (("ebch(128,106)", 4, 20000), ("bch(127,113)", 4.5, 20000)):
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0, words, 13)
            result = ordept.Decoder(code, soft_output=True).decode(llr)
            wrong_words = (result.codeword != codewords).any(axis=1)
            self.assertAlmostEqual(wrong_words.sum() / (1 - result.confidence).sum(), 1, delta=0.25)
            doubts = np.exp(-np.logaddexp(0, np.abs(result.posterior)))
            wrong_bits = (result.posterior > 0) != codewords
            for low, high in ((1e-5, 0.05), (0.05, 1)):
                chosen = (low < doubts) & (doubts <= high)
                self.assertAlmostEqual(
                    wrong_bits[chosen].sum() / doubts[chosen].sum(), 1, delta=0.35
                )

    def test_min_confidence_accepts_the_same_words_on_a_code_that_needs_elimination(self):
        code = ordept.Code("ebch(128,106)")
        llr = transmit(code, 4, 2000, 14)[2]
        confidence = ordept.Decoder(code, soft_output=True).decode(llr).confidence.astype(float)
        for least in (0.6, 0.99, 0.99999):
            status = ordept.Decoder(code, min_confidence=least).decode(llr).status
            self.assertTrue((confidence < least).any())
            assert_array_equal(status == ordept.Status.FAILED, confidence < least)


class ConfidenceCostsNoErrors(unittest.TestCase):
    def test_the_words_are_as_likely_with_any_number_of_erasures(self):
        for name, count in (
            ("crc(X-25,30)", 6),
            ("crc(X-25,30)", 12),
            ("crc(X-25,30)", 18),
            ("ebch(256,239)", 12),
            ("ebch(128,106)", 16),
            ("bch(127,85)", 30),
        ):
            code = ordept.Code(name)
            llr = transmit(code, 7, 60, 9, step=1 / 64)[2]
            erase(llr, count, np.random.default_rng(10))
            for text in DECODERS:
                plain = ordept.Decoder(code, text).decode(llr)
                soft = ordept.Decoder(code, text, soft_output=True).decode(llr)
                found = plain.status != ordept.Status.FAILED
                self.assertTrue((soft.status[found] != ordept.Status.FAILED).all())
                self.assertTrue((soft.weight <= plain.weight)[found].all(), (name, count, text))

    def test_the_confidence_predicts_the_errors_among_erasures(self):
        code = ordept.Code("crc(X-25,30)")
        _, codewords, llr = transmit(code, 7, 2000, 11)
        erase(llr, 12, np.random.default_rng(12))
        result = ordept.Decoder(code, soft_output=True).decode(llr)
        assert_array_equal(result.codeword, ordept.Decoder(code).decode(llr).codeword)
        wrong = (result.codeword != codewords).any(axis=1).sum()
        self.assertGreater(wrong, 50)
        self.assertLess(abs((1 - result.confidence).sum() - wrong), 3 * wrong**0.5)
        exact = trellis_probability(code, llr[:3], result.codeword[:3])
        assert_allclose(result.confidence[:3], exact, atol=0.05)
