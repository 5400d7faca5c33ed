# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept simulate with several codes, bounds and rare errors."""

import subprocess
import sys
from pathlib import Path

import ordept

from support.commands import CommandTest, read_rows, without_times
from support.files import ROOT

BOTH = "simulate --code golay(24,12) --code ebch(32,21) --decoder ordept --decoder chase2:flips=0"


def counts(path):
    return without_times(read_rows(path))


class qa_several_codes(CommandTest):
    def test_each_has_the_counts_of_a_run_of_its_own_on_one_plot(self):
        output = self.succeeds(
            f"{BOTH} --code pocsag --code Golay(24,12) --ebn0 2 3 --out a.csv --plot a.svg"
        )
        alone = []
        for code in ("golay(24,12)", "ebch(32,21)", "pocsag"):
            line = BOTH.replace("--code golay(24,12) --code ebch(32,21)", f"--code {code}")
            self.succeeds(f"{line} --ebn0 2 3 --no-plot --out {code}.csv")
            alone += counts(f"{code}.csv")
            self.assertIn(f"{code}, chase2:flips=0", Path("a.svg").read_text())
            self.assertIn(f"note: chase2:flips=0 on {code} is far above", output)
        self.assertEqual(counts("a.csv"), alone)

    def test_codes_may_be_added_and_reordered_but_not_dropped(self):
        line = "simulate --ebn0 3 --no-plot --out grown.csv"
        self.succeeds(f"{line} --code ebch(32,21) --words 900")
        both = f"{line} --code golay(24,12) --code ebch(32,21) --words 5000"
        self.succeeds(both)
        self.succeeds(both.replace("grown", "direct"))
        self.assertEqual(counts("grown.csv"), counts("direct.csv"))
        self.refuses(f"{line} --code golay(24,12)", "also has results for ebch(32,21)")
        self.refuses(f"{both} --rare", "does not use importance sampling")

    def test_default_names_keep_them_apart(self):
        for flags in ("", "--code rm(1,3)", "--code rm(1,4)", "--rare"):
            self.succeeds(f"simulate --code golay(24,12) --ebn0 0 --no-plot {flags}")
        self.assertEqual(len(list(Path().glob("*.csv"))), 4)

    def test_each_meets_the_erasure_probability_that_was_asked_for(self):
        self.succeeds(f"{BOTH} --erasure 0.2 0.3 --out a.csv --plot a.svg")
        rows = read_rows("a.csv")
        self.assertEqual([row["erasure_probability"] for row in rows[::2]], ["0.3", "0.2"] * 2)
        self.assertIn("Erasure probability", Path("a.svg").read_text())
        self.refuses(f"{BOTH} --erasure 1", "between 0 and 1")
        self.refuses(f"{BOTH} --crossover 0.1 --channel erasure", "takes --erasure")

    def test_an_option_that_takes_one_value_drops_no_other_in_silence(self):
        output = self.succeeds(
            f"{BOTH} --ebn0 0 --channel bsc --channel rayleigh --seed 2 --seed 2 --no-plot"
        )
        self.assertIn("--channel takes one value, so bsc was ignored", output)
        self.assertNotIn("--seed", output)
        Path("bits").write_bytes(bytes(4))
        output = self.succeeds("encode --code rm(1,3) --code hamming(7,4) bits words")
        self.assertIn("--code takes one value, so rm(1,3) was ignored", output)

    def test_a_label_is_never_a_formula(self):
        for label in ("=1+1", "+A1", "@SUM(A1)", "-2+3"):
            self.succeeds(
                f"simulate --code rm(1,3) --ebn0 -1 --label={label} --no-plot --out a.csv"
            )
            (row,) = read_rows("a.csv")
            self.assertEqual((row["decoder"], row["ebn0_db"]), (f"'{label}", "-1.0"))


class qa_bounds_and_rare_errors(CommandTest):
    def test_bounds_are_in_the_table_the_csv_and_the_plot(self):
        flags = "--bound normal,rcu --bound Meta_Converse --bound union --panels bler"
        output = self.succeeds(f"{BOTH} --ebn0 3 4 {flags} --out a.csv --plot a.svg")
        for row in read_rows("a.csv"):
            code, ebn0 = ordept.Code(row["code"]), float(row["ebn0_db"])
            normal = ordept.bounds.normal_approximation(code.n, code.k, ebn0)
            self.assertAlmostEqual(float(row["normal_approximation"]) / normal, 1, places=5)
            self.assertIn(f"{normal:.2e}", output)
            self.assertLess(float(row["meta_converse"]), float(row["bler"]))
            self.assertGreater(float(row["union_bound"]), float(row["ml_bound_low"]))
        for text in ("Meta-converse, (24,12)", "Random-coding union bound, (32,21)", "Union bound"):
            self.assertIn(text, Path("a.svg").read_text())

    def test_what_does_not_apply_is_refused_before_the_run(self):
        for flags, cause in (
            ("--bound shannon", "choose from normal"),
            ("--bound normal --channel rayleigh", "for BPSK over AWGN"),
            ("--bound union --code hamming(7,4)^2", "needs a block code"),
            ("--rare --modulation 16qam", "cannot be weighted"),
            ("--min-bler 8", "such as 1e-8"),
        ):
            self.refuses(f"simulate --code golay(24,12) --ebn0 3 {flags}", cause)

    def test_rare_errors_resume_and_end_below_the_least_rate(self):
        line = f"{BOTH} --ebn0 4:20:2 --rare --no-plot"
        self.succeeds(f"{line} --errors 20 --min-bler 1e-5 --workers 1 --out grown.csv")
        for name, workers in (("grown", 2), ("direct", 3)):
            self.succeeds(f"{line} --min-bler 1e-9 --workers {workers} --out {name}.csv")
        self.assertEqual(counts("grown.csv"), counts("direct.csv"))
        best = [row for row in read_rows("grown.csv") if row["decoder"] == "ordept"]
        self.assertEqual([row["ebn0_db"] for row in best], ["4.0", "6.0", "8.0"] * 2)

    def test_the_plot_marks_an_estimate_with_too_few_errors(self):
        line = "simulate --code golay(24,12) --ebn0 8 --rare --out a.csv --plot a.svg"
        self.assertIn("too few effective errors", self.succeeds(f"{line} --words 1000"))
        self.assertIn("Too few effective errors", Path("a.svg").read_text())
        self.succeeds(line)
        self.assertNotIn("Too few effective errors", Path("a.svg").read_text())

    def test_the_example_draws_six_codes_between_the_bounds(self):
        script = ROOT / "examples" / "short_codes.py"
        subprocess.run([sys.executable, script, "0.5"], check=True, capture_output=True)
        rows = read_rows("short-codes.csv")
        self.assertEqual(len({row["code"] for row in rows}), 6)
        for row in rows:
            self.assertTrue(0.8 < float(row["bler"]) / float(row["meta_converse"]) < 30, row)
        self.assertTrue(Path("short-codes.png").read_bytes().startswith(b"\x89PNG"))
