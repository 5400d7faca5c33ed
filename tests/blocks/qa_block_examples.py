# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples of the coding blocks give the right output, and every example is legible."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import unittest

import numpy as np
from gnuradio import gr_unittest
from scipy import stats

from support.examples import PATIENCE_SECONDS, checks_example, run_python
from support.files import ROOT, scratch_directory


def channel_error_rate(n, k, ebn0):
    return stats.norm.sf(np.sqrt(2 * k / n * 10 ** (ebn0 / 10)))


def figure(output, line, name):
    return float(re.search(rf"^{line}:.*\b{name} ([\d.e+-]+)", output, re.MULTILINE)[1])


class Layout(gr_unittest.TestCase):
    @unittest.skipUnless(
        shutil.which("xvfb-run") and importlib.util.find_spec("cairo"), "needs xvfb and Companion"
    )
    def test_no_block_comment_or_wire_hides_another(self):
        folder = scratch_directory(self)
        text = (ROOT / "examples" / "link.grc").read_text()
        piled = folder / "piled.grc"
        piled.write_text(re.sub(r"coordinate: \[.*\]", "coordinate: [8, 8]", text, count=2))
        command = ["xvfb-run", "-a", sys.executable, ROOT / "scripts" / "grc" / "draw.py"]
        result = subprocess.run(
            [*command, *sorted(ROOT.glob("examples/*.grc")), piled],
            # A home of its own keeps the user's font size out of it.
            env=os.environ | {"HOME": str(folder)},
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )
        self.assertEqual(result.stdout, "piled.grc: link overlaps code_name\n", result.stderr)


class Examples(gr_unittest.TestCase):
    def assert_hard_decoding(self, bler, words, n, k, ebn0):
        """A code of distance 6 corrects two errors always, three sometimes and four hardly ever."""
        wrong_bits = stats.binom(n, channel_error_rate(n, k, ebn0))
        least = stats.binom.ppf(1e-4, words, wrong_bits.sf(3))
        most = stats.binom.isf(1e-4, words, wrong_bits.sf(2))
        self.assertTrue(least <= round(bler * words) <= most, (least, bler * words, most))

    @checks_example("link")
    def test_link(self, example):
        output = example.run()
        self.assertIn("soft: 20000 words", output)
        self.assert_hard_decoding(figure(output, "hard", "BLER"), 20000, 256, 239, 5.5)
        self.assertTrue(0 < figure(output, "soft", "BLER") < figure(output, "hard", "BLER") / 10)
        ratio = figure(output, "fec.ber_bf", "BER") / figure(output, "soft", "BER")
        self.assertAlmostEqual(ratio, 1, delta=0.01)

    @checks_example("product_link")
    def test_product_link(self, example):
        output = example.run()
        errors = 5000 * float(re.search(r"5000 frames, FER ([\d.e+-]+)", output)[1])
        # Chase-Pyndiah decoding has a published frame error rate of 1.84e-2 here.
        self.assertTrue(0 < errors < 5000 * 1.84e-2, errors)

    def test_demo(self):
        arguments = ("--code", "ebch(64,51)", "--ebn0", 4, 5, "--words", 5000)
        output = run_python(ROOT / "examples" / "demo.py", *arguments)
        rows = [line.split() for line in output.splitlines() if re.match(r" *\d\.\d ", line)]
        self.assertEqual([row[0] for row in rows], ["4.0", "5.0"])
        for ebn0, hard, _, soft, _, *speeds in np.array(rows, float):
            self.assert_hard_decoding(hard, 5000, 64, 51, ebn0)
            self.assertLess(soft, hard / 5)
            self.assertGreater(min(speeds), 0)

    @checks_example("fec_api")
    def test_fec_api(self, example):
        clean = example.run("--ebn0", 12)
        noisy = example.run("--ebn0", 3)
        for deployment in ("streaming", "tagged"):
            self.assertIn(f"{deployment}: 2400 words, BLER 0.000e+00", clean)
        self.assertTrue(0 < figure(noisy, "tagged", "BLER") < 0.05)
        self.assertEqual(figure(noisy, "streaming", "BLER"), figure(noisy, "tagged", "BLER"))
        self.assertGreater(int(re.search(r"async: (\d+)", clean)[1]), 0)

    @checks_example("qpsk_packets")
    def test_qpsk_packets(self, example):
        output = example.run()
        packets = re.findall(r"Packet (\d{5}): the quick red fox\.  \((\d+) bits", output)
        numbers, corrected = np.array(packets, int).T
        self.assertGreater(len(numbers), 185)
        self.assertTrue((np.diff(numbers) > 0).all())
        # Timing and carrier recovery cost less than half a dB.
        rate = corrected.mean() / (4 * 78)
        self.assertTrue(channel_error_rate(78, 64, 6.3) < rate < channel_error_rate(78, 64, 5.5))

    @checks_example("link_qt")
    def test_link_qt_follows_its_slider(self, example):
        steps = """
def steps():
    example.throttle.set_sample_rate(1e8)
    counters = (example.hard_errors, example.soft_errors)
    example.start()
    for ebn0 in (4.5, 5.5):
        example.set_ebn0(ebn0)
        for _ in range(2):  # The first round empties the buffers.
            for counter in counters:
                counter.reset()
            yield lambda: all(counter.counts().words == 10000 for counter in counters)
        report([ebn0, example.demapper.esn0_db(), *(c.counts().bler for c in counters)])
"""
        points = example.run_steps(steps)
        self.assertEqual(len(points), 2)
        for ebn0, esn0, hard, soft in points:
            self.assertAlmostEqual(esn0, ebn0 + 10 * np.log10(2 * 113 / 128), delta=0.3)
            self.assert_hard_decoding(hard, 10000, 128, 113, ebn0)
            self.assertLess(soft, hard / 5)

    @checks_example("ber_curves")
    def test_ber_curves(self, example):
        steps = """
import numpy as np
from gnuradio import blocks
def steps():
    sinks = [blocks.vector_sink_b() for _ in range(8)]
    for i, sink in enumerate(sinks):
        curve = example.hard_curve if i >= 4 else example.soft_curve
        example.connect((curve, i % 4), sink)
    example.start()
    yield lambda: all(len(sink.data()) >= 21000 for sink in sinks)
    bits = [np.unpackbits(np.uint8(sink.data()[:21000])).reshape(-1, 21) for sink in sinks]
    report([float((a != b).any(axis=1).mean()) for a, b in zip(bits[::2], bits[1::2])])
"""
        ((*soft, hard_first, hard_second),) = example.run_steps(steps)
        for esn0, soft_bler, hard_bler in zip(
            (-1, 0), soft, (hard_first, hard_second), strict=True
        ):
            # A bounded-distance decoder fails beyond two errors, unless all hit parity bits.
            beyond = stats.binom.sf(2, 32, channel_error_rate(1, 1, esn0))
            self.assertAlmostEqual(hard_bler, beyond, delta=0.04)
            self.assertLess(soft_bler, 0.7 * hard_bler)
