# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes whose repeated positions are merged, against brute force and the same codes unmerged."""

import pickle
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from ordept import Code, Decoder, ProductCode, ProductDecoder, Status
from ordept.codes.definition import define_by_generator, define_by_matrix
from ordept.decoding.decoder import ALGORITHMS

from support.oracles import all_codewords, transmit, weights_of


def scattered(name, n, fixed=0, seed=1):
    """G of a code that sends each bit of `name` once or more, in any order, and `fixed` zeros."""
    rng = np.random.default_rng(seed)
    g = np.pad(Code(name).G, [(0, 0), (0, 1)])
    zero = g.shape[1] - 1
    sources = np.r_[np.arange(zero), rng.integers(0, zero, n - zero - fixed), [zero] * fixed]
    return g[:, rng.permutation(sources.astype(int))]


def both_forms(g, has_offset=True):
    offset = np.random.default_rng(2).integers(0, 2, g.shape[1], np.uint8) if has_offset else None
    return (
        Code(define_by_generator("merged", g, offset=offset)),
        Code(define_by_matrix("plain", "G", g, offset=offset)),
    )


def all_weights(code, llr):
    return weights_of(all_codewords(code) ^ code.offset, llr[:, None])


SMALL = {
    "scattered": scattered("ebch(16,7)", 40, fixed=3),
    "not systematic": scattered("rm(1,4)", 37),
    "in long runs": np.tile(Code("ebch(32,6)").G, 3)[:, :85],
    "only fixed": scattered("hamming(7,4)", 9, fixed=2),
    "repetition": np.ones((1, 9), np.uint8),
    "uncoded": np.tile(np.eye(5, dtype=np.uint8), 3),
}


class MergedCodes(unittest.TestCase):
    def test_they_describe_the_sent_code(self):
        redundant = np.vstack([SMALL["scattered"], SMALL["scattered"][:2].sum(axis=0) % 2])
        for name, g in (SMALL | {"redundant rows": redundant}).items():
            with self.subTest(name):
                merged, plain = both_forms(g)
                self.assertEqual(merged.merged_length, np.unique(g[:, g.any(0)], axis=1).shape[1])
                self.assertEqual(plain.merged_length, plain.n)
                for member in ("n", "k", "distance", "distance_is_exact", "is_even", "fingerprint"):
                    self.assertEqual(getattr(merged, member), getattr(plain, member), member)
                assert_array_equal(merged.G, plain.G)
                self.assertEqual(Code.from_parity_check(merged.H), Code.from_parity_check(plain.H))
                self.assertEqual(len(merged.H), merged.n - merged.k)
                words = np.random.default_rng(3).integers(0, 2, (200, merged.n))
                assert_array_equal(merged.extract(words), plain.extract(words))
                messages = words[:, : merged.k]
                assert_array_equal(merged.encode(messages), plain.encode(messages))
                copy = pickle.loads(pickle.dumps(merged))
                self.assertEqual((copy, copy.merged_length), (merged, merged.merged_length))

    def test_the_distance_of_a_larger_code_is_proven(self):
        g = Code("ebch(32,21)").G
        thrice = Code(define_by_generator("thrice", np.tile(g, 3)))
        self.assertEqual((thrice.distance, thrice.distance_is_exact), (18, True))
        uneven = Code(define_by_generator("uneven", np.hstack([g, g[:, :29]])))
        codewords = np.zeros(1, np.uint64)
        for row in uneven.G:
            number = np.uint64(int("".join(map(str, row)), 2))
            codewords = np.r_[codewords, codewords ^ number]
        lightest = np.unpackbits(codewords[1:].view(np.uint8)).reshape(-1, 64).sum(axis=1).min()
        self.assertEqual((uneven.distance, uneven.distance_is_exact), (9, False))
        self.assertLessEqual(uneven.distance, lightest)

    def test_a_code_without_repeats_is_plain(self):
        merged, plain = both_forms(Code("ebch(32,21)").G)
        self.assertEqual(Decoder(merged).plan, Decoder(plain).plan)

    def test_a_generator_past_the_limit_is_taken_if_it_fits_once_merged(self):
        g = scattered("ebch(32,21)", 700, fixed=5)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "g.alist")
            Code.from_generator(g).write_alist(path, "G")
            code = Code(f"G:{path}")
        assert_array_equal(code.G, g)
        self.assertIn("leaves 32 values of 700 bits", Decoder(code).plan)
        messages, _, llr = transmit(code, 7, 200, seed=4)
        assert_array_equal(Decoder(code).decode_messages(llr), messages)

        wide = np.random.default_rng(5).integers(0, 2, (30, 600))
        with self.assertRaisesRegex(ValueError, "leaves n = 600, n-k .* past the limit of 512"):
            Code.from_generator(np.tile(wide, 2))
        with self.assertRaisesRegex(ValueError, "k = 0"):
            Code.from_generator(np.zeros((2, 600), int))

    def test_a_product_takes_them_unmerged_or_says_why_not(self):
        merged, plain = both_forms(np.tile(Code("hamming(7,4)").G, 2), has_offset=False)
        llr = np.random.default_rng(6).normal(-1, 1, (20, 14 * 14))
        results = [ProductDecoder(ProductCode(code)).decode(llr) for code in (merged, plain)]
        assert_array_equal(results[0].codeword, results[1].codeword)
        with self.assertRaisesRegex(ValueError, "n-k = 599, past .* only a block decoder"):
            ProductCode(Code.from_generator(np.ones((1, 600), int)), plain)


class MergedDecoding(unittest.TestCase):
    def assert_consistent(self, code, llr, result):
        """Every output describes the sent word."""
        hard, failed = llr > 0, result.status == Status.FAILED
        assert_array_equal(result.codeword[failed], hard[failed])
        assert_array_equal(result.message, code.extract(result.codeword))
        assert_array_equal(code.encode(result.message)[~failed], result.codeword[~failed])
        assert_array_equal(result.flips, (result.codeword != hard).sum(axis=1))
        assert_allclose(result.weight, weights_of(result.codeword, llr), rtol=1e-5)
        is_codeword = (code.encode(code.extract(hard)) == hard).all(axis=1)
        assert_array_equal(result.status[~failed] == Status.CLEAN, is_codeword[~failed])

    def test_the_likeliest_codeword_is_found(self):
        for name, g in SMALL.items():
            code, _ = both_forms(g)
            llr = np.vstack([transmit(code, ebn0, 150, seed=7)[2] for ebn0 in (0, 12)])
            erased = np.where(np.random.default_rng(8).random(llr.shape) < 0.1, np.nan, llr)
            rounded = np.clip(np.round(llr * 8), -128, 127).astype(np.int8)
            for soft in (llr, erased, rounded, llr * np.float32(1e30), llr * np.float32(1e-30)):
                for algorithm in ("ordept", "ordept-ml", "gcd"):
                    with self.subTest(name, algorithm=algorithm):
                        result = Decoder(code, algorithm).decode(soft)
                        self.assert_consistent(code, soft, result)
                        weights = all_weights(code, soft)
                        # A word fails only if it favours no codeword over another.
                        failed = result.status == Status.FAILED
                        assert_array_equal(failed, np.ptp(weights, axis=1) == 0)
                        assert_allclose(result.weight[~failed], weights.min(1)[~failed], rtol=1e-5)

    def test_every_algorithm_describes_the_sent_word(self):
        for name, g in SMALL.items():
            code, _ = both_forms(g)
            _, _, llr = transmit(code, 1, 300, seed=9)
            for algorithm in (
                *ALGORITHMS,
                "orbgrand:max_queries=2",
                "osd:count_operations=true",
            ):
                with self.subTest(name, algorithm=algorithm):
                    decoder = Decoder(code, algorithm)
                    result = decoder.decode(llr)
                    self.assert_consistent(code, llr, result)
                    assert_array_equal(decoder.decode_messages(llr), result.message)

    def test_bits_are_decoded_to_the_nearest_codeword(self):
        code, _ = both_forms(SMALL["scattered"])
        bits = transmit(code, 2, 500, seed=10)[2] > 0
        signs = 2.0 * bits - 1
        for positive_bit in (0, 1):
            result = Decoder(code, hard_input=True, positive_bit=positive_bit).decode(bits)
            self.assert_consistent(code, signs, result)
            assert_array_equal(result.flips, all_weights(code, signs).min(axis=1))

    def test_certain_and_huge_values(self):
        merged, plain = both_forms(SMALL["scattered"])
        _, codewords, llr = transmit(merged, 0, 600, seed=11)
        rng = np.random.default_rng(12)
        # Most of the certain bits are right, and some words have two that are opposed.
        certain = np.where((rng.random(llr.shape) < 0.9) == codewords, np.inf, -np.inf)
        soft = np.where(rng.random(llr.shape) < 0.15, certain, llr).astype(np.float32)
        lightest = all_weights(merged, soft).min(axis=1)
        result = Decoder(merged, "ordept-ml", soft_output=True).decode(soft)
        self.assert_consistent(merged, soft, result)
        assert_array_equal(result.status == Status.FAILED, np.isinf(lightest))
        assert_array_equal(result.status, Decoder(plain, "ordept-ml").decode(soft).status)
        assert_allclose(result.weight, np.nan_to_num(lightest, posinf=0), rtol=1e-5)
        self.assertGreater(np.isinf(lightest).sum(), 20)
        self.assertFalse(np.isnan([result.posterior, result.extrinsic]).any())

        # A float overflows on the first two copies, but the other three outvote them.
        five, _ = both_forms(np.ones((1, 5), np.uint8), has_offset=False)
        huge = np.float32([3e38, 3e38, -3e38, -3e38, -3e38])
        assert_array_equal(Decoder(five).decode_messages([huge, -huge]), [[0], [1]])

    def test_soft_output_is_that_of_the_sent_word(self):
        for name, g in SMALL.items():
            with self.subTest(name):
                code, _ = both_forms(g)
                _, _, llr = transmit(code, 0, 300, seed=13)
                options = {"soft_output": True, "max_candidates": 200}
                result = Decoder(code, **options).decode(llr, candidates=True)
                self.assert_consistent(code, llr, result)
                masses = np.exp(-all_weights(code, llr))
                masses /= masses.sum(axis=1, keepdims=True)
                self.assertLess(np.abs(result.confidence - masses.max(axis=1)).mean(), 0.03)
                ones = masses @ (all_codewords(code) ^ code.offset)
                self.assertLess(np.abs(1 / (1 + np.exp(-result.posterior)) - ones).mean(), 0.03)
                assert_allclose(result.posterior, result.extrinsic + llr, atol=1e-4)

                listed = np.isfinite(result.candidate_weights)
                weights = weights_of(result.candidates, llr[:, None])
                assert_allclose(result.candidate_weights[listed], weights[listed], rtol=1e-5)
                assert_array_equal(result.candidates[:, 0], result.codeword)
                found = result.candidates[listed]
                assert_array_equal(code.encode(code.extract(found)), found)
                self.assertFalse(result.candidates[~listed].any())

                turned = Decoder(code, positive_bit=0, **options).decode(-llr)
                assert_array_equal(turned.codeword, result.codeword)
                assert_array_equal(turned.posterior, -result.posterior)
                assert_array_equal(turned.extrinsic, -result.extrinsic)

    def test_a_huge_copy_hides_nothing_from_its_own_extrinsic_value(self):
        code, _ = both_forms(np.ones((1, 3), np.uint8), has_offset=False)
        result = Decoder(code, soft_output=True).decode([[1, 1e30, 2], [1, np.inf, 2]])
        assert_array_equal(result.extrinsic[:, 1], [3, 3])

    def test_false_accepts_are_bounded_as_without_merging(self):
        for name, g in SMALL.items():
            with self.subTest(name):
                merged, plain = both_forms(g)
                noise = np.random.default_rng(14).normal(0, 3, (3000, merged.n)).astype(np.float32)
                llr = np.vstack([noise, transmit(merged, 6, 300, seed=15)[2]])
                decoder = Decoder(merged, "ordept-ml", max_false_accept=0.05)
                result = decoder.decode(llr)
                self.assert_consistent(merged, llr, result)
                self.assertLess((result.status[:3000] == Status.CORRECTED).mean(), 0.05)
                unmerged = Decoder(plain, "ordept-ml", max_false_accept=0.05).decode(llr)
                assert_array_equal(result.codeword, unmerged.codeword)
                assert_array_equal(decoder.decode_messages(llr), unmerged.message)

    def test_thresholds_and_confidence_apply_to_the_merged_values(self):
        shorter = Code("ebch(32,21)")
        code, _ = both_forms(np.tile(shorter.G, 2), has_offset=False)
        _, _, llr = transmit(code, 2, 500, seed=16)
        for algorithm in ("ordept:threshold=5", "ordept-paper", "ordept:min_confidence=0.9"):
            result = Decoder(code, algorithm).decode(llr)
            expected = Decoder(shorter, algorithm).decode(llr[:, :32] + llr[:, 32:])
            self.assert_consistent(code, llr, result)
            accepted = expected.status != Status.FAILED
            assert_array_equal(result.status != Status.FAILED, accepted)
            assert_array_equal(result.message[accepted], expected.message[accepted])
            assert_array_equal(result.queries, expected.queries)

    def test_threads_change_nothing(self):
        code = Code.from_generator(scattered("ebch(32,21)", 700))
        _, _, llr = transmit(code, 3, 1500, seed=17)
        one, three = (
            Decoder(code, soft_output=True, threads=threads).decode(llr, candidates=True)
            for threads in (1, 3)
        )
        for field, values in vars(one).items():
            assert_array_equal(getattr(three, field), values, field)
