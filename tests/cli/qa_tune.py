# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept tune and reproduce, and decoders that load a tuned file."""

import json
from pathlib import Path

import numpy as np
import ordept
from ordept.decoding.tuned import load_tuned
from ordept.native import native
from ordept.simulation import Experiment, Limits, TuningGoal, open_workers, simulate
from ordept.simulation.batches import Link, derive_seed
from ordept.simulation.contested import Words, gather_contested
from ordept.simulation.runner import no_progress
from ordept.simulation.tuning import Tuner

from support.commands import CommandTest, read_rows
from support.files import STORED

CODE = ordept.Code("ebch(32,21)")
TUNE = "tune --code ebch(32,21) --reference orbgrand --ebn0 3 4"
STORED_FILE = STORED / "tuned-v1.json"


class qa_tuning(CommandTest):
    def test_contested_words_hold_every_error(self):
        for code, ebn0 in ((CODE, 2), (ordept.Code("polar(128,116)"), 4.5)):
            link = Link.at(code, ebn0, seed=1)
            every = Words(*native.transmit(code, link.transmission(range(9000))))
            for algorithm, option, values in (
                ("ordept-paper:max_queries=40", "threshold", (0, 4, 8, "auto")),
                ("ordept-sogrand", "theta", (0, 0.01, 0.5)),
            ):
                with open_workers(2) as workers:
                    contested = gather_contested(link, 9000, algorithm, workers)
                self.assertLess(len(contested.llrs), 3000)
                for candidates, value in zip((2, 5, 8, 16), values, strict=False):
                    options = {"max_candidates": candidates, option: value}
                    decoder = ordept.Decoder(code, algorithm, **options)
                    self.assertEqual(contested.errors_of(decoder), every.errors_of(decoder))

    def test_limit_is_least_and_threshold_largest_on_all_the_words(self):
        goal = TuningGoal(CODE, "orbgrand", [3], errors=500)
        with open_workers(2) as workers:
            tuner = Tuner(goal, workers, no_progress)
            sample = tuner.take_sample(3)
            limit = tuner.least_candidates([sample])
            threshold = tuner.largest_value(sample, limit)
            higher = min(value for value in goal.rule.values if value > threshold)
            settings = ((limit - 1, 0), (limit, 0), (limit, threshold), (limit, higher))
            decoders = [f"ordept:max_candidates={c},threshold={t}" for c, t in settings]
            seed = derive_seed(1, "tuning")
            (reference,) = simulate(Experiment(CODE, "orbgrand", [3], seed), Limits(500), workers)
            words = Limits(words=reference["words"])
            rows = simulate(Experiment(CODE, decoders, [3], seed), words, workers)
        matches = [row["word_errors"] <= reference["word_errors"] for row in rows]
        self.assertEqual(matches, [False, True, True, False])

    def test_with_elimination_few_words_are_kept_and_the_value_is_the_largest(self):
        code = ordept.Code("bch(63,30)")
        for algorithm in ("ordept", "ordept-sogrand"):
            goal = TuningGoal(code, "ordept", [2], decoder=algorithm, tolerance=0.05, errors=100)
            seed = derive_seed(1, "tuning")
            with open_workers(1) as workers:
                tuner = Tuner(goal, workers, no_progress)
                sample = tuner.take_sample(2)
                (reference,) = tuner.measure("", ["ordept"], 2, seed)
            every = Words.sent(Link.at(code, 2, seed), range(reference["words"]))
            self.assertLess(len(sample.contested.llrs), len(every.llrs) / 5)
            limit = tuner.least_candidates([sample])
            index = goal.rule.values.index(tuner.largest_value(sample, limit))
            found, higher = (
                every.errors_of(goal.decoder_with(limit, value))
                for value in goal.rule.values[index : index + 2]
            )
            self.assertTrue(found <= sample.allowed_errors < higher, (algorithm, found, higher))

    def test_a_tuned_file_keeps_elimination_and_its_query_limit(self):
        line = "tune --code bch(63,39) --reference orbgrand --ebn0 3 --errors 30 --workers 1"
        for decoder, eliminates in (("ordept", True), ("ordept:elimination=false", False)):
            self.succeeds(f"{line} --decoder {decoder} --out {eliminates}.json")
            tuned = ordept.Decoder("bch(63,39)", tuned=f"{eliminates}.json", ebn0=3)
            untuned = ordept.Decoder("bch(63,39)", decoder)
            self.assertEqual(
                (tuned.eliminates, tuned.max_queries), (eliminates, untuned.max_queries)
            )

    def test_a_threshold_that_fails_on_fresh_noise_is_lowered(self):
        with open_workers(2) as workers:
            tuner = Tuner(TuningGoal(CODE, "orbgrand", [3], errors=2000), workers, no_progress)
            lowered, hopeless = tuner.confirm(3, 4, 7.5), tuner.confirm(3, 1, 7.5)
        self.assertTrue(lowered.confirmed and lowered.value < 7.5)
        self.assertFalse(hopeless.confirmed)

    def test_result_matches_the_reference_on_numpy_noise(self):
        self.assertIn("yes", self.succeeds(f"{TUNE} --errors 1000 --out a.json"))
        random = np.random.default_rng(1)
        for ebn0, count in ((3, 40_000), (4, 200_000)):
            variance = 1 / (2 * CODE.rate * 10 ** (ebn0 / 10))
            messages = random.integers(0, 2, (count, CODE.k), np.uint8)
            llrs = 2 * random.normal(2.0 * CODE.encode(messages) - 1, variance**0.5) / variance
            ours = ordept.Decoder(CODE, tuned="a.json", ebn0=ebn0).decode(llrs)
            theirs = ordept.Decoder(CODE, "orbgrand").decode(llrs)
            errors = [np.any(run.message != messages, axis=1).sum() for run in (ours, theirs)]
            self.assertLess(errors[0], 1.1 * errors[1])
            self.assertLess(ours.queries.mean(), theirs.queries.mean())

    def test_a_tuning_for_fading_holds_on_that_channel(self):
        link = "--code ebch(64,51) --channel rayleigh --ebn0 11"
        self.succeeds(
            f"tune {link} --reference ordept-ml --tolerance 0.2 --errors 200 --out a.json"
        )
        decoders = "--decoder ordept:tuned=a.json --decoder ordept-ml"
        self.succeeds(f"simulate {link} {decoders} --errors 200 --no-plot --out a.csv")
        tuned, best = (int(row["word_errors"]) for row in read_rows("a.csv"))
        self.assertLess(tuned, 1.35 * best)

    def test_a_given_candidate_limit_is_kept(self):
        self.succeeds(f"{TUNE} --errors 200 --decoder ordept:max_candidates=11 --out a.json")
        options = ordept.Decoder(CODE, tuned="a.json", ebn0=4).options
        self.assertEqual(options.get("max_candidates"), "11")
        # The reference figures match ORBGRAND at 7.
        self.assertAlmostEqual(float(options.get("threshold")), 7, delta=1)

    def test_same_file_for_any_workers(self):
        for workers in (1, 3):
            self.succeeds(f"{TUNE} --errors 50 --workers {workers} --out {workers}.json")
        self.assertEqual(Path("1.json").read_text(), Path("3.json").read_text())

    def test_maximum_likelihood_can_be_the_reference(self):
        self.succeeds("tune --code ebch(32,21) --reference gcd --ebn0 3 --errors 200")
        (point,) = load_tuned(*Path().glob("tuned-*.json")).points
        self.assertLess(point.word_errors, 1.08 * point.reference_word_errors)

    def test_bad_requests(self):
        self.succeeds(f"{TUNE} --errors 20 --out a.json")
        self.succeeds(f"{TUNE} --errors 20 --out a.json")
        Path("b.json").write_text("{}")
        for flags, cause in (
            ("--out a.json", "another tuning"),
            ("--out b.json", "no gr-ordept tuning file"),
            ("--code ebch(16,11)^2 --reference ordept", "product"),
            ("--decoder gcd", "can be tuned"),
            ("--decoder ordept:threshold=3", "not threshold"),
            ("--tolerance -1", "tolerance"),
        ):
            self.refuses(f"{TUNE} {flags}", cause)
        for flags, cause in (
            ("--words 20", "too few"),
            ("--decoder ordept:max_queries=2", "raise"),
        ):
            status, _, err = self.command(f"{TUNE} {flags}")
            self.assertEqual(status, 1)
            self.assertIn(cause, err.splitlines()[-1])


class qa_tuned_file(CommandTest):
    def test_format_version_1_picks_the_threshold_by_ebn0(self):
        document = json.loads(STORED_FILE.read_text())
        at_3, at_4 = (point["value"] for point in document["points"])
        self.assertLess(at_3, at_4)
        for ebn0, threshold in ((-5, at_3), (3, at_3), (3.5, (at_3 + at_4) / 2), (9, at_4)):
            options = ordept.Decoder("BCH(32,21)", tuned=STORED_FILE, ebn0=ebn0).options
            self.assertAlmostEqual(float(options.get("threshold")), threshold, 4)
            self.assertEqual(options.get("max_candidates"), document["options"]["max_candidates"])

    def test_simulation_follows_the_channel_unless_told_not_to(self):
        decoders = [f"ordept:tuned={STORED_FILE}", f"ordept:tuned={STORED_FILE},ebn0=3"]
        specifications = Experiment(CODE, decoders, [3, 4]).specifications
        at_3, at_4 = (str(ordept.Decoder(CODE, decoders[0], ebn0=db).options) for db in (3, 4))
        self.assertEqual(specifications, {3: [at_3, at_3], 4: [at_4, at_3]})

    def test_refusals(self):
        with self.assertRaisesRegex(ValueError, r"is for ebch\(32,21\), not for bch\(31,21\)"):
            ordept.Decoder("bch(31,21)", tuned=STORED_FILE, ebn0=3)
        with self.assertRaisesRegex(ValueError, "ebn0"):
            ordept.Decoder(CODE, tuned=STORED_FILE, ebn0=float("nan"))
        document = json.loads(STORED_FILE.read_text())
        for change, cause in (
            ({"version": 3}, "format version 3"),
            ({"points": []}, "no points"),
            ({"points": [document["points"][0] | {"value": "high"}]}, "damaged"),
            ({"options": 3}, "damaged"),
        ):
            Path("a.json").write_text(json.dumps(document | change))
            with self.assertRaisesRegex(ValueError, cause):
                ordept.Decoder(CODE, tuned="a.json", ebn0=3)


class qa_reproduce(CommandTest):
    def test_one_code(self):
        line = "reproduce --code BCH(32,21) --errors 20"
        self.assertIn("SOGRAND", self.succeeds(line))
        rows = read_rows("reproduction/ebch-32-21.csv")
        self.assertEqual(len(rows), 7 * 5)
        at_3 = {row["decoder"]: row for row in rows if row["ebn0_db"] == "3.0"}
        ours, theirs = at_3["ORDEPT, tuned to ML"], at_3["GCD"]
        # The reference figure for maximum likelihood here is 2.53e-2.
        self.assertTrue(float(theirs["bler_low"]) < 2.53e-2 < float(theirs["bler_high"]))
        ratios = read_rows("reproduction/ratios.csv")
        (ratio,) = (row for row in ratios if (row["rival"], row["ebn0_db"]) == ("GCD", "3.0"))
        expected = float(theirs["mean_operations"]) / float(ours["mean_operations"])
        self.assertAlmostEqual(float(ratio["operations_ratio"]) / expected, 1, 2)
        self.assertTrue(ours["settings"].startswith("ordept-paper:threshold="))
        self.assertTrue(Path("reproduction/ebch-32-21.png").read_bytes().startswith(b"\x89PNG"))
        before = self.files()
        self.succeeds(line)
        self.assertEqual(self.files(), before)
        # Release 1.1 wrote the same files, with the paper's algorithm under the name ordept.
        for path in [*Path("reproduction").glob("*.json"), *Path("reproduction").glob("*.state")]:
            text = path.read_text().replace('"began_in_version": 3', '"began_in_version": 2')
            path.write_text(text.replace("ordept-paper", "ordept"))
        self.succeeds(line)
        self.assertEqual(read_rows("reproduction/ratios.csv"), ratios)
        self.refuses(f"{line} --seed 2", "another tuning")

    def test_a_code_that_is_not_in_the_paper(self):
        self.refuses("reproduce --code golay(24,12)", "capolar(128,116)")
