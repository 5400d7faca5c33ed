# SPDX-License-Identifier: GPL-3.0-or-later
"""The paths that decode many words at once, against searches of one word at a time."""

import itertools
import unittest

import numpy as np
import ordept
from numpy.testing import assert_allclose, assert_array_equal

from support.oracles import transmit, trellis_weight

#: Even codes and others, with single positions, all pairs or hashed pairs in the table.
CHANNELS = {
    "ebch(256,239)": 5.3,
    "ebch(32,21)": 3,
    "bch(127,113)": 5,
    "golay(24,12)": 2,
    "bch(15,7)": 1,
    "capolar(128,116)": 4.5,
    "hamming(7,4)": 1,
    "crc(12,9,0xb)": 2,
    "crc(112,88,0xfff409)": 6.5,
}


def inputs(name, words):
    """A code, and its LLRs: exact, with many ties, and with erasures and certain bits."""
    code = ordept.Code(name)
    llr = transmit(code, CHANNELS[name], words, 1)[2].astype(np.float32)
    unusual = llr[: words // 4].copy()
    unusual.ravel()[::97] *= np.inf
    unusual.ravel()[3::89] = np.nan
    unusual.ravel()[5::83] *= 1e-40
    return code, np.concatenate([llr, np.round(llr), unusual])


class LaneSearch(unittest.TestCase):
    def test_proves_the_weight_that_a_trellis_finds(self):
        for name in ("ebch(32,21)", "golay(24,12)", "bch(15,7)", "hamming(7,4)", "crc(12,9,0xb)"):
            code, llr = inputs(name, 400)
            result = ordept.Decoder(code, "ordept-ml").decode(llr)
            weights = np.array(
                [
                    trellis_weight(code.H, np.nan_to_num(w, posinf=np.inf, neginf=-np.inf))
                    for w in llr
                ]
            )
            decoded = result.status != ordept.Status.FAILED
            self.assertTrue(result.proven[decoded].all() and decoded.mean() > 0.99)
            assert_allclose(result.weight[decoded], weights[decoded], rtol=1e-6, err_msg=name)

    def test_proves_the_weight_that_the_tree_alone_finds(self):
        for name in CHANNELS:
            code, llr = inputs(name, 2000)
            result = ordept.Decoder(code, "ordept-ml").decode(llr)
            alone = ordept.Decoder(code, "ordept-ml", shortcuts=False).decode(llr)
            both = result.proven & alone.proven
            self.assertGreater(both.mean(), 0.9, name)
            assert_allclose(result.weight[both], alone.weight[both], rtol=1e-6, err_msg=name)
            assert_array_equal(code.encode(result.message[both]), result.codeword[both])

    def test_is_not_misled_by_the_bits_that_ranking_drops(self):
        code = ordept.Code("ebch(32,21)")
        rng = np.random.default_rng(2)
        llr = rng.choice([-1, 1, -2, 2], (300, 32)) * (1 + rng.integers(0, 32, (300, 32)) / 2**23)
        codewords = ordept.Decoder(code, "ordept-ml").decode(llr).codeword
        weights = (np.abs(llr) * (codewords != (llr > 0))).sum(axis=1)
        assert_allclose(weights, [trellis_weight(code.H, word) for word in llr], rtol=3e-7)

    def test_counts_the_same_with_any_limit_and_with_operations(self):
        for name in ("ebch(32,21)", "bch(127,113)", "capolar(128,116)"):
            code, llr = inputs(name, 1000)
            free = ordept.Decoder(code, "ordept-ml", max_queries=1 << 30).decode(llr)
            for limit in (1, 2, 6, 40):
                decoder = ordept.Decoder(
                    code, "ordept-ml", max_queries=limit, count_operations=True
                )
                capped = decoder.decode(llr)
                assert_array_equal(capped.queries, np.minimum(free.queries, limit))
                assert_array_equal(capped.proven, free.proven & (free.queries <= limit))
                self.assertTrue((capped.operations >= capped.queries).all())
                assert_array_equal(decoder.decode(llr[::-1]).operations[::-1], capped.operations)

    def test_the_papers_algorithm_gives_the_same_words_and_counts_without_them(self):
        limits = (
            {},
            {"max_candidates": 1},
            {"max_candidates": 3},
            {"max_queries": 5, "parity_skip": False},
            {"threshold": 6},
        )
        for name in CHANNELS:
            code, llr = inputs(name, 400_000 // ordept.Code(name).n // 2)
            for options in limits:
                decoder = ordept.Decoder(code, "ordept-paper", **options)
                alone = ordept.Decoder(code, "ordept-paper", shortcuts=False, **options).decode(llr)
                # Where nobody counts the queries, other stages run.
                assert_array_equal(decoder.decode_messages(llr), alone.message, f"{name} {options}")
                result = decoder.decode(llr)
                assert_array_equal(result.message, alone.message, f"{name} {options}")
                assert_array_equal(result.queries, alone.queries, f"{name} {options}")


class PolarMessages(unittest.TestCase):
    def test_are_those_of_the_inverse_matrix_on_every_instruction_set(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        names = (
            "polar(8,4)",
            "polar(32,26)",
            "polar(64,57)",
            "capolar(128,116)",
            "polar(256,247)",
            "capolar(1024,1009)",
        )
        failures = 0
        for name, instruction_set in itertools.product(names, ordept.instruction_sets()):
            ordept.use_instruction_set(instruction_set)
            code = ordept.Code(name)
            messages, _, llr = transmit(code, 14, 331, 3)
            assert_array_equal(ordept.Decoder(code).decode_messages(llr), messages, name)
            # One query leaves words that are no codewords.
            poor = ordept.Decoder(code, "ordept-paper", max_queries=1).decode(
                transmit(code, 2, 331, 3)[2]
            )
            failures += (poor.status == ordept.Status.FAILED).sum()
            assert_array_equal(poor.message, code.extract(poor.codeword), name)
        self.assertGreater(failures, 100)


class MinConfidence(unittest.TestCase):
    def test_the_bound_decides_as_the_estimate_does(self):
        for name, algorithm in itertools.product(CHANNELS, ("ordept", "ordept-paper", "ordept-ml")):
            code, llr = inputs(name, 600)
            for least in (0.5, 0.999, 1):
                options = {"min_confidence": least, "max_queries": 2000}
                bounded = ordept.Decoder(code, algorithm, **options).decode(llr)
                estimated = ordept.Decoder(code, algorithm, soft_output=True, **options).decode(llr)
                for field in ("codeword", "status", "queries", "weight"):
                    assert_array_equal(
                        getattr(bounded, field),
                        getattr(estimated, field),
                        f"{name} {field} {least}",
                    )
