# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs of each release, as they were, still compile and do their work."""

import re
import subprocess
import threading
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest

from support.examples import PATIENCE_SECONDS, compiled_example
from support.files import ROOT, scratch_directory
from support.mock_radio import mock_radio_environment
from support.radio_signals import PAGES, fm, nrz, pocsag_bits

FLOWGRAPHS = sorted(Path(__file__).parent.glob("*/examples/*.grc"))

#: What each flowgraph that ends by itself prints
OUTPUTS = {
    "adsb_receiver": r"(\*8d4840d6[0-9a-f]{20};\n){20}",
    "crc_repair": r"sent: 200\nCRC Check: \d\d\nCRC Repair: (19\d|200)",
    "fec_api": r"streaming: 2400 words, BLER 0\.000e\+00\ntagged: 2400 words, BLER 0\.000e\+00",
    "link": r"hard: 20000 words, BLER \S+e-01.*\nsoft: 20000 words, BLER \S+e-03",
    "pocsag_receiver": r"address 1234567 function 3 alpha: Hello from GNU Radio",
    "product_link": r"5000 frames, FER (\S+e-03|1\.\d+e-02)",
    "qpsk_packets": r"(Packet \d{5}: the quick red fox\..*\n){100}",
    "sync_word_link": r"(?s)(0000: 08 70 61 63 6b 65 74 20 3\d.*?){10}",
}
#: How to get a word error rate out of each flowgraph that has a window
WINDOWS = {
    "link_qt": """
def steps():
    example.throttle.set_sample_rate(1e8)
    example.start()
    yield lambda: example.soft_errors.counts().words >= 2000
    report(example.soft_errors.counts().bler)
""",
    "ber_curves": """
import numpy as np
from gnuradio import blocks
def steps():
    sinks = [blocks.vector_sink_b() for _ in range(2)]
    for port, sink in enumerate(sinks, 2):
        example.connect((example.soft_curve, port), sink)
    example.start()
    yield lambda: all(len(sink.data()) >= 2100 for sink in sinks)
    a, b = (np.unpackbits(np.uint8(sink.data()[:2100])).reshape(-1, 21) for sink in sinks)
    report(float((a != b).any(axis=1).mean()))
""",
}


def without_layout(path):
    return re.sub(r"coordinate: \[.*\]", "", path.read_text())


def released(names):
    """Each different copy that the releases have of these examples."""
    paths = {path.read_text(): path for path in reversed(FLOWGRAPHS) if path.stem in names}
    return [compiled_example(path.stem, path.parent) for path in paths.values()]


class ReleasedExamples(gr_unittest.TestCase):
    def test_none_is_left_out(self):
        """A flowgraph needs an entry above once it differs from the example, which has a test."""
        current = {without_layout(path) for path in (ROOT / "examples").glob("*.grc")}
        outdated = {path.stem for path in FLOWGRAPHS if without_layout(path) not in current}
        listed = {*OUTPUTS, *WINDOWS, "pocsag_live"}
        self.assertLessEqual(outdated, listed)
        self.assertLessEqual(listed, {path.stem for path in FLOWGRAPHS})

    def test_those_that_print(self):
        for example in released(OUTPUTS):
            self.assertRegex(example.run(), OUTPUTS[example.script.stem])

    def test_those_with_a_window(self):
        for example in released(WINDOWS):
            (error_rate,) = example.run_steps(WINDOWS[example.script.stem])
            # Hard decoding loses nearly half of the words of ber_curves.
            self.assertLess(error_rate, 0.2, example.script.stem)

    def test_the_live_receiver(self):
        rate, frequency, air = 240_000, 439_987_500, scratch_directory(self) / "air.cf32"
        fm(nrz(pocsag_bits(PAGES), rate, 2400, gap=1), rate, 0).astype(np.complex64).tofile(air)
        device = f"file={air},rate={rate},frequency={frequency}"
        for example in released({"pocsag_live"}):
            command = [*example.command, "--driver", "ordept_mock", "--device-arguments", device]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            with subprocess.Popen(command, env=mock_radio_environment(), **pipes) as process:
                watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
                watchdog.start()
                page = next((line for line in process.stdout if "POCSAG" in line), "")
                watchdog.cancel()
                process.kill()
            self.assertRegex(page, re.escape(PAGES[0][2]))
