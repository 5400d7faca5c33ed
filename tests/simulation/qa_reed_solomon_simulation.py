# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated Reed-Solomon codes against published error rates and brute force."""

import unittest

import numpy as np
import ordept
from ordept.simulation import Channel, Experiment, Limits, simulate
from scipy import stats

from support.oracles import all_codewords
from support.simulations import inline_workers, transmit

# Code, Eb/N0, the block error rate of maximum likelihood, and the errors that it rests on. They are
# from Kaiserslautern's database of channel codes and ML simulation results, as the repository
# aff3ct/aff3ct.github.io keeps it.
PUBLISHED = (
    ("rs(15,5)", 2, 0.01876, 100),
    ("rs(15,5)", 2.5, 0.008038, 100),
    ("rs(15,5)", 3, 0.002314, 100),
    ("rs(15,5)", 3.5, 0.0007296, 100),
    ("rs(15,11)", 4, 0.003321, 50),
    ("rs(31,23)", 3, 0.007848, 100),
    ("rs(31,23)", 3.5, 0.0007006, 100),
    ("rs(31,25)", 3.5, 0.008786, 50),
    ("rs(31,25)", 4, 0.001009, 50),
)


def run(code, decoder, ebn0, limits, **channel):
    experiment = Experiment(code, [decoder], [ebn0], 1, False, Channel(**channel))
    return simulate(experiment, limits, inline_workers())[0]


class qa_reed_solomon_simulation(unittest.TestCase):
    def test_the_default_has_the_published_error_rates_of_maximum_likelihood(self):
        log_ratios = []
        for name, ebn0, bler, errors in PUBLISHED:
            row = run(name, "ordept", ebn0, Limits(errors=150))
            log_ratios.append(np.log(row["bler"] / bler))
            deviation = np.sqrt(1 / errors + 1 / row["word_errors"])
            self.assertLess(abs(log_ratios[-1]), 3 * deviation, f"{name} at {ebn0} dB")
            self.assertGreater(row["ml_errors"], 0.95 * row["word_errors"], name)
        # A bias too small to show in any one row shows in the mean.
        self.assertLess(abs(np.mean(log_ratios)), 0.15)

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
