# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept info."""

import contextlib
import io
import re
import shlex
import tempfile
import unittest
from dataclasses import replace
from unittest import mock

import numpy as np
import ordept
from ordept.cli.main import main
from ordept.cli.measured import describe_errors, describe_gap
from ordept.simulation import probe
from ordept.simulation.tally import Tally
from scipy import stats


def run_info(*arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as output,
        contextlib.redirect_stderr(io.StringIO()) as errors,
    ):
        status = main(
            ["info", *arguments, *([] if "--seconds" in arguments else ["--seconds", "0"])]
        )
    return status, output.getvalue(), errors.getvalue()


class InfoTest(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def info(self, *arguments):
        status, output, errors = run_info(*arguments)
        self.assertEqual((status, errors), (0, ""))
        rows = (line.partition(":") for line in output.splitlines())
        return {label: value.strip() for label, _, value in rows}


class qa_info_command(InfoTest):
    def test_named_code(self):
        rows = self.info("BCH(256, 239)")
        expected = {"code": "ebch(256,239)", "n": "256", "k": "239", "n-k": "17", "distance": "6"}
        self.assertEqual({label: rows[label] for label in expected}, expected)
        self.assertEqual(rows["encoder"], "systematic, message first")
        self.assertEqual(self.info("polar(32,16)")["encoder"], "not systematic")

    def test_prints_the_plan_of_any_decoder(self):
        self.assertIn(ordept.Decoder("ebch(256,239)").plan, run_info("ebch(256,239)")[1])
        paper = "ordept-paper:max_queries=77"
        output = run_info("ebch(256,239)", "--decoder", paper)[1]
        self.assertIn(ordept.Decoder("ebch(256,239)", paper).plan, output)

    def test_reed_solomon_code(self):
        rows = self.info("ccsds_rs(255,223)")
        self.assertEqual((rows["n"], rows["k"]), ("2040", "1784"))
        self.assertEqual(rows["symbols"], "255 of 8 bits; 223 of message, 32 checks")
        self.assertRegex(rows["field"], r"GF\(256\) .* 0x187, CCSDS's dual basis")
        self.assertEqual(rows["roots"], "(alpha^11)^i for i from 112 to 143")
        rows = self.info("shortened(rs(15,10),7)")
        self.assertIn("14 of 4 bits, of which the first has only 1; 9 of", rows["symbols"])
        self.assertIn("corrects 2 ", rows["hard decoding"])

    def test_product(self):
        rows = self.info("ebch(32,26)xhamming(7,4)")
        self.assertEqual((rows["n"], rows["k"], rows["distance"]), ("224", "104", "12"))
        self.assertNotIn("measured", rows)

    def test_no_code_lists_the_names(self):
        status, output, errors = run_info()
        self.assertEqual((status, errors), (0, ""))
        for name in ("bch(n,k)", "tbcc(k,", "pdcch(E,A", "ft8", "p25_nid", "punctured(CODE,"):
            self.assertRegex(output, rf"\n  {re.escape(name)}\S* +\S")

    def test_weights(self):
        rows = self.info("golay(24,12)", "--weights")
        self.assertRegex(rows["weights"], "^exact;.* up to 24")
        self.assertEqual((rows["  8"], rows["  12"], rows["  24"]), ("759", "2576", "1"))
        self.assertNotIn("  12", self.info("golay(24,12)", "--weights", "11"))
        rows = self.info("ccsds_ldpc(128,64)", "--weights", "16")
        self.assertRegex(rows["weights"], "^an estimate")
        self.assertEqual((rows["  14"], rows["  16"]), ("16", "492"))

    def test_which_matrix(self):
        np.savetxt("m.csv", ordept.Code("hamming(7,4)").G, delimiter=",")
        rows = self.info("m.csv")
        self.assertEqual(rows["k"], "3")
        self.assertIn("H, assumed", rows["read as"])
        for arguments in (["m.csv", "--kind", "g"], ["G:m.csv"]):
            rows = self.info(*arguments)
            self.assertEqual((rows["k"], rows["read as"]), ("4", "generator matrix G, as stated"))

    def test_writing(self):
        name = "extended(shortened(bch(31,21),5))"
        rows = self.info(name, "--write-alist", "h.alist", "--write-generator", "g.alist")
        for written in ("h.alist", "G:g.alist", "ebch(27,16)"):
            self.assertEqual(self.info(written)["fingerprint"], rows["fingerprint"])

    def test_writing_a_code_whose_positions_repeat(self):
        rows = self.info("pbch", "--write-alist", "h.alist", "--write-generator", "g.alist")
        self.assertEqual(self.info("G:g.alist")["fingerprint"], rows["fingerprint"])

    def test_errors_take_one_line(self):
        self.info("pocsag", "--write-alist", "kept.alist")
        for arguments, expected in (
            (["bch(255,240)"], "bch(255,239)"),
            (["missing.alist"], "missing.alist: No such file"),
            (["."], "directory"),
            (["--weights"], "name a code"),
            (["pocsag", "--seconds", "nan"], "--seconds must"),
            (["pocsag^2", "--weights"], "components"),
            (["pocsag", "--decoder", "viterbi"], "unknown algorithm"),
            (["hamming(7,4)", "--write-alist", "kept.alist"], "exists"),
            (["hamming(7,4)", "--write-alist", "no/folder.alist"], "No such file"),
            (["pocsag^2", "--write-alist", "product.alist"], "components"),
        ):
            status, output, errors = run_info(*arguments)
            self.assertEqual((status, output, errors.count("\n")), (1, "", 1))
            self.assertIn(expected, errors)
        self.assertEqual(ordept.Code("kept.alist").n, 32)


class qa_measurement(InfoTest):
    """With few words and plenty of time, every stage ends by its counts, on any machine."""

    def measured(self, code, decoder):
        stages = {name: getattr(probe, name) for name in ("TRIAL", "GOOD", "NOISE")}
        short = {name: replace(stage, words=300) for name, stage in stages.items()}
        with mock.patch.multiple(probe, **short):
            return self.info(code, "--decoder", decoder, "--seconds", "3600")

    def counts_of(self, rows):
        errors, words = re.match(r"([\d,]+) in ([\d,]+),", rows["word errors"]).groups()
        level = float(re.search(r"= (\S+) dB", rows["measured"])[1])
        return level, int(errors.replace(",", "")), int(words.replace(",", ""))

    def test_hard_decoding_has_the_rate_of_the_closed_form_and_is_far_from_the_bound(self):
        rows = self.measured("bch(63,45)", "chase2:flips=0")
        level, errors, words = self.counts_of(rows)
        crossover = stats.norm.sf(np.sqrt(2 * 45 / 63 * 10 ** (level / 10)))
        expected = words * stats.binom.sf(3, 63, crossover)
        self.assertTrue(errors >= 200 and errors / words < 0.1, rows)
        self.assertAlmostEqual(errors, expected, delta=4 * np.sqrt(expected))
        self.assertRegex(rows["ML bound"], "far above the bound.*FAILED")

    def test_a_shallow_search_is_far_from_the_bound_and_a_proof_is_on_it(self):
        self.assertIn("far above", self.measured("ebch(128,64)", "osd:order=1")["ML bound"])
        rows = self.measured("golay(24,12)", "ordept-ml")
        self.assertRegex(rows["ML bound"], r"close to maximum likelihood here, within 1\.0")
        self.assertRegex(rows["time a word"], r"^(\S+ \w?s at \S+ dB, ){2}\S+ \w?s on noise$")

    def test_the_named_command_runs_and_simulate_repeats_the_count(self):
        for code, decoder in (("ebch(16,11)^2", "ordept"), ("pocsag", "gcd:hard_input=true")):
            rows = self.measured(code, decoder)
            (line,) = (label + ":" + rest for label, rest in rows.items() if "gr_ordept" in label)
            level, errors, words = self.counts_of(rows)
            command = [*shlex.split(line)[1:], "--words", str(words), "--no-plot", "--workers=1"]
            command = [f"--ebn0={level}" if "--ebn0" in word else word for word in command]
            with contextlib.redirect_stdout(io.StringIO()) as output:
                self.assertEqual(main(command), 0)
            self.assertRegex(output.getvalue(), rf"\s{words}\s+{errors}\s")

    def test_a_repetition_code_has_the_rate_of_one_uncoded_bit(self):
        level, errors, words = self.counts_of(self.measured("rm(0,3)", "ordept-ml"))
        expected = words * stats.norm.sf(np.sqrt(2 * 10 ** (level / 10)))
        self.assertAlmostEqual(errors, expected, delta=4 * np.sqrt(expected))

    def test_a_search_of_years_is_abandoned(self):
        decoder = ordept.Decoder("bch(511,259)", "osd:order=8")
        with contextlib.closing(probe.Probe(decoder, 0.1)) as slow:
            count = slow.count(slow.link_at(-2), probe.COUNT)
        self.assertEqual((count.is_cut_off, count.tally.words), (True, 0))

    def test_few_errors_support_no_verdict(self):
        for errors, unavoidable, verdict in (
            (0, 0, "no errors"),
            (3, 3, "too small"),
            (3, 0, "too small"),
            (8, 8, "1 to 1.59 times"),
            (200, 200, "says little"),
            (200, 130, "1.3 to 1.73 times"),
            (87, 24, "far above the bound, by 2.6 times"),
        ):
            tally = Tally(words=1000, word_errors=errors, ml_errors=unavoidable)
            self.assertIn(verdict, describe_gap(tally))
        self.assertIn("not known", describe_errors(probe.Count(tally, is_cut_off=True)))


if __name__ == "__main__":
    unittest.main()
