# SPDX-License-Identifier: GPL-3.0-or-later
"""One default on every code: no limit, and no wish for soft output, makes it another decoder."""

import itertools
import unittest

import numpy as np
import ordept
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from support.files import ROOT
from support.oracles import transmit, trellis_weight

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)

#: At these Eb/N0 in dB, a few words in a hundred are lost.
PAPER_CODES = {"ebch(256,239)": 5, "ebch(32,21)": 3, "capolar(128,116)": 4.5, "polar(128,116)": 5}
#: Between them, these codes take every stage and every search of the default.
CODES = PAPER_CODES | {
    "hamming(127,120)": 5.5,
    "hamming(7,4)": 2,
    "bch(15,5)": 1,
    "golay(24,12)": 2,
    "rm(1,5)": 2,
    "bch(63,36)": 2,
    "bch(127,85)": 2.5,
    "crc(X-25,30)": 5,
    "bch(1023,1003)": 6.5,
}
CHANNELS = ("white", "erasures", "fading", "clipped")


def received(name, channel, words, seed):
    """A code, the words sent, and LLRs whose sums are exact, so that weights can be compared."""
    code, rng = ordept.Code(name), np.random.default_rng(seed)
    gain_db = {"erasures": 2, "fading": 7 * code.rate}.get(channel, 0)
    _, codewords, llr = transmit(code, CODES[name] + gain_db, words, seed)
    mean = 4 * code.rate * 10 ** ((CODES[name] + gain_db) / 10)
    if channel == "erasures":
        places = rng.random(llr.shape).argsort(axis=1)[:, : min(2 * (code.n - code.k) // 3, 12)]
        np.put_along_axis(llr, places, 0, axis=1)
    elif channel == "fading":
        gains, signal = rng.rayleigh(0.5**0.5, llr.shape), mean * (2.0 * codewords - 1)
        llr = gains * (gains * signal + llr - signal)
    elif channel == "clipped":
        llr = np.clip(llr, -mean, mean)
    return code, codewords, (np.round(llr * 256) / 256).astype(np.float32)


def weights(code, llr, *decoder, **options):
    """The weight of each word's correction, which is infinite where there is none."""
    result = ordept.Decoder(code, *decoder, **options).decode(llr)
    return np.where(result.status == ordept.Status.FAILED, np.inf, result.weight)


links = st.builds(
    received,
    st.sampled_from(list(CODES)),
    st.sampled_from(CHANNELS),
    st.just(200),
    st.integers(0, 1000),
)
algorithms = st.sampled_from(["ordept", "ordept-ml", "ordept-paper"])


class NoOptionCostsErrors(unittest.TestCase):
    """A heavier word is a less likely one, so these compare weights, which chance does not blur."""

    @seeded
    @given(links, algorithms, st.integers(1, 300), st.integers(1, 5000))
    def test_a_higher_query_limit_gives_no_heavier_word(self, link, algorithm, low, step):
        code, _, llr = link
        by_limit = [weights(code, llr, algorithm, max_queries=q) for q in (low, low + step, 10**6)]
        for fewer, more in itertools.pairwise(by_limit):
            self.assertEqual(np.count_nonzero(more > fewer), 0, code.name)

    @seeded
    @given(links, algorithms, st.integers(1, 20))
    def test_a_higher_candidate_limit_gives_no_heavier_word(self, link, algorithm, low):
        code, _, llr = link
        if algorithm != "ordept-ml":
            fewer, more = (weights(code, llr, algorithm, max_candidates=c) for c in (low, low + 8))
            self.assertEqual(np.count_nonzero(more > fewer), 0, code.name)

    @seeded
    @given(links, algorithms, st.sampled_from([None, 5, 200]), st.sampled_from([0.05, 1, 20]))
    def test_soft_output_gives_no_heavier_word(self, link, algorithm, limit, scale):
        code, _, llr = link
        llr = llr * np.float32(2.0 ** round(np.log2(scale)))
        without = weights(code, llr, algorithm, max_queries=limit, shortcuts=False)
        soft = weights(code, llr, algorithm, max_queries=limit, shortcuts=False, soft_output=True)
        self.assertEqual(np.count_nonzero(soft > without), 0, code.name)

    def test_a_generous_limit_changes_no_word_of_the_default(self):
        for name in ("hamming(127,120)", "ebch(256,239)", "golay(24,12)"):
            code, _, llr = received(name, "white", 3000, 1)
            expected = weights(code, llr)
            for limit in ({"max_queries": 4096}, {"max_queries": 10**6}, {"max_candidates": 9}):
                assert_array_equal(weights(code, llr, **limit), expected, f"{name} {limit}")

    def test_a_word_from_the_second_search_is_listed_once_and_first(self):
        code, codewords, llr = received("crc(X-25,30)", "erasures", 500, 2)
        result = ordept.Decoder(code, soft_output=True).decode(llr, candidates=True)
        assert_array_equal(result.candidate_weights[:, 0], result.weight)
        copies = (result.candidates == result.codeword[:, None]).all(axis=2).sum(axis=1)
        self.assertEqual(copies.max(), 1)
        wrong = (result.codeword != codewords).any(axis=1)
        self.assertLess(wrong[result.confidence > 0.9].mean(), 0.1)


class ThePapersCodes(unittest.TestCase):
    def test_the_default_finds_what_a_trellis_finds(self):
        for name, channel in itertools.product(("ebch(32,21)", "capolar(128,116)"), CHANNELS):
            code, _, llr = received(name, channel, 60, 3)
            assert_array_equal(weights(code, llr), [trellis_weight(code.H, word) for word in llr])

    def test_the_default_is_as_good_as_the_proof_and_the_paper_is_not(self):
        for name, channel in itertools.product(PAPER_CODES, CHANNELS):
            code, _, llr = received(name, channel, 4000, 4)
            proven = weights(code, llr, "ordept-ml", max_queries=1 << 24)
            self.assertLessEqual(np.count_nonzero(weights(code, llr) > proven), 1, name)
            if channel == "erasures":
                self.assertGreater((weights(code, llr, "ordept-paper") > proven).sum(), 40, name)

    def test_ordept_paper_is_ordept_without_elimination(self):
        for name, options in itertools.product(CODES, ({}, {"threshold": 5}, {"hard_input": True})):
            code, _, llr = received(name, "white", 100, 5)
            values = llr > 0 if "hard_input" in options else llr
            paper = ordept.Decoder(code, "ordept-paper", **options).decode(values)
            plain = ordept.Decoder(code, elimination=False, **options).decode(values)
            assert_array_equal(paper.codeword, plain.codeword)
            assert_array_equal(paper.queries, plain.queries)


class Description(unittest.TestCase):
    def test_names_the_steps_that_each_code_gets(self):
        steps = {
            "correlate": "rm(1,5)",
            "at most one other": "bch(63,30)",
            "sum of": "polar(128,116)",
        }
        for (step, owner), name in itertools.product(steps.items(), steps.values()):
            self.assertEqual(step in ordept.Decoder(name).plan, name == owner, f"{name}: {step}")

    def test_agrees_with_the_decoder(self):
        for name, algorithm in itertools.product(("ebch(32,21)", "bch(63,45)"), ordept.ALGORITHMS):
            decoder = ordept.Decoder(name, algorithm)
            self.assertTrue(decoder.plan.startswith(f"{algorithm} "))
            self.assertEqual("Gaussian elimination" in decoder.plan, decoder.eliminates)
            if decoder.max_queries:
                self.assertIn(f"up to {decoder.max_queries:,} queries", decoder.plan)

    def test_a_limit_changes_only_the_numbers_of_the_search(self):
        without_numbers = str.maketrans("", "", "0123456789,")
        limits = ({}, {"max_queries": 10}, {"max_queries": 10**6}, {"max_candidates": 2})
        for name, soft in itertools.product(CODES, (False, True)):
            decoders = (ordept.Decoder(name, soft_output=soft, **limit) for limit in limits)
            # A limit above the default lets the search go on with words that a stage would settle.
            searches = (each.plan.partition("One word at a time")[2] for each in decoders)
            self.assertEqual(len({search.translate(without_numbers) for search in searches}), 1)

    def test_the_manual_shows_the_real_plan(self):
        manual = (ROOT / "docs" / "decoders.md").read_text()
        self.assertIn(ordept.Decoder("ebch(256,239)").plan, manual)

    def test_without_shortcuts_only_the_slicer_takes_many_words(self):
        for name in CODES:
            self.assertEqual(ordept.Decoder(name, shortcuts=False).plan.count("Many words"), 1)
