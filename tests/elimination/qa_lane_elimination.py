# SPDX-License-Identifier: GPL-3.0-or-later
"""Elimination of many words at once, against the search of one word, `osd` and brute force."""

import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import all_codewords, transmit

STEP = "flip at most one other"


def random_code(n, k, seed=0):
    """Its positions are shuffled, so that the message does not come first."""
    rng = np.random.default_rng(seed)
    g = np.hstack([np.eye(k, dtype=np.uint8), rng.integers(0, 2, (k, n - k), dtype=np.uint8)])
    return ordept.Code.from_generator(g[:, rng.permutation(n)])


def mixed_words(code, ebn0, words, seed):
    """True LLRs, and among them coarse, faded, erased, certain, tiny and huge ones."""
    rng = np.random.default_rng(seed)
    codewords, llr = transmit(code, ebn0, words, seed)[1:]
    llr = llr.astype(np.float32)
    llr[0::8] = np.round(llr[0::8])
    llr[1::8] *= rng.exponential(size=llr[1::8].shape)
    llr[2::8][rng.random(llr[2::8].shape) < 0.03] = np.nan
    is_certain = rng.random(llr[3::8].shape) < rng.random((len(llr[3::8]), 1))
    llr[3::8] = np.where(is_certain, np.where(codewords[3::8], np.inf, -np.inf), llr[3::8])
    llr[4::8] *= 10.0 ** rng.uniform(-42, 35, (len(llr[4::8]), 1))
    llr[5::64] = np.sign(llr[5::64])
    llr[13::64] = 0
    return llr


class EveryInstructionSet(unittest.TestCase):
    def decoders(self, code, **options):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        for instruction_set in ordept.instruction_sets():
            ordept.use_instruction_set(instruction_set)
            decoder = ordept.Decoder(code, **options)
            self.assertIn(STEP, decoder.plan, code.name)
            yield decoder, f"{code.name}, {instruction_set}"

    def test_words_and_counts_are_those_of_the_search(self):
        """With n-k above 32, no other stage runs."""
        names = (
            "bch(63,30)",
            "bch(127,85)",
            "ebch(128,64)",
            "rm(3,7)",
            "capolar(128,64)",
            "bch(255,207)",
            "rs(15,5)",
        )
        sizes = ((61, 27), (65, 32), (89, 25), (97, 64), (129, 65), (200, 160), (256, 192))
        for code in [*map(ordept.Code, names), *(random_code(*size) for size in sizes)]:
            llr = mixed_words(code, 3 if code.n < 200 else 4.5, 400, 1)
            for decoder, name in self.decoders(code, max_queries=300):
                alone = ordept.Decoder(code, max_queries=300, shortcuts=False).decode(llr)
                together = decoder.decode(llr)
                for field in ("codeword", "queries", "status", "flips"):
                    assert_array_equal(
                        getattr(together, field), getattr(alone, field), f"{name}: {field}"
                    )
                assert_allclose(together.weight, alone.weight, rtol=1e-5, atol=1e-37, err_msg=name)
                assert_array_equal(decoder.decode_messages(llr), alone.message, name)

    def test_a_word_does_not_depend_on_its_neighbours_or_the_vectors(self):
        names = (
            "bch(31,16)",
            "bch(63,16)",
            "bch(63,30)",
            "bch(63,45)",
            "ebch(128,64)",
            "bch(255,223)",
            "rs(15,7)",
        )
        for code in [*map(ordept.Code, names), ordept.Code.from_crc("CRC-32", 4)]:
            llr = transmit(code, 2 if code.n < 200 else 5, 300, 2, step=1 / 4)[2]
            exact = transmit(code, 3 if code.n < 200 else 5, 300, 3)[2]
            expected = ordept.Decoder(code).decode(llr).codeword
            for decoder, name in self.decoders(code):
                assert_array_equal(decoder.decode(llr).codeword, expected, name)
                whole = decoder.decode(exact)
                parts = [
                    decoder.decode(part)
                    for part in np.split(exact, np.cumsum([1] * 100 + [*range(2, 20)]))
                ]
                for field in ("codeword", "queries", "weight"):
                    joined = np.concatenate([getattr(part, field) for part in parts])
                    assert_array_equal(joined, getattr(whole, field), f"{name}: {field}")

    def test_words_are_the_lightest_of_all(self):
        for code in (ordept.Code("bch(63,16)"), random_code(50, 15), random_code(79, 15)):
            llr = transmit(code, 2, 300, 4, step=1 / 64)[2]
            correlations = (2 * all_codewords(code).astype(np.float32) - 1) @ llr.T.astype(
                np.float32
            )
            lightest = (np.abs(llr).sum(axis=1) - correlations.max(axis=0)) / 2
            for decoder, name in self.decoders(code):
                result = decoder.decode(llr)
                assert_array_equal(code.encode(result.message), result.codeword)
                self.assertLessEqual(np.count_nonzero(result.weight != lightest), 1, name)

    def test_one_query_finds_what_osd_of_order_one_does(self):
        """The two bases differ now and then, and either may hold the lighter codeword."""
        for code in (ordept.Code("ebch(128,64)"), random_code(70, 35)):
            llr = transmit(code, 2.5, 1000, 5, step=1 / 64)[2]
            expected = ordept.Decoder(code, "osd", order=1).decode(llr).weight
            for decoder, name in self.decoders(code, max_queries=1):
                self.assertLess((decoder.decode(llr).weight > expected).mean(), 0.02, name)

    def test_a_likelier_codeword_within_t_bits_is_never_missed(self):
        """Each word is within t bits of zero, but elimination first finds another codeword."""
        rng = np.random.default_rng(6)
        for name, t in (
            ("bch(63,30)", 6),
            ("ebch(64,30)", 6),
            ("bch(100,51)", 7),
            ("ebch(128,64)", 10),
            ("bch(255,199)", 7),
        ):
            code = ordept.Code(name)
            rows = code.n - code.k
            noisy = ordept.Decoder(code, "osd", order=2).decode(
                -1
                + 0.01 * rng.random((300, code.n))
                + 1000 * np.eye(code.n)[rng.integers(0, code.n, 300)]
            )
            llr = np.empty((300, code.n))
            for word, rival in zip(llr, noisy.codeword, strict=True):
                ones, zeros = (rng.permutation(np.flatnonzero(rival == bit)) for bit in (1, 0))
                weak = rows - (len(ones) - 2)
                word[zeros[:weak]] = -rng.uniform(0.7, 1, weak)
                word[zeros[weak:]] = -rng.uniform(3, 6, len(zeros) - weak)
                word[ones[:2]] = 1.01
                near = rng.choice([t, rng.integers(2, t)])
                word[ones[2:near]] = 0.01
                word[ones[near:]] = -2.5 / (len(ones) - near)
            unaided = ordept.Decoder(ordept.Code.from_generator(code.G)).decode(llr)
            self.assertGreater(unaided.codeword.any(axis=1).sum(), 30, name)
            for decoder, label in self.decoders(code):
                self.assertFalse(decoder.decode(llr).codeword.any(), label)


if __name__ == "__main__":
    unittest.main()
