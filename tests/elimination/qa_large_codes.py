# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that are both long and wide: elimination by blocks, and pairs that meet pairs."""

import itertools
import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal
from ordept import Decoder, Status

from support.oracles import transmit

CCSDS = "rs(255,223,0x187,112,11)"
# A scalar prototype had these block error rates, with 250,000 pairs in one basis.
PROTOTYPE = [
    (CCSDS, 4.5, 8.9e-3),
    ("rs(255,239)", 5, 6.6e-3),
    ("rs(128,96,0x187,112,11)", 3.75, 9.6e-3),
    ("rs(64,32,0x187,112,11)", 3, 2.7e-3),
]


def sparse_code():
    rng = np.random.default_rng(1)
    checks = rng.permuted(np.tile(np.arange(100)[:, None] < 4, 600), axis=0)
    return ordept.Code.from_parity_check(checks)


def with_offset(code):
    """The code of the same checks, with a constant added to every word."""
    offset = np.random.default_rng(2).integers(0, 2, code.n, dtype=np.uint8)
    return ordept.Code(ordept.codes.definition.define_by_matrix("coset", "H", code.H, 1, offset))


def least_weight_of_order_1(code, llr):
    """By Gauss-Jordan elimination on the least reliable columns, one at a time."""
    order = np.argsort(np.abs(llr), kind="stable")
    syndrome = code.H @ ((llr > 0) ^ code.offset) % 2
    matrix, pivots = np.column_stack([code.H[:, order], syndrome]).astype(bool), []
    for column in range(code.n):
        row = len(pivots)
        if row < len(matrix) and (below := np.flatnonzero(matrix[row:, column])).size:
            matrix[[row, row + below[0]]] = matrix[[row + below[0], row]]
            others = matrix[:, column] & (np.arange(len(matrix)) != row)
            matrix[others] ^= matrix[row]
            pivots.append(column)
    magnitudes = np.abs(llr[order])
    weights = magnitudes[pivots] @ (matrix[:, :-1] ^ matrix[:, -1:]) + magnitudes
    return min(np.delete(weights, pivots).min(), magnitudes[pivots] @ matrix[:, -1])


def wrong_words(result, codewords):
    return (result.codeword != codewords).any(axis=1)


class Elimination(unittest.TestCase):
    def test_the_basis_is_the_most_reliable_one(self):
        names = ("rs(127,119)", "rs(63,47)", CCSDS, "rs(100,49,0x409)", "bch(1023,953)", "rm(6,10)")
        for code in (*map(ordept.Code, names), sparse_code(), with_offset(sparse_code())):
            llr = transmit(code, 2, 3, 1, step=1 / 64)[2]
            result = Decoder(code, "osd", order=1).decode(llr)
            assert_array_equal(code.encode(result.message), result.codeword)
            expected = [least_weight_of_order_1(code, word) for word in llr]
            assert_array_equal(result.weight, expected, code.name)


class Search(unittest.TestCase):
    def test_no_more_errors_than_the_prototype_at_any_scale(self):
        for name, ebn0, error_rate in PROTOTYPE:
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0, 8_000_000 // code.n, 2)
            result = Decoder(code).decode(llr)
            self.assertLess(wrong_words(result, codewords).mean(), error_rate, name)
            for scale in (2.0**-60, 2.0**60):
                scaled = Decoder(code).decode(scale * llr[:500])
                assert_array_equal(scaled.codeword, result.codeword[:500])
                assert_array_equal(scaled.queries, result.queries[:500])

    def test_errors_far_outside_the_least_reliable_bits(self):
        code = ordept.Code(CCSDS)
        _, codewords, llr = transmit(code, 4.5, 1, 3)
        order = np.argsort(np.abs(llr[0]))
        for ranks in ([], [2039], [260, 2000], [250, 300, 1500], [270, 330, 500, 800]):
            soft = (2.0 * codewords - 1) * np.abs(llr)
            # These are too many for algebra.
            soft[0, order[[*range(0, 120, 4), *ranks]]] *= -1
            assert_array_equal(Decoder(code).decode(soft).codeword, codewords, str(ranks))

    def test_other_codes_and_coarse_values_beat_hard_decoding_by_far(self):
        for name, ebn0 in (("bch(2047,1904)", 5), ("rs(544,514)", 5.6), ("rs(127,99)", 4)):
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0, 200, 4)
            hard = wrong_words(Decoder(code, "chase2", flips=0).decode(llr), codewords)
            self.assertGreater(hard.sum(), 100, name)
            for soft in (llr, np.clip(llr, -7, 7).round().astype(np.int8)):
                self.assertLessEqual(wrong_words(Decoder(code).decode(soft), codewords).sum(), 4)

    def test_clipped_values_and_bits_end_the_search_at_the_right_word(self):
        code = ordept.Code("rs(48,16,0x11d)")
        _, codewords, llr = transmit(code, 5.5, 100, 13)
        hard = wrong_words(Decoder(code, "chase2", flips=0).decode(llr), codewords)
        for soft in (np.clip(llr, -1, 1), np.sign(llr)):
            decoder = Decoder(code)
            result = decoder.decode(soft)
            is_right = ~wrong_words(result, codewords)
            self.assertGreater((is_right & hard).sum(), 25)
            self.assertLess(result.queries[is_right].max(), decoder.max_queries)

    def test_on_a_sparse_code_it_is_as_good_as_two_flips_of_osd(self):
        code = sparse_code()
        llr = transmit(code, 4, 100, 5)[2]
        by_osd = Decoder(code, "osd", order=2).decode(llr).weight
        result = Decoder(code, max_queries=30_000).decode(llr)
        self.assertNotIn(Status.FAILED, result.status)
        self.assertLessEqual((result.weight > by_osd * 1.0001).sum(), 2)

    def test_a_lost_word_fails_and_keeps_its_hard_decision(self):
        code = ordept.Code(CCSDS)
        _, codewords, llr = transmit(code, 3.75, 60, 6)
        for options in ("ordept", "ordept-ml", "ordept:max_queries=1", "ordept:soft_output=true"):
            decoder = Decoder(code, options)
            result = decoder.decode(llr)
            is_lost = wrong_words(result, codewords)
            self.assertGreater(is_lost.sum(), 5)
            assert_array_equal(result.status == Status.FAILED, is_lost, options)
            assert_array_equal(result.codeword[is_lost], llr[is_lost] > 0)
            assert_array_equal(result.queries[is_lost], decoder.max_queries)

    def test_a_word_with_more_erasures_than_checks_fails(self):
        code = ordept.Code(CCSDS)
        _, codewords, llr = transmit(code, 12, 10, 14)
        llr[:, 8:264] = 0
        for options in ("ordept", "ordept-ml", "ordept:soft_output=true"):
            assert_array_equal(Decoder(code, options).decode(llr).codeword, codewords)
            one_more = np.where(np.arange(code.n) < 8, np.nan, llr)
            assert_array_equal(Decoder(code, options).decode(one_more).status, Status.FAILED)

    def test_a_higher_limit_loses_no_word(self):
        code = ordept.Code("rs(64,32,0x11d)")
        _, codewords, llr = transmit(code, 2, 100, 7)
        lost = [
            wrong_words(Decoder(code, max_queries=limit).decode(llr), codewords)
            for limit in (1, 300, 10_000, 300_000)
        ]
        for before, after in itertools.pairwise(lost):
            self.assertLess(after.sum(), before.sum())
            self.assertFalse((after & ~before).any())

    def test_a_word_does_not_depend_on_its_neighbours_or_the_threads(self):
        code = ordept.Code("rs(64,32,0x11d)")
        llr = transmit(code, 2.5, 600, 8)[2]
        together = Decoder(code).decode(llr)
        for decoder in (Decoder(code, threads=2), Decoder(code, shortcuts=False)):
            assert_array_equal(decoder.decode(llr[::-1]).codeword[::-1], together.codeword)


class ProofsAndProbabilities(unittest.TestCase):
    code = ordept.Code("rs(255,239)")

    def test_the_distance_proves_most_words_of_a_good_signal(self):
        _, codewords, llr = transmit(self.code, 6.5, 300, 9)
        result = Decoder(self.code, "ordept-ml").decode(llr)
        assert_array_equal(result.codeword, codewords)
        self.assertGreater(result.proven.mean(), 0.95)

    def test_soft_output_keeps_the_words_and_tells_the_wrong_ones(self):
        _, codewords, llr = transmit(self.code, 4.5, 300, 10)
        result = Decoder(self.code, soft_output=True).decode(llr)
        assert_array_equal(result.codeword, Decoder(self.code).decode(llr).codeword)
        is_wrong = wrong_words(result, codewords)
        self.assertGreater(is_wrong.sum(), 5)
        self.assertLess(result.confidence[is_wrong].max(), 0.5)
        assert_allclose(result.confidence.mean(), 1 - is_wrong.mean(), atol=0.02)
        self.assertTrue(np.isfinite(result.posterior).all())

    def test_the_false_accept_bound_keeps_the_words_and_drops_noise(self):
        code = ordept.Code("rs(64,32,0x11d)")
        decoder = Decoder(code, max_false_accept=1e-6, max_queries=10_000)
        _, codewords, llr = transmit(code, 4, 200, 11)
        assert_array_equal(decoder.decode(llr).codeword, codewords)
        noise = np.random.default_rng(12).standard_normal((50, code.n))
        for scale in (0.5, 3, 100):
            assert_array_equal(decoder.decode(scale * noise).status, Status.FAILED)
