# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs receivers whose input does not end."""

import signal
import subprocess
import threading
import unittest

from support.examples import PATIENCE_SECONDS


class LiveTestCase(unittest.TestCase):
    def listen(self, command, last_line, *, stdin=b"", environment=None):
        """The lines that an endless command prints up to one that holds `last_line`."""
        with subprocess.Popen(
            list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        ) as process:
            watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
            watchdog.start()
            process.stdin.write(stdin)
            process.stdin.flush()
            lines = []
            for line in process.stdout:
                lines.append(line.decode().rstrip("\n"))
                if last_line in lines[-1]:
                    break
            process.send_signal(signal.SIGINT)
            process.wait()
            watchdog.cancel()
        self.assertNotEqual(process.returncode, -signal.SIGKILL, lines)
        return lines
