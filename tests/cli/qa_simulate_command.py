# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept simulate: its files, its workers, and what survives an interruption."""

import importlib.util
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from unittest import mock

from support.commands import (
    PATIENCE_SECONDS,
    CommandTest,
    read_rows,
    stored_words,
    wait_until,
    without_times,
)
from support.files import STORED

SHORT = "simulate --code ebch(32,21) --decoder ordept --decoder chase2:flips=3 --no-plot --ebn0 2 3"
LONG_WORDS = 3_000_000
LONG = f"simulate --code ebch(32,21) --ebn0 4 --words {LONG_WORDS} --no-plot"
STORED_COMMAND = "simulate --code hamming(15,11) --decoder ordept-ml --ebn0 3 4 --no-plot"


def counts(path):
    return without_times(read_rows(path))


class qa_files(CommandTest):
    def test_table_csv_and_plot(self):
        decoder = "ordept:threshold=7,max_candidates=4"
        output = self.succeeds(
            f"simulate --code BCH(32,21) --decoder {decoder} --decoder orbgrand "
            "--ebn0 -1:1:2 20 --words 1e3 --out curves.csv"
        )
        rows = read_rows("curves.csv")
        first = ["code", "decoder", "ebn0_db", "words", "word_errors", "bler", "mean_queries"]
        self.assertEqual(list(rows[0])[:7], first)
        self.assertEqual([row["decoder"] for row in rows], [decoder, "orbgrand"] * 3)
        self.assertEqual([float(row["ebn0_db"]) for row in rows[::2]], [-1, 1, 20])
        self.assertRegex(output, rf"{decoder} +-1 +1.54e-01 +1000 +{rows[0]['word_errors']} ")
        self.assertEqual(sorted(os.listdir()), ["curves.csv", "curves.csv.state", "curves.png"])
        self.assertTrue(Path("curves.png").read_bytes().startswith(b"\x89PNG"))

    def test_plot_with_nothing_but_zeros(self):
        self.succeeds("simulate --code rm(1,3) --ebn0 40 --words 9 --no-operations --plot a.svg")
        self.assertIn("not counted", Path("a.svg").read_text())

    def test_a_channel_by_its_bit_error_rate_with_labels_the_bound_and_a_remark(self):
        output = self.succeeds(
            "simulate --code ebch(32,21) --channel rayleigh --modulation 16QAM "
            "--pre-fec-ber 0.05:0.07:0.02 --decoder chase2:flips=0 --label Hard "
            "--decoder ordept-ml --label Soft --panels bler --plot a.svg --out a.csv"
        )
        rows = read_rows("a.csv")
        self.assertEqual([row["decoder"] for row in rows], ["Hard", "Soft"] * 2)
        self.assertEqual([row["pre_fec_ber"] for row in rows[::2]], ["0.07", "0.05"])
        self.assertIn(f" {float(rows[1]['ml_bound']):.2e} ", output.splitlines()[2])
        self.assertIn("note: Hard is far above", output)
        self.assertNotIn("note: Soft", output)
        picture = Path("a.svg").read_text()
        for text in ("16QAM over Rayleigh fading", "Maximum-likelihood lower bound", "Soft"):
            self.assertIn(text, picture)
        self.assertNotIn("Queries", picture)

    def test_a_crossover_probability_means_the_binary_symmetric_channel(self):
        line = "simulate --code hamming(7,4) --crossover 0.1 --words 20000 --no-plot --out a.csv"
        self.refuses(f"{line} --channel awgn", "--pre-fec-ber")
        self.succeeds(line)
        (row,) = read_rows("a.csv")
        self.assertEqual((row["channel"], row["pre_fec_ber"]), ("bsc", "0.1"))
        self.assertAlmostEqual(float(row["bler"]), 1 - 0.9**7 - 7 * 0.1 * 0.9**6, delta=0.01)

    def test_default_names_keep_experiments_apart(self):
        for flags in ("", "", "--seed 2", "--errors 30", "--channel bsc", "--modulation qpsk"):
            self.succeeds(f"{SHORT} {flags}")
        self.assertEqual(len(list(Path().glob("simulation-ebch-32-21-*.csv"))), 5)

    def test_same_numbers_for_any_workers_and_others_for_another_seed(self):
        for name, flags in (("a", "--workers 1"), ("b", "--workers 5"), ("c", "--seed 2")):
            self.succeeds(f"{SHORT} 4 {flags} --out {name}.csv")
        self.assertEqual(counts("a.csv"), counts("b.csv"))
        self.assertNotEqual(counts("a.csv")[0]["bit_errors"], counts("c.csv")[0]["bit_errors"])

    def test_more_words_and_points_carry_on_as_one_run(self):
        self.succeeds(f"{SHORT} --words 3000 --out grown.csv")
        for name in ("grown", "direct"):
            self.succeeds(f"{SHORT} 1 --words 9000 --out {name}.csv")
        self.assertEqual(counts("grown.csv"), counts("direct.csv"))
        before = self.files()
        self.succeeds(f"{SHORT} 1 --words 10 --out grown.csv")
        self.assertEqual(self.files(), before)

    def test_never_overwrites_another_experiment(self):
        line = f"{SHORT} --out a.csv"
        self.succeeds(line)
        self.refuses(f"{line} --seed 2", "its seed is 1")
        self.refuses(line.replace("ebch(32,21)", "bch(31,21)"), "its code is ebch(32,21)")
        self.refuses(f"{line} --channel rayleigh", "its channel is BPSK over AWGN")
        self.refuses(f"{line} --decoder gcd", "its decoders are")
        self.refuses(f"{line} --no-operations", "it counts operations")
        self.refuses(line.replace("2 3", "3 4"), "results at 2 dB")
        Path("a.png").write_text("a photograph")
        self.refuses(line.replace("--no-plot", ""), "not this experiment's plot")
        self.succeeds(f"{SHORT} --seed 2 --out b.csv")
        shutil.copy("b.csv", "a.csv")
        self.refuses(line, "holds results that are not in")
        Path("c.csv").write_text("notes\n")
        self.refuses(f"{SHORT} --out c.csv", "holds results that are not in")

    def test_damaged_or_newer_state(self):
        self.succeeds(f"{SHORT} --out a.csv")
        text = Path("a.csv.state").read_text()
        for changed, cause in (
            (text[:200], "damaged"),
            ("[]", "damaged"),
            (re.sub(r'"version": \d+', '"version": 99', text), "format version 99"),
            (text.replace('"tallies"', '"other"'), "lacks 'tallies'"),
            (text.replace('"words": ', '"words": 1'), "contradict"),
        ):
            Path("a.csv.state").write_text(changed)
            self.refuses(f"{SHORT} --out a.csv", cause)

    def test_bad_input(self):
        for flags, cause in (
            ("--code ebch(32,22)", "ebch(32,21)"),
            ("--decoder viterbi", "viterbi"),
            ("--decoder ordept:depth=1", "depth"),
            ("--errors 0", "errors"),
            ("--seconds nan", "seconds"),
            ("--workers 0", "workers"),
            ("--ebn0 500", "ebn0"),
            ("--out missing/a.csv", "no directory"),
            ("--out .", "not a regular file"),
            ("--plot a.doc", ".png"),
            ("--out a.png", "both"),
            ("--channel bsc --modulation 16QAM", "binary symmetric"),
            ("--panels bler,speed", "speed"),
            ("--label one --label two", "--label"),
        ):
            self.refuses(f"simulate --code ebch(32,21) --ebn0 3 {flags}", cause)

    def test_state_of_format_version_1_resumes(self):
        for name in ("simulation-v1.csv", "simulation-v1.csv.state"):
            shutil.copy(STORED / name, name)
        self.succeeds(f"{STORED_COMMAND} --words 5000 --out simulation-v1.csv")
        old_rows = read_rows(STORED / "simulation-v1.csv")
        for old, new in zip(old_rows, read_rows("simulation-v1.csv"), strict=True):
            self.assertLessEqual(old.items(), new.items())
        for name in ("simulation-v1", "direct"):
            self.succeeds(f"{STORED_COMMAND} --words 20000 --out {name}.csv")
        resumed, direct = counts("simulation-v1.csv"), counts("direct.csv")
        self.assertEqual([r["bit_errors"] for r in resumed], [r["bit_errors"] for r in direct])

    def test_progress_bar_on_a_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
        line = f"{SHORT} --ebn0 30 --seconds 60 --errors 100"
        self.start_command(line, stderr=terminal, env=environment)
        os.close(terminal)
        shown = b""
        while b"at 30 dB" not in shown:
            shown += os.read(screen, 4096)
        self.assertRegex(shown.decode(errors="replace"), r"\d+%  [\d,]+ words")


class LongRunTest(CommandTest):
    def start_long_run(self, flags="--workers 2"):
        """Returns once the run has stored more than was there."""
        before = stored_words("long.csv.state")
        process = self.start_command(f"{LONG} {flags} --out long.csv", stderr=subprocess.PIPE)
        wait_until(lambda: stored_words("long.csv.state") > before + 20_000 or process.poll())
        self.assertIsNone(process.poll())
        return process

    def errors_of(self, process):
        """Returns only when the workers, which share the pipe, have gone too."""
        return process.communicate(timeout=PATIENCE_SECONDS)[1].decode()

    def check_long_run_is_whole(self):
        self.succeeds(f"{LONG} --out direct.csv")
        self.assertEqual(counts("long.csv"), counts("direct.csv"))


class qa_interruptions(LongRunTest):
    def test_resumes_after_ctrl_c_a_kill_and_a_lost_worker(self):
        process = self.start_long_run()
        os.killpg(process.pid, signal.SIGINT)
        self.assertEqual(
            self.errors_of(process), "gr_ordept: interrupted; the same command resumes\n"
        )
        self.assertEqual(process.returncode, 130)
        self.assertEqual(int(counts("long.csv")[0]["words"]), stored_words("long.csv.state"))

        process = self.start_long_run("--workers 3")
        process.kill()
        self.assertEqual(self.errors_of(process), "")

        process = self.start_long_run()
        parent = f"\nPPid:\t{process.pid}\n"
        os.kill(next(pid for pid, status in process_statuses() if parent in status), signal.SIGKILL)
        self.assertRegex(self.errors_of(process), r"\Agr_ordept: a worker process was killed.*\n\Z")

        self.assertLess(stored_words("long.csv.state"), LONG_WORDS)
        self.succeeds(f"{LONG} --out long.csv")
        self.check_long_run_is_whole()

    def test_second_run_on_the_same_files_is_refused(self):
        process = self.start_long_run()
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        self.refuses(f"{LONG} --out long.csv", "another simulation is writing")

    def test_absence_of_dask(self):
        with mock.patch.dict(sys.modules, {"distributed": None}):
            self.refuses(f"{SHORT} --scheduler inproc://unused", "python3-distributed")


def process_statuses():
    for path in Path("/proc").glob("[0-9]*/status"):
        try:
            yield int(path.parent.name), path.read_text()
        except OSError:
            continue


@unittest.skipUnless(importlib.util.find_spec("distributed"), "Dask distributed is not installed")
class qa_cluster(LongRunTest):
    def start_cluster(self):
        """A scheduler and two workers, on the loopback address with no dashboard."""
        from distributed import LocalCluster

        cluster = LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            processes=True,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        )
        self.addCleanup(cluster.close)
        module = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        flags = "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard --local-directory ."
        flags += " --dashboard-address 127.0.0.1:0"
        workers = [
            self.start([*module, *flags.split(), "--name", name], stderr=subprocess.DEVNULL)
            for name in ("first", "second")
        ]
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        return cluster, workers

    def test_ofec_gives_the_numbers_of_a_local_run(self):
        cluster, _ = self.start_cluster()
        line = "simulate --code ofec --pre-fec-ber 2.55e-2 --words 2 --no-plot --no-operations"
        self.succeeds(f"{line} --workers 1 --out local.csv")
        self.succeeds(f"{line} --scheduler {cluster.scheduler_address} --out cluster.csv")
        rows = without_times(read_rows("local.csv"))
        self.assertGreater(int(rows[0]["bit_errors"]), 0)
        self.assertEqual(without_times(read_rows("cluster.csv")), rows)

    def test_same_numbers_with_a_worker_killed_midway_and_then_the_scheduler(self):
        cluster, (first, _) = self.start_cluster()
        flags = f"--scheduler {cluster.scheduler_address}"
        process = self.start_long_run(flags)
        (victim,) = (w for w in list(cluster.scheduler.workers.values()) if w.name == "first")
        # Stopped first, so that it surely dies with a batch in hand.
        first.send_signal(signal.SIGSTOP)
        wait_until(lambda: victim.processing)
        first.kill()
        self.assertLess(stored_words("long.csv.state"), LONG_WORDS)
        self.assertNotIn("Traceback", self.errors_of(process))
        self.assertEqual(process.returncode, 0)
        self.check_long_run_is_whole()

        process = self.start_long_run(f"{flags} --words 1e12")
        cluster.close()
        self.assertRegex(self.errors_of(process), r"gr_ordept: lost the Dask scheduler.*\n\Z")
        self.assertGreater(stored_words("long.csv.state"), LONG_WORDS)
