# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept info."""

import contextlib
import io
import re
import tempfile
import unittest

import numpy as np
import ordept
from ordept.cli.main import main


def run_info(*arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as output,
        contextlib.redirect_stderr(io.StringIO()) as errors,
    ):
        status = main(["info", *arguments])
    return status, output.getvalue(), errors.getvalue()


class qa_info_command(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def info(self, *arguments):
        status, output, errors = run_info(*arguments)
        self.assertEqual((status, errors), (0, ""))
        rows = (line.partition(":") for line in output.splitlines())
        return {label: value.strip() for label, _, value in rows}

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

    def test_says_what_to_expect(self):
        for name in ("bch(255,215)", "ebch(128,64)", "bch(127,36)"):
            self.assertNotIn("warning", self.info(name))
            self.assertIn("close to maximum likelihood", self.info(name)["expect"])
        self.assertIn("no search comes near", self.info("bch(255,131)")["warning"])

    def test_reed_solomon_code(self):
        rows = self.info("ccsds_rs(255,223)")
        self.assertEqual((rows["n"], rows["k"]), ("2040", "1784"))
        self.assertEqual(rows["symbols"], "255 of 8 bits; 223 of message, 32 checks")
        self.assertRegex(rows["field"], r"GF\(256\) .* 0x187, CCSDS's dual basis")
        self.assertEqual(rows["roots"], "(alpha^11)^i for i from 112 to 143")
        self.assertIn("but more than maximum likelihood", rows["expect"])
        rows = self.info("shortened(rs(15,10),7)")
        self.assertIn("14 of 4 bits, of which the first has only 1; 9 of", rows["symbols"])
        self.assertIn("corrects 2 ", rows["hard decoding"])
        self.assertIn("close to maximum likelihood", rows["expect"])

    def test_product(self):
        rows = self.info("ebch(32,26)xhamming(7,4)")
        self.assertEqual((rows["n"], rows["k"], rows["distance"]), ("224", "104", "12"))
        self.assertNotIn("warning", rows)
        self.assertIn("  warning", self.info("bch(255,131)^2"))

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


if __name__ == "__main__":
    unittest.main()
