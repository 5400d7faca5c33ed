# SPDX-License-Identifier: GPL-3.0-or-later
"""The numba decoder's default against brute force, a trellis and the C++ default."""

import unittest

import numpy as np
import ordept
from ordept.reference import NumbaDecoder

from support.oracles import all_codewords, transmit, trellis_weight


def word_errors(decoder, llr, codewords):
    return (decoder.decode(llr).codeword != codewords).any(axis=1).sum()


def channels(llr, codewords, seed=1):
    """The same words as several kinds of input."""
    random = np.random.default_rng(seed)
    some = random.random(llr.shape) < 0.05
    return {
        "plain": llr,
        "tiny": llr * 1e-30,
        "huge": llr * 1e30,
        "uneven": llr * random.exponential(1, llr.shape).astype(np.float32),
        "zeros": np.where(some, 0, llr),
        "NaN": np.where(some, np.nan, llr),
        "certain": np.where(some, (codewords - 0.5) * np.inf, llr),
        "clipped": llr.clip(-2, 2),
        "hard": np.sign(llr),
    }


class qa_numba_elimination(unittest.TestCase):
    def assert_consistent(self, code, llr, result):
        """Each word that did not fail is a codeword, with the weight and flips that it claims."""
        found = result.status != ordept.Status.FAILED
        np.testing.assert_array_equal(code.encode(result.message)[found], result.codeword[found])
        flipped = result.codeword != (llr > 0)
        np.testing.assert_array_equal(result.flips, flipped.sum(axis=1))
        weights = np.where(flipped & ~np.isnan(llr), abs(llr), 0).sum(axis=1)
        np.testing.assert_allclose(result.weight, weights, rtol=1e-5)

    def assert_likeliest_by_brute_force(self, code, llr, note):
        result = NumbaDecoder(code).decode(llr)
        self.assert_consistent(code, llr, result)
        magnitudes = np.where(np.isnan(llr), 0, abs(llr))
        flipped = (all_codewords(code) ^ np.uint8(code.offset)) != (llr[:, None] > 0)
        least = np.where(flipped, magnitudes[:, None], 0).sum(axis=2).min(axis=1)
        fails = np.isinf(least) | ~magnitudes.any(axis=1)
        np.testing.assert_array_equal(result.status == ordept.Status.FAILED, fails, note)
        np.testing.assert_allclose(result.weight[~fails], least[~fails], rtol=1e-5, err_msg=note)

    def test_repeated_positions_get_the_default_or_a_refusal(self):
        code = ordept.Code("repeated(hamming(7,4),3)")
        self.assert_likeliest_by_brute_force(code, transmit(code, 1, 50, seed=1)[2], code.name)
        for algorithm in ("ordept-paper", "ordept:threshold=5"):
            self.assertRaisesRegex(ValueError, "does not merge", NumbaDecoder, code, algorithm)

    def test_low_rates_get_the_likeliest_word(self):
        for name in ("rm(1,5)", "bch(63,10)", "ebch(128,8)", "crc(CRC-32,1)"):
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, 1, 30, seed=1)
            for kind, values in channels(llr, codewords).items():
                self.assert_likeliest_by_brute_force(code, values, f"{name}, {kind}")

    def test_repeated_and_zero_columns_ties_and_contradictions(self):
        random = np.random.default_rng(2)
        for n in range(3, 15):
            checks = random.integers(0, 2, (max(n - 8, 1 + n % 5 % (n - 1)), n))
            checks[0, 0] = 1
            checks[:, 1], checks[:, 2] = 0, checks[:, 0]
            code = ordept.Code.from_parity_check(checks)
            for values in ([1], [0], [4, 5, 6], [np.inf], [0, 1e-20, 2, 1e20, np.nan, np.inf]):
                llr = random.choice(values, (40, n)) * random.choice([-1, 1], (40, n))
                self.assert_likeliest_by_brute_force(code, np.float32(llr), f"n = {n}, {values}")

    def test_high_rates_get_the_likeliest_word(self):
        for name, ebn0_db, count in (
            ("golay(24,12)", 1, 30),
            ("ebch(32,21)", 2, 30),
            ("hamming(127,120)", 4, 30),
            ("capolar(128,116)", 3, 10),
            ("ebch(256,239)", 4, 1),
        ):
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0_db, count, seed=3)
            for kind, values in channels(llr, codewords).items():
                result = NumbaDecoder(code).decode(values)
                self.assert_consistent(code, values, result)
                least = [trellis_weight(code.H, np.where(np.isnan(v), 0, v)) for v in values]
                np.testing.assert_allclose(result.weight, least, 1e-5, err_msg=f"{name}, {kind}")

    def test_as_few_errors_as_the_cpp_default(self):
        for name, ebn0_db, count in (
            ("ebch(256,239)", 4.5, 2000),
            ("bch(63,36)", 2, 2000),
            ("bch(63,16)", 1, 1000),
            ("rm(2,6)", 1, 1000),
            ("ebch(128,64)", 1, 200),
            ("bch(127,36)", 0, 60),
            ("bch(1023,1003)", 5.5, 300),
            ("rs(31,25)", 2.5, 200),
            ("crc(CRC-16/IBM-3740,20)", 4, 1000),
        ):
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0_db, count, seed=4)
            theirs = word_errors(ordept.Decoder(code), llr, codewords)
            self.assertGreater(theirs, 5, name)
            ours = word_errors(NumbaDecoder(code), llr, codewords)
            self.assertLessEqual(ours, 1.03 * theirs + 2, name)

    def test_any_t_errors_of_a_bch_code_are_corrected_in_hard_input(self):
        random = np.random.default_rng(5)
        for name in (
            "ebch(128,64)",
            "bch(255,131)",
            "bch(1023,963)",
            "shortened(ebch(256,191),50)",
        ):
            code = ordept.Code(name)
            codewords = code.encode(random.integers(0, 2, (100, code.k)))
            places = random.random(codewords.shape)
            # Half of the words have an error in the last bit, which may be an extension.
            places[::2, -1] = 0
            errors = places.argsort(axis=1).argsort(axis=1) < (code.distance - 1) // 2
            llr = 2.0 * (codewords ^ errors) - 1
            self.assertEqual(word_errors(NumbaDecoder(code), llr, codewords), 0, name)

    def test_any_t_wrong_symbols_of_a_reed_solomon_code_are_corrected_in_hard_input(self):
        random = np.random.default_rng(9)
        for name in (
            "ccsds_rs(255,239)",
            "rs(204,188,0x11d,0)",
            "rs(60,45,0x43,70,5)",
            "shortened(rs(100,90,0x409),13)",
        ):
            code = ordept.Code(name)
            m, t = code.reed_solomon.symbol_bits, code.reed_solomon.check_symbols // 2
            codewords = code.encode(random.integers(0, 2, (10, code.k)))
            places = random.random((10, -(-code.n // m)))
            # Half of the words have an error in the first symbol, which may be cut short.
            places[::2, 0] = 0
            is_wrong = (places.argsort(axis=1).argsort(axis=1) < t).repeat(m, axis=1)
            errors = is_wrong[:, -code.n :] & (random.random(codewords.shape) < 0.6)
            llr = 2.0 * (codewords ^ errors) - 1
            decoder = NumbaDecoder(code, max_queries=100)
            self.assertEqual(word_errors(decoder, llr, codewords), 0, name)

    def test_a_limit_only_limits(self):
        for name, ebn0_db in (("hamming(127,120)", 4), ("bch(63,36)", 1), ("rm(2,6)", 1)):
            code = ordept.Code(name)
            llr = transmit(code, ebn0_db, 200, seed=6)[2]
            decoder, previous = NumbaDecoder(code), np.inf
            default = decoder.decode(llr)
            for limit in (1, 2, 5, 32, 33, 34, 40, 100, 500, 4096, 10**6):
                decoder.set_options(max_queries=limit, max_candidates=1 + limit % 7)
                result = decoder.decode(llr)
                self.assert_consistent(code, llr, result)
                self.assertLessEqual(result.queries.max(), limit)
                weights = np.where(result.status == ordept.Status.FAILED, np.inf, result.weight)
                self.assertTrue((weights <= previous).all(), f"{name} with {limit}")
                previous = weights
            np.testing.assert_array_equal(result.codeword, default.codeword)

    def test_a_threshold_stops_elimination_early(self):
        code = ordept.Code("bch(63,36)")
        llr = transmit(code, 2, 500, seed=7)[2]
        full, early = (NumbaDecoder(code, threshold=t).decode(llr) for t in ("auto", 15))
        self.assertLess(early.queries.sum(), full.queries.sum())
        self.assertTrue(((early.weight < 15) | (early.weight == full.weight)).all())

    def test_the_other_sign(self):
        code = ordept.Code("crc(CRC-32,4)")
        llr = transmit(code, 3, 100, seed=8)[2]
        result = NumbaDecoder(code, "ordept:positive_bit=0").decode(-llr)
        np.testing.assert_array_equal(result.codeword, NumbaDecoder(code).decode(llr).codeword)


if __name__ == "__main__":
    unittest.main()
