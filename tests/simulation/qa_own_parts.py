# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own decoders and channels in a simulation."""

import importlib.util
import threading
import traceback
import unittest

import numpy as np
import ordept
from ordept.simulation import Channel, Experiment, Limits, open_workers, remarks, simulate
from scipy import stats

from support.commands import read_rows, without_times
from support.files import scratch_directory
from support.simulations import transmit

CODE = ordept.Code("golay(24,12)")
MESSAGES = np.arange(4096)[:, None] >> np.arange(12) & 1
SYMBOLS = 2 * CODE.encode(MESSAGES).astype(np.float32) - 1
RATES = ("words", "word_errors", "bit_errors", "ml_errors")


class Correlator:
    def decode_messages(self, llr):
        return MESSAGES[np.argmax(llr @ SYMBOLS.T, axis=1)]


class Slicer:
    def __init__(self, sign=1):
        self.sign, self.seen = sign, []

    def decode_messages(self, llr):
        self.seen.append(llr.copy())
        llr *= self.sign
        return llr[:, :12] > 0


class WornOutError(Exception):
    """Like many, this cannot be unpickled, since it takes other arguments than it passes on."""

    def __init__(self, words, unit):
        super().__init__(f"tired after {words} {unit}")


class Tiring(Correlator):
    words = 0

    def decode_messages(self, llr):
        self.words += len(llr)
        if self.words > 1500:
            raise WornOutError(1500, "words")
        return super().decode_messages(llr)


def white_noise(codewords, sigma, rng):
    return 2 * rng.normal(2 * codewords - 1, sigma) / sigma**2


def run(decoders, words=3000, workers=None, out=None, **options):
    return simulate(
        Experiment(CODE, decoders, [2], **options), Limits(words=words), workers, out=out
    )


def rates(row):
    return [int(row[name]) for name in RATES]


class qa_decoders(unittest.TestCase):
    def test_they_get_our_words_and_cannot_change_them_for_the_others(self):
        vandal = Slicer(sign=-1)
        _, mine, ours = run({"vandal": vandal, "mine": Correlator(), "ml": "ordept-ml"})
        np.testing.assert_array_equal(
            np.concatenate(vandal.seen), transmit(CODE, 2, range(3000))[1]
        )
        self.assertEqual(rates(mine), rates(ours))
        self.assertEqual((mine["mean_queries"], mine["mean_operations"]), (None, None))

    def test_the_bound_and_the_remarks_need_none_of_ours(self):
        experiment = Experiment(
            CODE, {"hard": Slicer(), "odd": Slicer(-1), "ml": Correlator()}, [2]
        )
        rows = simulate(experiment, Limits(words=3000))
        self.assertEqual(rows[0]["ml_errors"], run("ordept-ml")[0]["word_errors"])
        hard, odd = remarks(experiment, rows)
        self.assertIn("hard is far above", hard)
        self.assertIn("positive LLR means bit 1", odd)

    def test_workers_change_no_number(self):
        rows = run([Correlator(), "ordept"], workers=2, channel=white_noise)
        alone = run([Correlator(), "ordept"], channel=white_noise)
        self.assertEqual(without_times(rows), without_times(alone))

    @unittest.skipUnless(importlib.util.find_spec("numba"), "numba is not installed")
    def test_our_own_classes_count_as_their_names_do(self):
        from ordept.reference import NumbaDecoder

        decoders = {
            "name": "ordept-paper:max_queries=5",
            "numba": NumbaDecoder(CODE, "ordept-paper", max_queries=5),
            "object": lambda ebn0: ordept.Decoder(CODE, "ordept-paper", max_queries=5),
        }
        with open_workers(1) as workers:
            rows = run(decoders, workers=workers)
        self.assertGreater(rows[0]["failures"], 0)
        for column in (*RATES, "failures", "mean_queries"):
            self.assertEqual(len({row[column] for row in rows}), 1, column)

    def test_rare_errors(self):
        experiment = Experiment(CODE, Correlator(), [9], rare=True)
        (row,) = simulate(experiment, Limits(50))
        truth = 759 * stats.norm.sf(np.sqrt(8 * 10**0.9))
        self.assertAlmostEqual(row["bler"] / truth, 1, delta=0.45)

    def test_what_is_no_decoder_or_returns_no_messages(self):
        def returning(function):
            return type("Odd", (), {"decode_messages": lambda _, llr: function(llr)})()

        for decoder, cause in (
            (object(), "a method decode_messages"),
            (lambda llr: llr[:, :12] > 0, "was called with the Eb/N0"),
            (ordept.Decoder("ebch(32,21)"), r"is for ebch\(32,21\), not for golay"),
            (returning(lambda llr: llr > 0), r"'mine' must return message bits of shape \[\d+, 12"),
            (returning(lambda llr: llr[:, :12]), "'mine' must hold only 0 and 1"),
            (returning(lambda llr: None), "'mine' must hold the numbers 0 and 1"),
        ):
            with self.assertRaisesRegex(ValueError, cause):
                run({"mine": decoder})

    def test_one_that_cannot_be_pickled_runs_only_in_this_process(self):
        decoder = Slicer()
        decoder.lock = threading.Lock()
        self.assertEqual(run(decoder)[0]["words"], 3000)
        with open_workers(1) as workers, self.assertRaisesRegex(ValueError, "cannot be pickled"):
            run(decoder, workers=workers)


class qa_files(unittest.TestCase):
    def setUp(self):
        self.out = scratch_directory(self) / "a.csv"

    def check_exception(self, workers, kind):
        try:
            run({"mine": Tiring()}, 9000, workers, self.out)
        except kind as error:
            shown = "".join(traceback.format_exception(error))
        self.assertRegex(shown, r"(?s)in decode_messages\n +raise WornOutError.*tired after 1500")
        (kept,) = read_rows(self.out)
        self.assertEqual(rates(kept), rates(run(Correlator(), words=1365)[0]))
        (resumed,) = run({"mine": Correlator()}, 9000, workers, self.out)
        self.assertEqual(rates(resumed), rates(run("ordept-ml", 9000)[0]))

    def test_an_exception_keeps_its_class_its_traceback_and_the_counts(self):
        self.check_exception(None, WornOutError)

    def test_the_same_from_a_worker(self):
        with open_workers(1) as workers:
            self.check_exception(workers, RuntimeError)

    def test_a_decoder_or_channel_that_has_changed_is_refused(self):
        run({"mine": Slicer()}, out=self.out, channel=white_noise)
        before = self.out.read_text()
        for decoder, channel, cause in (
            (Correlator(), white_noise, "gives other results at 2 dB"),
            (Slicer(), lambda bits, sigma, rng: white_noise(bits, 1, rng), "gives other results"),
            (Slicer(), Channel(), "its channel is a function of yours"),
            ("ordept", white_noise, "its decoders are own:mine"),
        ):
            with self.assertRaisesRegex(ValueError, cause):
                run({"mine": decoder}, out=self.out, channel=channel)
        self.assertEqual(self.out.read_text(), before)

    def test_a_random_decoder_resumes(self):
        class Guesser:
            def decode_messages(self, llr, rng=np.random.default_rng(1)):  # noqa: B008
                return rng.integers(0, 2, (len(llr), 12))

        for words in (1000, 2000):
            self.assertEqual(run(Guesser(), words, out=self.out)[0]["words"], words)


class qa_channels(unittest.TestCase):
    def test_against_theory_with_a_plot(self):
        def flips(codewords, sigma, rng):
            return np.where(codewords ^ (rng.random(codewords.shape) < 0.1), 1, -1)

        out = scratch_directory(self) / "a.csv"
        experiment = Experiment("golay(23,12)", "chase2:flips=0", [0], channel=flips)
        (row,) = simulate(experiment, Limits(words=20000), out=out, plot=out.with_suffix(".svg"))
        truth = stats.binom.sf(3, 23, 0.1)
        self.assertGreater(stats.binomtest(row["word_errors"], 20000, truth).pvalue, 1e-3)
        self.assertAlmostEqual(row["measured_pre_fec_ber"], 0.1, delta=0.002)
        self.assertIn("golay(23,12), flips", out.with_suffix(".svg").read_text())

    def test_sigma_is_that_of_the_ebn0(self):
        (mine,), (ours,) = run("ordept", 30000, channel=white_noise), run("ordept", 30000)
        self.assertAlmostEqual(mine["bler"] / ours["bler"], 1, delta=0.15)

    def test_what_returns_no_llrs(self):
        for channel, cause in (
            (lambda bits, *_: bits[:, 1:], "LLRs of shape"),
            (lambda bits, *_: bits * 1j, "signed real LLRs, not complex"),
            ("rayleigh", "such as Channel"),
        ):
            with self.assertRaisesRegex(ValueError, cause):
                run("ordept", channel=channel)
