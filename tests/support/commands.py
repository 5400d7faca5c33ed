# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the command line in a directory of the test's own."""

import contextlib
import csv
import io
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from ordept.cli.main import main

GR_ORDEPT = [sys.executable, "-c", "from ordept.cli.main import main; exit(main())"]
PATIENCE_SECONDS = 240


def without_times(rows):
    return [{name: row[name] for name in row if name != "ns_per_word"} for row in rows]


def read_rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def stored_words(path):
    try:
        experiments = json.loads(Path(path).read_text())["experiments"]
    except FileNotFoundError:
        return 0
    return sum(point["tallies"][0]["words"] for each in experiments for point in each["points"])


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("what the test waited for never happened")
        time.sleep(0.01)


class CommandTest(unittest.TestCase):
    def setUp(self):
        directory = self.enterContext(tempfile.TemporaryDirectory())
        self.enterContext(contextlib.chdir(directory))

    def command(self, line):
        """The exit status, standard output and standard error."""
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = main(shlex.split(line))
        return status, out.getvalue(), err.getvalue()

    def succeeds(self, line):
        status, out, err = self.command(line)
        self.assertEqual(status, 0, err)
        return out + err

    def refuses(self, line, cause):
        """Fails with one line that names the cause, and leaves every file as it was."""
        before = self.files()
        status, _, err = self.command(line)
        self.assertEqual((status, len(err.splitlines())), (1, 1), f"{line}: {err}")
        self.assertIn(cause, err)
        self.assertEqual(self.files(), before)

    def files(self):
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    def start(self, arguments, **streams):
        """A process in a group of its own, all of which ends with the test."""
        process = self.enterContext(subprocess.Popen(arguments, start_new_session=True, **streams))

        def end():
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        self.addCleanup(end)
        return process

    def start_command(self, line, **streams):
        return self.start(GR_ORDEPT + shlex.split(line), **streams)
