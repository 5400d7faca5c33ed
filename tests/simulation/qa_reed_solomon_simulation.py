# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated Reed-Solomon codes against brute force."""

import unittest

import numpy as np
import ordept
from ordept.simulation import Channel, Experiment, Limits, simulate
from scipy import stats

from support.oracles import all_codewords
from support.simulations import inline_workers, transmit


def run(code, decoder, ebn0, limits, **channel):
    experiment = Experiment(code, [decoder], [ebn0], 1, False, Channel(**channel))
    return simulate(experiment, limits, inline_workers())[0]


class qa_reed_solomon_simulation(unittest.TestCase):
    def test_the_bound_is_the_brute_force_count(self):
        code = ordept.Code("rs(7,3)")
        messages, llrs = transmit(code, 1, range(3000))
        codewords = all_codewords(code)
        best = codewords[np.argmax(llrs.astype(float) @ codewords.T, axis=1)]
        errors = np.any(best != code.encode(messages), axis=1).sum()
        row = run(code, "ordept", 1, Limits(words=3000))
        self.assertEqual((row["word_errors"], row["ml_errors"]), (errors, errors))

    def test_long_codes_on_every_soft_channel(self):
        for name, pre_fec_ber in (("ccsds_rs(255,223)", 0.008), ("bch(8191,7684)", 0.003)):
            code = ordept.Code(name)
            for model in ("awgn", "rayleigh"):
                for modulation in ("bpsk", "qpsk", "16qam"):
                    ebn0 = Channel(model, modulation).ebn0_at(code.rate, pre_fec_ber)
                    row = run(
                        code, "ordept", ebn0, Limits(words=8), model=model, modulation=modulation
                    )
                    self.assertEqual((row["words"], row["word_errors"]), (8, 0), row)

    def test_hard_decoding_loses_the_words_with_more_than_t_wrong_symbols(self):
        for name, ebn0, model in (
            ("ccsds_rs(255,223)", 5.4, "awgn"),
            ("rs(204,188,0x11d,0)", 5.8, "bsc"),
            ("rs(544,514)", 20.5, "rayleigh"),
        ):
            code = ordept.Code(name)
            m, t = code.reed_solomon.symbol_bits, code.reed_solomon.check_symbols // 2
            wrong_symbol = 1 - (1 - Channel(model).pre_fec_ber(code.rate, ebn0)) ** m
            expected = stats.binom.sf(t, code.n // m, wrong_symbol)
            errors = run(code, "chase2:flips=0", ebn0, Limits(words=2000), model=model)[
                "word_errors"
            ]
            self.assertIn(errors, range(20, 1980), name)
            self.assertGreater(stats.binomtest(errors, 2000, expected).pvalue, 1e-3, name)

    def test_on_hard_bits_the_default_does_as_well_as_hard_decoding(self):
        hard, default = (
            run("rs(204,188)", decoder, 6, Limits(words=100), model="bsc")["word_errors"]
            for decoder in ("chase2:flips=0", "ordept")
        )
        self.assertGreater(hard, 0)
        self.assertLessEqual(default, hard)

    def test_a_product_of_two_codes_corrects_a_noisy_channel(self):
        row = run("rs(15,13)xrs(7,5)", "ordept", 4, Limits(words=100))
        self.assertGreater(row["pre_fec_ber"], 0.03)
        self.assertEqual(row["word_errors"], 0)


if __name__ == "__main__":
    unittest.main()
