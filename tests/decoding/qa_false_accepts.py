# SPDX-License-Identifier: GPL-3.0-or-later
"""max_false_accept against its formula, against counting every sign pattern, and on noise."""

import itertools
import unittest

import numpy as np
import ordept
from numpy.testing import assert_array_equal

from support.oracles import CHANNELS, NOISES, best_ceiling, transmit, weights_of

CORRECTED, FAILED = ordept.Status.CORRECTED, ordept.Status.FAILED


class Ceiling(unittest.TestCase):
    def check_against_formula(self, code, soft, scales, specifications, **options):
        best = ordept.Decoder(code, "ordept-ml").decode(soft)
        ceiling = best_ceiling(soft, code.n - code.k, 0.1, scales)
        passes = (best.weight < ceiling) | (best.status == ordept.Status.CLEAN)
        is_decided = np.abs(best.weight - ceiling) > 0.01 * np.abs(ceiling)
        self.assertTrue(0.3 < passes.mean() < 0.99 and is_decided.mean() > 0.98)
        for specification in specifications:
            decoder = ordept.Decoder(code, specification, max_false_accept=0.1, **options)
            result = decoder.decode(soft)
            accepted = result.status != FAILED
            assert_array_equal(accepted[is_decided], passes[is_decided], specification)
            assert_array_equal(
                result.codeword, np.where(accepted[:, None], best.codeword, soft > 0)
            )
            assert_array_equal(decoder.decode_messages(soft), result.message)

    def test_it_is_the_formula_at_its_best_scale(self):
        scales = np.geomspace(0.05, 20, 150)
        for name in ("ebch(32,21)", "bch(63,45)", "capolar(64,48)"):
            code = ordept.Code(name)
            llr = transmit(code, 2.5, 600, 9)[2]
            for size in (1e-30, 1, 1e30):
                decoders = ("ordept-ml", "ordept-ml:shortcuts=false")
                self.check_against_formula(code, size * llr, scales / size, decoders)

    def test_a_given_scale_is_kept_and_pruning_loses_no_word(self):
        decoders = ("ordept-ml", "ordept-paper:threshold=0,max_queries=100000")
        for name in ("ebch(32,21)", "bch(63,45)"):
            code = ordept.Code(name)
            llr = transmit(code, 4, 1500, 9)[2]
            self.check_against_formula(code, llr, [2], decoders, false_accept_scale=2)

    def test_every_instruction_set_agrees(self):
        code = ordept.Code("bch(127,113)")
        llr = transmit(code, 3.5, 400, 3)[2]
        llr[::3, 5], llr[::5, -1] = np.nan, np.copysign(np.inf, llr[::5, -1])
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_sets()[0])
        for name in ordept.instruction_sets():
            ordept.use_instruction_set(name)
            self.check_against_formula(code, llr, np.geomspace(0.1, 30, 150), ["ordept-ml"])


class Noise(unittest.TestCase):
    def test_of_all_sign_patterns_at_most_the_bound_is_corrected(self):
        code, rng = ordept.Code("ebch(16,7)"), np.random.default_rng(1)
        # Each pattern of the nine last bits has its own syndrome.
        signs = np.ones((512, 16))
        signs[:, 7:] = list(itertools.product((-1, 1), repeat=9))
        extremes = [0, np.nan, 1e-44, 1e-37, 1e-9, 1, 1, 1, 1e9, 3e38, np.inf]
        rows = [np.abs(row) for make in NOISES.values() for row in make((8, 16), rng)]
        rows += [*10 ** rng.uniform(-37, 38, (20, 16)), *rng.choice(extremes, (40, 16))]
        for bound in (0.02, 0.3):
            decoder = ordept.Decoder(code, "ordept-ml", max_false_accept=bound)
            shares = [np.mean(decoder.decode(row * signs).status == CORRECTED) for row in rows]
            self.assertTrue(bound / 4 < max(shares) <= bound, max(shares))

    def test_every_kind_passes_within_the_bound(self):
        rng = np.random.default_rng(8)
        decoders = [("crc(64,48,0x1021)", name) for name in ("ordept", "ordept-sogrand")]
        merged = ordept.Code("ebch(32,21)").repeated(2)
        decoders += [(code, "ordept") for code in (merged, "pucch(108,32)", "rs(15,11)")]
        for (name, algorithm), (kind, make) in itertools.product(decoders, NOISES.items()):
            decoder = ordept.Decoder(name, algorithm, max_false_accept=0.1, max_queries=256)
            noise = make((600, decoder.code.n), rng) * 10 ** rng.uniform(-3, 3, (600, 1))
            self.assertLess(np.mean(decoder.decode(noise).status == CORRECTED), 0.1, (name, kind))

    def test_the_plain_search_gives_it_few_queries(self):
        noise = np.random.default_rng(2).normal(size=(100, 255))
        decoder = ordept.Decoder("bch(255,223)", "ordept-paper", max_false_accept=0.01)
        self.assertLessEqual(np.median(decoder.decode(noise).queries), 64)


class Signals(unittest.TestCase):
    def test_words_pass_at_any_scale(self):
        for name, ebn0 in {"ebch(128,64)": 4, "pucch(432,20)": 7, "rs(63,47)": 5.5}.items():
            code = ordept.Code(name)
            messages, _, llr = transmit(code, ebn0, 200, 1)
            decoder = ordept.Decoder(code, max_false_accept=0.01)
            for soft in (1e-20 * llr, llr / llr.std(), 1e20 * llr, (3 * llr).astype(np.int8)):
                assert_array_equal(decoder.decode_messages(soft), messages, name)

    def test_clicks_steps_and_fading_cost_no_words(self):
        code, rng = ordept.Code("bch(255,191)"), np.random.default_rng(4)
        messages, codewords, _ = transmit(code, 0, 100, 5)
        decoder = ordept.Decoder(code, max_false_accept=1e-3)
        for kind, channel in CHANNELS.items():
            soft = 0.01 * channel(2.0 * codewords - 1, 0.43, rng)
            assert_array_equal(decoder.decode_messages(soft), messages, kind)

    def test_hard_bits_are_corrected_as_far_as_the_bound_affords(self):
        for name, errors in {"bch(255,191)": 7, "ebch(256,239)": 1, "pbch": 40}.items():
            code = ordept.Code(name)
            messages, bits, _ = transmit(code, 0, errors, 6)
            for count, word in enumerate(bits, 1):
                word[3 : 6 * count : 6] ^= 1
            result = ordept.Decoder(code, hard_input=True, max_false_accept=0.01).decode(bits)
            assert_array_equal(result.status, CORRECTED, name)
            assert_array_equal(result.message, messages)


class WithOtherOptions(unittest.TestCase):
    def check_candidates(self, code, result):
        is_used = np.isfinite(result.candidate_weights)
        listed = result.candidates[is_used]
        assert_array_equal(code.encode(code.extract(listed)), listed)
        self.assertFalse(is_used[result.status == FAILED].any())

    def test_an_algebraic_result_above_the_ceiling_is_not_proven_by_it(self):
        code = ordept.Code("rs(15,11)")
        llr = transmit(code, 1, 2000, 1)[2]
        lightest = ordept.Decoder(code, "ordept-ml").decode(llr)
        result = ordept.Decoder(code, "ordept-ml", max_false_accept=0.9).decode(llr)
        is_heavier = weights_of(result.codeword, llr) > 1.001 * lightest.weight
        self.assertGreater(is_heavier.sum(), 10)
        self.assertFalse(result.proven[is_heavier].any())

    def test_a_word_that_only_algebra_accepts_has_codewords_as_rivals(self):
        code = ordept.Code("rs(15,11)")
        llr = transmit(code, 3, 200, 2)[2]
        llr[np.random.default_rng(2).random(llr.shape) < 0.5] = 0
        decoder = ordept.Decoder(code, soft_output=True, max_false_accept=1)
        result = decoder.decode(llr, candidates=True)
        self.assertGreater((result.status == CORRECTED).sum(), 10)
        self.check_candidates(code, result)

    def test_a_refused_or_blank_word_has_no_candidates(self):
        for name in ("offset(bch(63,30),0x55)", "repeated(offset(bch(31,11),0x55),3)"):
            code = ordept.Code(name)
            llr = transmit(code, 1, 100, 3)[2]
            llr[::10] = 0
            decoder = ordept.Decoder(code, soft_output=True, max_false_accept=1e-4)
            result = decoder.decode(llr, candidates=True)
            self.assertGreater((result.status == FAILED).sum(), 20)
            self.check_candidates(code, result)
            self.assertFalse(result.extrinsic[::10].any())
