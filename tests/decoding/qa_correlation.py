# SPDX-License-Identifier: GPL-3.0-or-later
"""Correlation with every codeword gives the likeliest one, as brute force in numpy finds it."""

import itertools
import subprocess
import sys
import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import exact_posteriors, transmit

#: These are correlated in lanes, in one block and in many; with and without the all-ones word.
CODES = ("rm(1,5)", "bch(63,10)", "random(100,12,1)", "bch(255,13)", "capolar(512,16)")


def codewords_of(code, first, count):
    """The codewords of the messages that are zero outside `count` bits."""
    messages = np.zeros((1 << count, code.k), np.uint8)
    messages[:, first : first + count] = np.arange(1 << count)[:, None] >> np.arange(count) & 1
    return code.encode(messages)


def least_weights(code, llr):
    """Each word's least weight. A codeword is the sum of one from each of two short lists."""
    half = code.k // 2
    lower, upper = codewords_of(code, 0, half), codewords_of(code, half, code.k - half)
    upper, least = (upper ^ upper[0]).astype(float), []
    for word in llr:
        flips, magnitudes = lower ^ (word > 0), magnitudes_of(word)
        # Sums of positive terms alone lose nothing beside a huge magnitude that is not flipped.
        least.append(
            ((flips * magnitudes) @ (1 - upper.T) + ((1 - flips) * magnitudes) @ upper.T).min()
        )
    return np.array(least)


def magnitudes_of(llr):
    return np.nan_to_num(np.abs(llr.astype(float)), posinf=1e100)


def weights_of(codewords, llr):
    return (magnitudes_of(llr) * (codewords != (llr > 0))).sum(axis=-1)


def awkward_words(code, words):
    """LLRs by the name of what is awkward about them."""
    rng = np.random.default_rng(code.n)
    _, codewords, llr = transmit(code, -1, words, code.k)
    noise, signs, draw = rng.standard_normal(llr.shape), 2.0 * codewords - 1, rng.random(llr.shape)
    places = draw.argsort(axis=1)
    kinds = {
        "signal": llr,
        "noise": noise,
        "huge": noise * 1e35,
        "denormal": noise * 1e-42,
        "hard": np.sign(noise) * 0.7,
        "near ties": np.sign(noise) * (1 + rng.integers(0, 4, llr.shape) * 2.0**-23),
        "integers": np.round(noise * 2),
        "nearly all erased": np.where(places < code.k - 2, noise, 0),
        "a run of NaN": np.where(np.arange(code.n) < code.n * 7 // 8, np.nan, noise),
        "wrong clicks": np.where(places < 3, -1e30 * signs, llr),
        "a few certain bits": np.where(places < 3, np.inf * signs, noise),
        "many certain bits": np.where(draw < 0.4, np.inf * signs, noise),
        "every scale": noise * 10 ** rng.uniform(-30, 30, llr.shape),
        "deep fade": np.where(places < code.k // 2, noise, noise * 1e-12),
    }
    return {kind: values.astype(np.float32) for kind, values in kinds.items()}


class EveryWord(unittest.TestCase):
    def assert_likeliest(self, code, result, llr, least, message=""):
        assert_array_equal(code.encode(result.message), result.codeword, message)
        assert_allclose(weights_of(result.codeword, llr), least, 1e-11, err_msg=message)

    def test_is_the_likeliest_and_proven_on_every_instruction_set(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        for code in map(ordept.Code, CODES):
            kinds = awkward_words(code, 3 if code.k > 13 else 20)
            llr = np.concatenate(list(kinds.values()))
            least, first = least_weights(code, llr), None
            for name, shortcuts in itertools.product(ordept.instruction_sets(), (True, False)):
                ordept.use_instruction_set(name)
                result = ordept.Decoder(code, "ordept-ml", shortcuts=shortcuts).decode(llr)
                self.assert_likeliest(code, result, llr, least, f"{code} {name}")
                self.assertTrue(result.proven.all())
                first = first or result
                assert_array_equal(result.codeword, first.codeword)

    def test_a_million_codewords_and_an_offset(self):
        offset = np.random.default_rng(1).integers(0, 2, 200, dtype=np.uint8)
        shifted = ordept.Code("random(200,15,2)").offset_by(offset)
        for code in (ordept.Code("random(432,20,1)"), shifted):
            llr = np.concatenate(list(awkward_words(code, 1).values()))
            result = ordept.Decoder(code).decode(llr)
            self.assert_likeliest(code, result, llr, least_weights(code, llr))
            self.assertLessEqual(result.queries.max(), 1)

    def test_options_and_batches_change_no_word(self):
        for code in map(ordept.Code, CODES):
            llr = transmit(code, 0, 40, 2, step=0.25)[2]
            decoder = ordept.Decoder(code)
            expected = decoder.decode(llr).codeword
            assert_array_equal([decoder.decode(word).codeword for word in llr], expected)
            assert_array_equal(decoder.decode((llr * 4).astype(np.int8)).codeword, expected)
            counted = ordept.Decoder(code, count_operations=True).decode(llr)
            assert_array_equal(counted.codeword, expected)
            self.assertGreater(counted.operations.mean(), 2**code.k)
            bounded = ordept.Decoder(code, max_false_accept=0.5).decode(llr)
            passed = bounded.status != ordept.Status.FAILED
            self.assertTrue(passed.any())
            assert_array_equal(bounded.weight[passed], counted.weight[passed])
            self.assertLess(bounded.queries.max(), 30)

    def test_certain_bits_that_no_codeword_has_fail_at_once(self):
        code = ordept.Code("capolar(512,16)")
        llr = np.sign(np.random.default_rng(3).standard_normal((4, code.n))) * np.inf
        result = ordept.Decoder(code).decode(llr)
        assert_array_equal(result.status, ordept.Status.FAILED)
        assert_array_equal(result.queries, 1)

    def test_ctrl_c_ends_a_long_batch(self):
        program = """
import signal
import numpy as np
import ordept
signal.signal(signal.SIGALRM, signal.default_int_handler)
decoder = ordept.Decoder("random(128,24,1)", "ordept-ml")
noise = np.random.default_rng(1).integers(-99, 99, (500000, 128), dtype=np.int8)
signal.setitimer(signal.ITIMER_REAL, 0.2)
try:
    decoder.decode_messages(noise)
except KeyboardInterrupt:
    print(decoder.decode(noise[0]).proven)
"""
        output = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120)
        self.assertEqual(output, "True\n")


class SoftOutput(unittest.TestCase):
    def test_is_exact_on_every_instruction_set(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        for name in ("bch(31,6)", "rm(1,5)", "random(100,12,1)", "random(130,14,1)", "bch(127,15)"):
            code = ordept.Code(name)
            llr = np.concatenate([transmit(code, ebn0, 8, 6)[2] for ebn0 in (-3, 1, 6)])
            llr[::4, :9] = 0
            posteriors, probabilities = exact_posteriors(code, llr)
            likeliest = np.sort(probabilities)[:, :-5:-1]
            for instruction_set in ordept.instruction_sets():
                ordept.use_instruction_set(instruction_set)
                decoder = ordept.Decoder(code, soft_output=True, max_candidates=4)
                result = decoder.decode(llr, candidates=True)
                assert_allclose(result.confidence, likeliest[:, 0], 1e-3)
                assert_allclose(result.posterior, posteriors, atol=2e-3, err_msg=name)
                assert_array_equal(result.candidates[:, 0], result.codeword)
                excess = result.candidate_weights - result.weight[:, None]
                assert_allclose(excess, np.log(likeliest[:, :1] / likeliest), atol=1e-3)

    def test_awkward_words_keep_their_codeword_and_no_llr_contradicts_a_sure_one(self):
        for code in map(ordept.Code, CODES):
            for kind, llr in awkward_words(code, 5).items():
                result = ordept.Decoder(code, soft_output=True).decode(llr)
                assert_array_equal(result.codeword, ordept.Decoder(code).decode(llr).codeword, kind)
                self.assertTrue(np.isfinite(result.extrinsic).all(), kind)
                sure = result.confidence > 0.6
                assert_array_equal(result.posterior[sure] > 0, result.codeword[sure], kind)
                if kind == "nearly all erased":
                    self.assertLess(result.confidence.max(), 0.2501)

    def test_min_confidence_and_a_word_that_a_short_search_leaves(self):
        code = ordept.Code("bch(63,16)")
        llr = transmit(code, -2, 40, 7)[2]
        exact = exact_posteriors(code, llr)[1].max(axis=1)
        result = ordept.Decoder(code, min_confidence=0.5).decode(llr)
        is_clear = np.abs(exact - 0.5) > 0.01
        assert_array_equal((result.status == ordept.Status.FAILED)[is_clear], exact[is_clear] < 0.5)
        assert_allclose(ordept.Decoder(code, soft_output=True).decode(llr).confidence, exact, 0.01)


class AfterAShortSearch(unittest.TestCase):
    def test_noise_takes_few_queries_and_ml_proves_every_word(self):
        for code in map(ordept.Code, ("bch(63,18)", "pucch(432,20)", "bch(127,22)")):
            kinds = awkward_words(code, 30 if code.k < 20 else 2)
            llr = np.concatenate([kinds["signal"], kinds["noise"], kinds["hard"]])
            proven = ordept.Decoder(code, "ordept-ml").decode(llr)
            self.assertTrue(proven.proven.all())
            assert_allclose(proven.weight, least_weights(code, llr), 1e-5)
            default = ordept.Decoder(code).decode(llr)
            self.assertLessEqual(default.queries.max(), 2**code.k / 150)
            self.assertLessEqual(np.count_nonzero(default.weight > proven.weight * 1.0001), 1)

    def test_a_higher_limit_never_gives_a_less_likely_word(self):
        for code in map(ordept.Code, ("bch(63,18)", "random(200,17,1)", "bch(255,21)")):
            llr, before = transmit(code, -1, 30, 4, step=1 / 64)[2], np.inf
            for limit in (1, 20, 128, 129, 300, 700, 1400, 10**6):
                result = ordept.Decoder(code, max_queries=limit).decode(llr)
                self.assertLessEqual(result.queries.max(), limit)
                self.assertTrue((result.weight <= before).all(), f"{code} {limit}")
                before = result.weight

    def test_a_threshold_ends_the_search_or_gets_the_likeliest(self):
        for code in map(ordept.Code, ("bch(63,10)", "capolar(512,16)")):
            llr = transmit(code, 1, 20, 5)[2]
            result = ordept.Decoder(code, threshold=0.001).decode(llr)
            assert_allclose(result.weight, least_weights(code, llr), 1e-5)
            self.assertLess(result.queries.max(), 200)
        hasty = ordept.Decoder("bch(63,10)", threshold=1e6).decode(llr[:, :63])
        self.assertTrue(
            (hasty.weight > 1.001 * least_weights(ordept.Code("bch(63,10)"), llr[:, :63])).any()
        )

    def test_the_plan_says_when(self):
        self.assertNotIn("elimination", ordept.Decoder("capolar(512,16)").plan)
        self.assertIn("a doubt, correlate", ordept.Decoder("bch(255,21)").plan)
        for name in ("golay(24,12)", "ebch(32,21)", "bch(255,29)"):
            self.assertNotIn("correlate", ordept.Decoder(name).plan)
        self.assertNotIn("correlate", ordept.Decoder("pucch(432,20)", max_queries=50).plan)
