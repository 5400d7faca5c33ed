# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that a release wrote go on with the decoders that wrote them, or beside their counts.

Each release also ran its simulations further, which gave the files named *-continued.csv.
"""

import json
import shutil
from pathlib import Path
from unittest import mock

import ordept
from ordept.simulation import Experiment, Limits, remarks, simulate

from support.commands import CommandTest, read_rows, without_times
from support.files import STORED

LOW_RATE = (
    "simulate --code bch(63,30) --decoder ordept --decoder ordept-ml:max_queries=2000 "
    "--decoder ordept-sogrand:max_queries=4096 --decoder orbgrand --no-plot --workers 1"
)
LOW_RATE_CSV = "simulation-bch-63-30-4dc19fba.csv"
PAPER = (
    "simulate --code ebch(32,21) --decoder ordept --decoder ordept-ml --decoder gcd "
    "--decoder chase2 --no-plot --workers 1 --out paper.csv"
)
PRODUCT = "simulate --code ebch(16,11)^2 --no-plot --workers 1 --out product.csv"
TUNED = "tuned-low-rate-v1.json"


class qa_version_1(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(STORED / "defaults-v1", ".", dirs_exist_ok=True)

    def check_holds(self, path, released):
        old_rows = without_times(read_rows(STORED / "defaults-v1" / released))
        for old, new in zip(old_rows, read_rows(path), strict=True):
            self.assertEqual(old, {name: new[name] for name in old})

    def test_more_words_and_points_are_those_of_the_release(self):
        for line, path, released in (
            (f"{LOW_RATE} --out {LOW_RATE_CSV} --ebn0 3 4", LOW_RATE_CSV, "low-continued.csv"),
            (f"{PAPER} --ebn0 2 3", "paper.csv", "paper-continued.csv"),
            (f"{PRODUCT} --ebn0 2 2.5", "product.csv", "product-continued.csv"),
        ):
            with self.subTest(path):
                # The second run reads today's version, which must remember where it came from.
                for words in (700, 1500):
                    self.succeeds(f"{line} --words {words}")
                self.assertEqual(json.loads(Path(f"{path}.state").read_text())["version"], 3)
                self.check_holds(path, released)

    def test_the_same_command_finds_its_files_by_their_default_name(self):
        tuned = f"simulate --code bch(63,39) --decoder ordept:tuned={TUNED} --ebn0 4 --no-plot"
        names = set(self.files())
        for line, path in (
            (f"{LOW_RATE} --ebn0 3", LOW_RATE_CSV),
            (tuned, "simulation-bch-63-39-c97e7bce.csv"),
        ) * 2:
            self.assertIn(f"stored in {path}.state", self.succeeds(f"{line} --words 300"))
            self.check_holds(path, path)
        self.assertEqual(set(self.files()), names)

    def test_the_bound_covers_only_the_words_sent_since(self):
        self.succeeds(f"{PAPER} --ebn0 2 --words 300")
        self.assertEqual({row["ml_bound"] for row in read_rows("paper.csv")}, {""})
        self.succeeds(f"{PAPER} --ebn0 2 --words 1500")
        # GCD is maximum likelihood. The release counted 28 errors in 300 words, and 131 in 1500.
        self.assertEqual(float(read_rows("paper.csv")[0]["ml_bound"]), (131 - 28) / 1200)

    def test_batches_that_finished_early_are_kept(self):
        state = json.loads(Path("paper.csv.state").read_text())
        (point,) = state["points"]
        point["early"] = {"0": point["tallies"]}
        point["tallies"] = [dict.fromkeys(t, 0) | {"query_histogram": {}} for t in point["tallies"]]
        Path("paper.csv.state").write_text(json.dumps(state))
        Path("paper.csv").unlink()
        self.succeeds(f"{PAPER} --ebn0 2 --words 300")
        self.check_holds("paper.csv", "paper.csv")
        self.assertEqual(read_rows("paper.csv")[0]["ml_bound"], "")

    def test_another_channel_or_decoder_is_refused(self):
        line = f"{PRODUCT} --ebn0 2 --words 900"
        self.refuses(f"{line} --modulation qpsk", "its channel is")
        self.refuses(f"{line} --decoder ordept:max_queries=4096", "its decoders are")
        line = f"{LOW_RATE} --ebn0 3 --words 900 --out {LOW_RATE_CSV}"
        self.refuses(line.replace("ordept ", "ordept:elimination=true ", 1), "its decoders are")
        self.succeeds(line.replace("ordept ", "ordept:elimination=false ", 1))

    def test_the_user_is_told_and_a_new_file_gets_elimination(self):
        line = f"{LOW_RATE} --ebn0 3 --words 300"
        self.assertIn("ordept goes on as ordept:elimination=false", self.succeeds(line))
        self.assertNotIn("goes on as", self.succeeds(f"{line} --out new.csv"))
        old, new = (int(read_rows(path)[0]["word_errors"]) for path in (LOW_RATE_CSV, "new.csv"))
        self.assertLess(10 * new, old)

    def test_a_tuned_file_turns_elimination_off_and_is_left_as_it_is(self):
        self.assertTrue(ordept.Decoder("bch(63,39)").eliminates)
        decoder = ordept.Decoder("bch(63,39)", tuned=TUNED, ebn0=4)
        self.assertEqual((decoder.eliminates, decoder.max_queries), (False, 4096))
        before = self.files()
        line = f"tune --code bch(63,39) --reference orbgrand --ebn0 4 --errors 50 --out {TUNED}"
        self.assertIn("without elimination", self.succeeds(line))
        self.assertEqual(self.files(), before)


class qa_version_2(CommandTest):
    """Its `ordept` was the paper's algorithm on the paper's codes, or when given a limit."""

    FADING = (
        "simulate --code ebch(32,21) --decoder ordept --decoder osd --channel rayleigh "
        "--modulation qpsk --no-plot --workers 1"
    )
    PLAIN = (
        "simulate --code hamming(127,120) --decoder ordept:max_queries=4096 "
        "--decoder ordept:threshold=3 --decoder ordept-ml --no-plot --workers 1"
    )

    def setUp(self):
        super().setUp()
        shutil.copytree(STORED / "v2", ".", dirs_exist_ok=True)

    def check_holds(self, path, released):
        """Only the column `settings` may differ, since it names the decoder as of today."""
        old_rows = without_times(read_rows(STORED / "v2" / released))
        for old, new in zip(old_rows, read_rows(path), strict=True):
            self.assertLessEqual((old | {"settings": new["settings"]}).items(), new.items())

    def test_a_simulation_opens_whole_and_goes_on_with_its_own_decoders(self):
        for name, line, first, second in (
            ("fading", self.FADING, 6, 7),
            ("plain", self.PLAIN, 5, 6),
        ):
            line += f" --out {name}.csv --ebn0 {first}"
            self.assertIn("goes on as ordept-paper", self.succeeds(f"{line} --words 500"))
            self.check_holds(f"{name}.csv", f"{name}.csv")
            # The second run reads today's version, which must remember where it came from.
            for words in (900, 2000):
                self.succeeds(f"{line} {second} --words {words}")
            self.check_holds(f"{name}.csv", f"{name}-continued.csv")

    def test_it_goes_on_under_the_new_name_but_not_with_the_new_default(self):
        line = f"{self.FADING} --ebn0 6 7 --words 2000 --out fading.csv"
        self.refuses(line.replace("ordept ", "ordept:elimination=true ", 1), "are ordept-paper")
        renamed = line.replace("ordept ", "ordept-paper --label ordept --label osd ", 1)
        self.assertNotIn("goes on as", self.succeeds(renamed))
        self.check_holds("fading.csv", "fading-continued.csv")
        self.succeeds(line.replace("fading.csv", "new.csv"))
        old, new = (int(read_rows(f"{name}.csv")[0]["word_errors"]) for name in ("fading", "new"))
        self.assertLess(new, old)

    def test_a_tuned_file_for_the_plain_search_serves_the_papers_algorithm(self):
        tuned = {"tuned": STORED / "tuned-v1.json", "ebn0": 3}
        ours, paper = (
            ordept.Decoder("ebch(32,21)", name, **tuned) for name in ("ordept", "ordept-paper")
        )
        self.assertEqual(paper.plan.replace("-paper", ""), ours.plan)
        with self.assertRaisesRegex(ValueError, "tuned with elimination"):
            ordept.Decoder("bch(63,39)", "ordept-paper", tuned="tuned.json", ebn0=3)

    def test_a_tuned_file_keeps_elimination_and_its_threshold(self):
        decoder = ordept.Decoder("bch(63,39)", tuned="tuned.json", ebn0=3)
        self.assertEqual((decoder.eliminates, decoder.max_queries), (True, 16384))
        self.assertAlmostEqual(float(decoder.options.get("threshold")), 15.1, places=5)


class qa_changed_decoders(CommandTest):
    """Counts of a decoder that has changed are never mixed with today's, and never lost."""

    ELIMINATING = (
        "simulate --code bch(63,30) --decoder ordept --decoder ordept-ml --decoder osd --workers 1"
    )
    CSV = "simulation-bch-63-30-5fd22109.csv"
    LINE = f"{ELIMINATING} --no-plot --out {CSV}"

    def setUp(self):
        super().setUp()
        shutil.copytree(STORED / "v2", ".", dirs_exist_ok=True)

    def curve(self, path, label):
        rows = without_times(read_rows(path))
        return [row | {"decoder": None} for row in rows if row["decoder"] == label]

    def check_kept(self, path, labels):
        for label in labels:
            kept = self.curve(path, f"{label} (release 1.1)")
            self.assertTrue(kept)
            self.assertEqual(kept, self.curve(STORED / "v2" / path, label))

    def test_counts_that_meet_the_limits_come_out_as_they_were(self):
        for _ in range(2):
            Path(self.CSV).unlink()
            said = self.succeeds(f"{self.ELIMINATING} --no-plot --ebn0 2 --words 400")
            self.assertIn("ordept-ml has changed since release 1.1, which made these", said)
            self.assertEqual(Path(self.CSV).read_bytes(), (STORED / "v2" / self.CSV).read_bytes())

    def test_more_is_counted_afresh_beside_them_however_often_it_resumes(self):
        self.succeeds(f"{self.LINE} --ebn0 2 --words 400")
        for more in ("2 --words 700", "2 3 --words 700", "2 3 --words 1200", "2 3 --words 400"):
            said = self.succeeds(f"{self.LINE} --ebn0 {more}")
            self.assertIn('as the curve "ordept (release 1.1)"', said)
            self.assertNotIn("note: osd", said)
            self.check_kept(self.CSV, ["ordept", "ordept-ml"])
        self.succeeds(f"{self.ELIMINATING} --no-plot --out new.csv --ebn0 2 3 --words 1200")
        self.assertEqual(
            without_times(read_rows(self.CSV)[:-2]), without_times(read_rows("new.csv"))
        )
        continued = self.curve("eliminating-continued.csv", "osd")
        for old, new in zip(continued, self.curve(self.CSV, "osd"), strict=True):
            for column in ("words", "word_errors", "bit_errors", "mean_queries"):
                self.assertEqual(old[column], new[column])

    def test_an_unchanged_decoder_keeps_the_words_that_are_not_counted_again(self):
        self.succeeds(f"{self.LINE} --ebn0 2 3 --words 100")
        self.check_kept(self.CSV, ["ordept", "ordept-ml", "osd"])

    def test_every_kind_of_changed_decoder_is_found(self):
        limited = ["ordept", "ordept:max_queries=4096", "ordept:threshold=3,min_confidence=0.5"]
        short = ["ordept", "ordept:max_candidates=2", "ordept-ml:max_queries=40,min_confidence=0.5"]
        for name, code, level, decoders in (
            ("limited", "hamming(127,120)", 5, [*limited, "ordept-ml"]),
            ("short", "golay(24,12)", 0, short),
            ("gone", "bch(15,5)", 2, ["ordept:max_queries=50"]),
        ):
            path, changed, unchanged = f"{name}.csv", decoders[::2], decoders[1::2]
            line = f"simulate --code {code} --no-plot --workers 1 --out {path} --ebn0 {level}"
            line += "".join(f" --decoder {decoder}" for decoder in decoders)
            self.succeeds(f"{line} --words 500")
            self.assertEqual(read_rows(path), read_rows(STORED / "v2" / path))
            for words in (900, 2000):
                self.succeeds(f"{line} --ebn0 {level + 1} --words {words}")
            self.check_kept(path, changed)
            self.assertEqual(len(read_rows(path)), 2 * len(decoders) + len(changed))
            for label in unchanged:
                old, new = (
                    [(row["word_errors"], row["mean_queries"]) for row in self.curve(each, label)]
                    for each in (f"{name}-continued.csv", path)
                )
                self.assertEqual(old, new)

    def test_an_interruption_before_the_first_new_count_loses_nothing(self):
        with mock.patch("ordept.simulation.point.PointRun.step", side_effect=KeyboardInterrupt):
            self.assertEqual(self.command(f"{self.LINE} --ebn0 2 --words 700")[0], 130)
        self.check_kept(self.CSV, ["ordept", "ordept-ml", "osd"])
        self.refuses(f"{self.LINE} --ebn0 3 --words 700", "results at 2 dB")
        self.refuses(f"{self.LINE} --ebn0 2 --decoder gcd", "its decoders are")
        self.succeeds(f"{self.LINE} --ebn0 2 --words 700")
        self.check_kept(self.CSV, ["ordept", "ordept-ml"])

    def test_another_code_is_compared_with_todays_decoder(self):
        line = f"{self.ELIMINATING} --out {self.CSV} --plot a.svg --panels bler --code pocsag"
        for _ in range(2):
            self.succeeds(f"{line} --ebn0 2 --words 400")
            self.check_kept(self.CSV, ["ordept", "ordept-ml"])
        self.assertEqual(len(self.curve(self.CSV, "ordept")), 2)
        self.assertIn("bch(63,30), ordept (release 1.1)", Path("a.svg").read_text())

    def test_a_script_gets_the_rows_that_it_asked_for(self):
        decoders = {"a": "ordept", "a (release 1.1)": "ordept-ml", "c": "osd"}
        experiment = Experiment("bch(63,30)", decoders, [2])
        rows = simulate(experiment, Limits(words=500), 1, out=self.CSV)
        self.assertEqual([(r["decoder"], r["words"]) for r in rows], [(d, 500) for d in decoders])
        self.assertIn("counted afresh", remarks(experiment, rows)[0])
        self.assertEqual(len({row["decoder"] for row in read_rows(self.CSV)}), 5)

    def test_release_1_0_is_named_whether_or_not_1_1_went_on(self):
        """No sample has such a decoder, so one of theirs is renamed as those releases would."""
        shutil.copytree(STORED / "defaults-v1", ".", dirs_exist_ok=True)
        asked = "ordept:min_confidence=0.5"
        for path, line, stored in (
            ("paper.csv", f"{PAPER} --ebn0 2", asked),
            ("fading.csv", f"{qa_version_2.FADING} --ebn0 6", f"{asked},elimination=false"),
        ):
            state = json.loads(Path(f"{path}.state").read_text()) | {"began_in_version_1": True}
            state["points"][0]["decoders"][0] = stored
            Path(f"{path}.state").write_text(json.dumps(state))
            old = read_rows(path)[0] | {"decoder": f"{asked} (release 1.0)"}
            line = line.replace("ordept ", f"{asked} ", 1)
            for words in (600, 700):
                self.succeeds(f"{line} --words {words} --out {path}")
            new, *_, kept = read_rows(path)
            self.assertEqual((new["settings"], new["words"]), (asked, "700"))
            self.assertLessEqual((old | {"settings": kept["settings"]}).items(), kept.items())

    def test_a_product_decoder_that_was_told_to_eliminate_has_changed(self):
        line = "simulate --code ebch(16,11)^2 --decoder ordept:elimination=true --ebn0 1 --no-plot"
        self.succeeds(f"{line} --words 100 --workers 1 --out eliminating-product.csv")
        self.check_kept("eliminating-product.csv", ["ordept:elimination=true"])

    def test_a_tuning_is_left_as_it_is_and_its_release_is_named(self):
        request, before = json.loads(Path("tuned.json").read_text())["request"], self.files()
        flags = "".join(
            f" --{name} {request[name]}" for name in ("reference", "errors", "tolerance")
        )
        levels = " ".join(map(str, request["ebn0_db"]))
        said = self.succeeds(f"tune --code bch(63,39) --ebn0 {levels} --out tuned.json{flags}")
        self.assertIn("are from release 1.1", said)
        self.assertEqual(self.files(), before)
