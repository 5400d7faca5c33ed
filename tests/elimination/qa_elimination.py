# SPDX-License-Identifier: GPL-3.0-or-later
"""The search by Gaussian elimination, against brute force and the maximum-likelihood bound."""

import csv
import itertools
import unittest

import numpy as np
import ordept
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from support.files import ROOT
from support.flowgraphs import attach_sinks, finish, source_of, start_endless_search
from support.gnuradio_or_skip import gr, gr_ordept
from support.oracles import all_codewords, exact_posteriors, transmit, trellis_weight, weights_of

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
FAILED = ordept.Status.FAILED


def errors_and_bound(codewords, llr, decoded):
    """The wrong words, and those of them that no decoder could have got right."""
    wrong = (decoded != codewords).any(axis=1)
    unavoidable = weights_of(decoded[wrong], llr[wrong]) <= weights_of(codewords[wrong], llr[wrong])
    return wrong.sum(), unavoidable.sum()


@st.composite
def codes_of_few_words(draw):
    """Random generators, whose H has repeated and zero columns wherever a row is light."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    k = draw(st.integers(1, 13))
    n = k + draw(st.sampled_from([1, 3, 17, 40, 64, 65, 130, 300]))
    g = np.hstack([np.eye(k, dtype=np.uint8), rng.integers(0, 2, (k, n - k), dtype=np.uint8)])
    g[rng.integers(0, k, draw(st.integers(0, 1))), k:] = 0
    for _ in range(draw(st.integers(0, 2))):
        g[rng.integers(k), k:] = g[rng.integers(k), k:]
    return ordept.Code.from_generator(g[:, rng.permutation(n)])


class Proofs(unittest.TestCase):
    @seeded
    @given(codes_of_few_words(), st.sampled_from([1 / 16, 1]), st.booleans(), st.booleans())
    def test_proven_words_are_the_lightest(self, code, step, has_odd_values, shortcuts):
        llr = transmit(code, 0, 12, code.n, step=step)[2]
        if has_odd_values:
            llr.ravel()[::17] = np.nan
            llr.ravel()[3::97] = np.copysign(np.inf, llr.ravel()[3::97])
        llr = llr[(np.abs(llr) > 0).any(axis=1)]
        least = np.array([weights_of(all_codewords(code), word).min() for word in llr])
        decoder = ordept.Decoder(code, "ordept-ml", elimination=True, shortcuts=shortcuts)
        result = decoder.decode(llr)
        self.assertTrue(result.proven.all())
        assert_array_equal(result.status == FAILED, np.isinf(least))
        found = result.status != FAILED
        assert_array_equal(weights_of(result.codeword, llr)[found], least[found])
        assert_array_equal(result.weight[found], least[found])
        assert_array_equal(code.encode(result.message[found]), result.codeword[found])

    def test_completing_pairs_misses_no_codeword(self):
        rng = np.random.default_rng(1)
        for n in (40, 90):
            h = rng.integers(0, 2, (16, n), dtype=np.uint8)
            h[:, 5], h[:, 7] = h[:, 6], 0
            code = ordept.Code.from_parity_check(h)
            # Flat magnitudes need many flips among the free positions.
            llr = rng.choice([-1, 1], (4, n)) * rng.integers(24, 33, (4, n)) / np.float32(8)
            decoder = ordept.Decoder(code, "ordept-ml", elimination=True, shortcuts=False)
            result = decoder.decode(llr)
            self.assertTrue(result.proven.all())
            assert_array_equal(result.weight, [trellis_weight(code.H, word) for word in llr])

    def test_a_search_that_is_cut_short_proves_nothing_false(self):
        code = ordept.Code("bch(63,18)")
        llr = transmit(code, 0, 400, 2, step=1 / 8)[2]
        whole = ordept.Decoder(code, "ordept-ml", max_queries=1 << 20).decode(llr)
        self.assertTrue(whole.proven.all())
        for limit in (1, 7, 200):
            cut = ordept.Decoder(code, "ordept-ml", max_queries=limit).decode(llr)
            self.assertLessEqual(cut.queries.max(), limit)
            self.assertFalse(cut.proven.all())
            assert_array_equal(cut.weight[cut.proven], whole.weight[cut.proven])

    def test_a_code_with_an_offset(self):
        code = ordept.Code.from_crc("CRC-32", 1)
        messages = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
        llr = transmit(code, 0, 300, 3, step=1 / 16)[2]
        least = [weights_of(code.encode(messages), word).min() for word in llr]
        for shortcuts in (False, True):
            result = ordept.Decoder(code, "ordept-ml", shortcuts=shortcuts).decode(llr)
            assert_array_equal(result.weight, least)


class Defaults(unittest.TestCase):
    def assert_near_the_bound(self, code, codewords, llr, scale=1, **options):
        decoded = ordept.Decoder(code, **options).decode(llr * np.float32(scale)).codeword
        errors, bound = errors_and_bound(codewords, llr, decoded)
        self.assertGreater(bound, 25, code.name)
        self.assertLessEqual(errors, 1.15 * bound, code.name)
        return errors

    def test_the_reference_rows_at_any_scale(self):
        with open(ROOT / "benchmarks" / "reference" / "short-codes.csv") as file:
            rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
        for row in rows:
            code, bler = ordept.Code(row["code"]), float(row["ml_bound"])
            if bler < 1e-3 or (code.n - code.k > 32 and code.n > 128):
                continue
            words = int(80 / bler)
            _, codewords, llr = transmit(code, float(row["ebn0_db"]), words, 4)
            for scale in (0.01, 100):
                errors = self.assert_near_the_bound(code, codewords, llr, scale)
                self.assertLess(abs(errors - 80), 35, row)

    def test_codes_with_many_light_words(self):
        for name, ebn0 in {"rm(3,7)": 2, "capolar(128,64)": 2, "bch(127,120)": 5.5}.items():
            code = ordept.Code(name)
            self.assert_near_the_bound(code, *transmit(code, ebn0, 12000, 5)[1:])

    def test_fading(self):
        rng = np.random.default_rng(6)
        sigmas = {"bch(63,30)": 0.6, "ebch(128,99)": 0.33, "bch(31,21)": 0.35, "golay(24,12)": 0.5}
        for name, sigma in sigmas.items():
            code = ordept.Code(name)
            codewords = code.encode(rng.integers(0, 2, (20000, code.k)))
            gains = rng.rayleigh(0.5**0.5, codewords.shape)
            received = gains * (2.0 * codewords - 1) + rng.normal(0, sigma, codewords.shape)
            self.assert_near_the_bound(code, codewords, (gains * received).astype(np.float32))

    def test_clipped_values_need_no_exhaustive_search(self):
        """GNU Radio's soft decoder clips its output at the constellation's points."""
        for name, ebn0 in {"bch(63,24)": 2.5, "rm(2,6)": 2.5}.items():
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0, 4000, 19)
            limit = 4 * code.rate * 10 ** (ebn0 / 10)
            clipped = np.clip(llr, -limit, limit)
            self.assert_near_the_bound(code, codewords, clipped)
            default, proving = (
                ordept.Decoder(code, algorithm).decode(clipped[:1000]).queries.sum()
                for algorithm in ("ordept", "ordept-ml")
            )
            self.assertLess(default, proving / 4, name)

    def test_a_given_query_limit_holds_even_if_it_is_the_usual_one(self):
        noise = np.random.default_rng(7).normal(size=(10, 128)).astype(np.float32)
        self.assertGreater(ordept.Decoder("ebch(128,64)").decode(noise).queries.max(), 4096)
        limited = ordept.Decoder("ebch(128,64)", max_queries=4096)
        self.assertEqual(limited.decode(noise).queries.max(), 4096)
        self.assertEqual(ordept.Decoder("ebch(128,64)", str(limited.options)).max_queries, 4096)
        again = ordept.Decoder("ebch(128,64)", str(limited.options), max_queries="auto")
        self.assertGreater(again.max_queries, 4096)

    def test_a_threshold_stops_the_search(self):
        code = ordept.Code("ebch(128,64)")
        llr = transmit(code, 1.5, 300, 8)[2]
        thorough = ordept.Decoder(code, threshold=0).decode(llr)
        hasty = ordept.Decoder(code, threshold=40).decode(llr)
        self.assertLess(hasty.queries.sum(), thorough.queries.sum() / 2)
        self.assertTrue((hasty.weight > thorough.weight).any())
        self.assertTrue(((hasty.weight < 40) | (hasty.weight == thorough.weight)).all())

    def test_long_and_wide_codes(self):
        for name, ebn0 in {"bch(511,31)": 4, "rm(1,9)": 4, "bch(2047,2003)": 7}.items():
            code = ordept.Code(name)
            messages, _, llr = transmit(code, ebn0, 40, 9)
            assert_array_equal(ordept.Decoder(code).decode(llr).message, messages, name)

    def test_stopping_the_flowgraph_ends_a_search(self):
        noise = np.random.default_rng(10).normal(size=(50, 255)).astype(np.float32)
        block = gr_ordept.decoder_fb("bch(255,131)", "ordept-ml", max_queries=4_000_000_000)
        top = gr.top_block()
        top.connect(source_of(noise), block)
        (sink,) = attach_sinks(top, block)
        start_endless_search(top)
        top.stop()
        finish(top)
        self.assertEqual(len(sink.data()), 0)


class ShortWordsInLanes(unittest.TestCase):
    """The default takes many words at once through elimination."""

    CODES = ("bch(31,16)", "bch(63,16)", "bch(63,30)", "capolar(64,32)", "crc(48,16,0x104C11DB7)")

    def test_words_are_as_light_as_the_proven_ones(self):
        for code in [*map(ordept.Code, self.CODES), ordept.Code.from_crc("CRC-32", 2)]:
            llr = transmit(code, 3, 4000, 17, step=1 / 64)[2]
            llr[::7, 3] = np.nan
            llr[::9, -1] = np.copysign(np.inf, llr[::9, -1])
            proven = ordept.Decoder(code, "ordept-ml", max_queries=1 << 24).decode(llr)
            self.assertTrue(proven.proven.all())
            result = ordept.Decoder(code).decode(llr)
            assert_array_equal(code.encode(result.message), result.codeword)
            assert_array_equal(result.weight, weights_of(result.codeword, llr))
            self.assertTrue((result.weight >= proven.weight).all())
            self.assertLess((result.weight > proven.weight).mean(), 0.003, code.name)


class SoftOutput(unittest.TestCase):
    def test_posteriors_against_brute_force(self):
        for name in ("rm(1,5)", "bch(31,11)", "bch(127,8)"):
            code = ordept.Code(name)
            llr = transmit(code, 1, 200, 11)[2]
            exact, probabilities = exact_posteriors(code, llr)
            result = ordept.Decoder(code, soft_output=True).decode(llr)
            assert_allclose(result.confidence, probabilities.max(axis=1), atol=2e-3)
            assert_allclose(np.tanh(result.posterior / 2), np.tanh(exact / 2), atol=5e-3)

    def test_confidence_is_calibrated(self):
        for name, ebn0, words in [("bch(63,30)", 2, 30000), ("ebch(128,64)", 1.25, 3000)]:
            code = ordept.Code(name)
            _, codewords, llr = transmit(code, ebn0, words, 12)
            result = ordept.Decoder(code, soft_output=True).decode(llr)
            doubt, wrong = 1 - result.confidence, (result.codeword != codewords).any(axis=1)
            for low, high in itertools.pairwise([1e-3, 0.3, 1]):
                chosen = (low <= doubt) & (doubt < high)
                self.assertLess(abs(np.log2(wrong[chosen].sum() / doubt[chosen].sum())), 1, name)

    def test_noise_is_refused(self):
        noise = np.random.default_rng(13).normal(size=(3000, 63)).astype(np.float32)
        for scale in (1, 5, 30):
            result = ordept.Decoder("bch(63,39)", max_false_accept=0.02).decode(scale * noise)
            self.assertLess((result.status != FAILED).mean(), 0.02)
        doubtful = ordept.Decoder("bch(63,30)", min_confidence=0.99).decode(2 * noise[:300])
        self.assertGreater((doubtful.status == FAILED).mean(), 0.95)

    def test_the_false_accept_bound_lets_real_words_through(self):
        for name, ebn0 in {"ebch(128,64)": 3.5, "bch(511,31)": 6}.items():
            code = ordept.Code(name)
            messages, _, llr = transmit(code, ebn0, 200, 14)
            result = ordept.Decoder(code, max_false_accept=1e-3).decode(llr)
            accepted = result.status != FAILED
            self.assertGreater(accepted.mean(), 0.95, name)
            assert_array_equal(result.message[accepted], messages[accepted])

    def test_a_product_of_low_rate_codes(self):
        code = ordept.parse_code("rm(1,5)^2")
        messages, _, llr = transmit(code, 4, 100, 15)
        wrong = (ordept.ProductDecoder(code).decode(llr).message != messages).any(axis=1)
        self.assertLess(wrong.sum(), 4)


class OrderedStatistics(unittest.TestCase):
    @staticmethod
    def textbook(code, llr, order):
        """Reduces G on the most reliable columns, and re-encodes every pattern."""
        g, basis = code.G.copy(), []
        for position in np.argsort(-np.abs(llr)):
            row = len(basis)
            holders = row + np.flatnonzero(g[row:, position])
            if len(holders):
                g[[row, holders[0]]] = g[[holders[0], row]]
                g[(g[:, position] == 1) & (np.arange(code.k) != row)] ^= g[row]
                basis.append(position)
        first = (llr[basis] > 0).astype(int) @ g % 2
        sets = (itertools.combinations(g, size) for size in range(order + 1))
        candidates = np.array([first ^ sum(rows) % 2 for rows in itertools.chain(*sets)])
        return candidates[weights_of(candidates, llr).argmin()]

    def test_against_the_textbook(self):
        for name, orders in {
            "rm(2,6)": (0, 1, 2, 3),
            "bch(127,36)": (0, 2),
            "rm(3,7)": (1,),
        }.items():
            code = ordept.Code(name)
            llr = transmit(code, -1, 25, 16)[2]
            for order in orders:
                expected = [self.textbook(code, word, order) for word in llr]
                result = ordept.Decoder(code, "osd", order=order).decode(llr)
                assert_array_equal(result.codeword, expected, f"{name}, order {order}")
