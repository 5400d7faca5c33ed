# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive on IQ files, SigMF, pipes, bad files and a mock radio."""

import json
import os
import signal
import subprocess
import tarfile
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import gr_unittest

from radio_signals import (
    PAGES,
    ROOT,
    compile_example,
    fm,
    noisy,
    nrz,
    pocsag_bits,
    run_receive,
    scratch_directory,
    squitter_iq,
    squitters,
    to_cu8,
)

IQ_RATE = 96_000
CHANNEL = 439_987_500
PATIENCE_SECONDS = 120


def pocsag_iq(offset, pages=PAGES, rate=IQ_RATE):
    return fm(nrz(pocsag_bits(pages), rate, 2400), rate, offset)


def content(lines):
    return [(page["address"], page["function"], page["text"]) for page in map(json.loads, lines)]


def write_sigmf(stem, data, datatype, rate, centre=CHANNEL):
    data.tofile(f"{stem}.sigmf-data")
    metadata = {
        "global": {"core:datatype": datatype, "core:sample_rate": rate, "core:version": "1.0.0"},
        "captures": [{"core:sample_start": 0, "core:frequency": centre}],
        "annotations": [],
    }
    Path(f"{stem}.sigmf-meta").write_text(json.dumps(metadata))


class qa_files(gr_unittest.TestCase):
    def setUp(self):
        self.directory = scratch_directory(self)

    def assert_pages(self, name, *options):
        status, lines, errors = run_receive("pocsag", self.directory / name, "--json", *options)
        self.assertEqual((status, content(lines), errors), (0, PAGES, []))

    def assert_refused(self, cause, *arguments):
        status, lines, errors = run_receive(*arguments)
        self.assertEqual((status, lines, len(errors)), (1, [], 1), errors)
        self.assertIn(cause, errors[0])

    def test_sound_formats(self):
        audio = nrz(pocsag_bits(PAGES), 8000, 2400) / 2
        for name, subtype in [("a.wav", "PCM_U8"), ("b.wav", "FLOAT"), ("c.flac", "PCM_24")]:
            soundfile.write(self.directory / name, np.stack([0 * audio, audio], 1), 8000, subtype)
            self.assert_pages(name)

    def test_raw_iq(self):
        iq = pocsag_iq(offset=-3000)
        iq.tofile(self.directory / "a.cfile")
        to_cu8(iq).tofile(self.directory / "a.cu8")
        (iq.view(np.float32) * 9000).astype("<i2").tofile(self.directory / "a.raw")
        soundfile.write(self.directory / "a.wav", iq.view(np.float32).reshape(-1, 2), IQ_RATE)
        self.assert_pages("a.cfile", "--sample-rate", "96k")
        self.assert_pages("a.cu8", "--sample-rate", IQ_RATE)
        self.assert_pages("a.raw", "--sample-rate", "96e3", "--format", "cs16")
        self.assert_pages("a.wav", "--format", "iq-wav")

    def test_sigmf_with_the_signal_off_centre(self):
        data = (pocsag_iq(offset=26_000).view(np.float32) * 9000).astype(">i2")
        write_sigmf(self.directory / "a", data, "ci16_be", IQ_RATE, CHANNEL - 25_000)
        with tarfile.open(self.directory / "b.sigmf", "w") as archive:
            for name in ("a.sigmf-data", "a.sigmf-meta"):
                archive.add(self.directory / name, f"a/{name}")
        for name in ("a.sigmf-meta", "a.sigmf-data", "a", "b.sigmf"):
            self.assert_pages(name, "--frequency", "439.9875M")
        self.assert_pages("a", "--offset", "25k")

    def test_adsb_from_sigmf_and_with_a_byte_left_over(self):
        sent = squitters(5)
        data = to_cu8(squitter_iq(sent, 4e6))
        write_sigmf(self.directory / "a", data, "cu8", 4e6, 1090e6)
        self.assertEqual(run_receive("adsb", self.directory / "a.sigmf-meta"), (0, sent, []))
        data[:-1].tofile(self.directory / "odd.bin")
        status, lines, errors = run_receive("adsb", self.directory / "odd.bin", "--sample-rate=4M")
        self.assertEqual((status, lines), (0, sent))
        self.assertIn("after the last sample", errors[0])

    def test_damaged_file_gives_its_first_pages_and_an_error(self):
        path = self.directory / "a.flac"
        audio = noisy(nrz(pocsag_bits(PAGES), 8000, 2400), 0.1) / 2
        soundfile.write(path, np.tile(audio, 4), 8000)
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
        status, lines, errors = run_receive("pocsag", path, "--json")
        self.assertEqual((status, content(lines)[:4], len(errors)), (1, PAGES, 1))
        self.assertIn("damaged", errors[0])

    def test_bad_input_gets_one_line(self):
        here = self.directory
        (here / "text.wav").write_text("This is no sound.")
        (here / "a.cu8").write_bytes(bytes(100))
        (here / "list.sigmf-meta").write_text("[1]")
        (here / "cut.sigmf-meta").write_text('{"global": {')
        write_sigmf(here / "type", np.zeros(4), "cq9", IQ_RATE)
        write_sigmf(here / "rate", np.zeros(4), "cu8", "fast")
        write_sigmf(here / "good", np.zeros(4), "cu8", IQ_RATE)
        for receiver in ("pocsag", "adsb"):
            self.assert_refused("No such file", receiver, here / "absent.wav")
            self.assert_refused("directory", receiver, here)
        for cause, name, *options in [
            ("cannot read it as a sound file", "text.wav"),
            ("need a sample rate", "a.cu8"),
            ("sample rate must be", "a.cu8", "--sample-rate", "0"),
            ("unknown sample format", "a.cu8", "--sample-rate", "96k", "--format", "mp3"),
            ("only SigMF", "a.cu8", "--frequency", "1M"),
            ("not SigMF", "list.sigmf-meta"),
            ("not SigMF", "cut.sigmf-meta"),
            ("cq9", "type.sigmf-meta"),
            ("core:sample_rate", "rate.sigmf-meta"),
            ("outside", "good.sigmf-meta", "--frequency", "440.1M"),
            ("min_confidence", "good.sigmf-meta", "--min-confidence", "2"),
        ]:
            self.assert_refused(cause, "pocsag", here / name, *options)
        self.assert_refused("--frequency", "pocsag", "--device", "ordept_mock")


class LiveTestCase(gr_unittest.TestCase):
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


class qa_pipe(LiveTestCase):
    def test_pages_come_while_the_pipe_is_open_and_ctrl_c_ends_it(self):
        audio = (nrz(pocsag_bits(PAGES), 8000, gap=1.5) * 9000).astype("<i2")
        command = ["gr_ordept", "receive", "pocsag", "-", "--format=ri16", "--sample-rate=8k"]
        lines = self.listen([*command, "--json"], PAGES[-1][2], stdin=audio.tobytes())
        self.assertEqual(content(lines), PAGES)

    def test_sound_file_on_standard_input(self):
        path = scratch_directory(self) / "a.wav"
        soundfile.write(path, nrz(pocsag_bits(PAGES), 8000) / 2, 8000)
        command = ["gr_ordept", "receive", "pocsag", "-", "--json"]
        output = subprocess.check_output(command, input=path.read_bytes(), timeout=PATIENCE_SECONDS)
        self.assertEqual(content(output.splitlines()), PAGES)


class qa_mock_radio(LiveTestCase):
    RATE = 240_000
    # Two pages a batch.
    PAGES = tuple((8 * (100 + i) + 4 * (i % 2), 3, f"Page number {i:02}") for i in range(8))

    @classmethod
    def setUpClass(cls):
        if subprocess.run(["pkg-config", "--exists", "SoapySDR"]).returncode:
            raise unittest.SkipTest("the mock driver needs SoapySDR's headers (libsoapysdr-dev)")
        cls.directory = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "SoapySDR"], text=True)
        source, module = ROOT / "tests/mock_soapy/driver.cc", cls.directory / "mock.so"
        subprocess.run(
            ["c++", "-shared", "-fPIC", source, "-o", module, *flags.split()], check=True
        )
        # The root hides any installed driver.
        paths = {"SOAPY_SDR_PLUGIN_PATH": str(cls.directory), "SOAPY_SDR_ROOT": str(cls.directory)}
        cls.environment = os.environ | paths

    def on_air(self, iq, rate, frequency):
        path = scratch_directory(self) / "air.cf32"
        iq.astype(np.complex64).tofile(path)
        return f"file={path},rate={rate},frequency={frequency}"

    def pager_on_air(self):
        """2.5 kHz off tune, with 23 ms lost in the second batch."""
        iq = pocsag_iq(2500, self.PAGES, self.RATE)
        iq = np.append(iq, noisy(np.zeros(self.RATE, complex), 0.05))
        drop_at = int((0.1 + (576 + 544 + 150) / 2400) * self.RATE)
        return f"{self.on_air(iq, self.RATE, CHANNEL)},drop_at={drop_at},drop_count=5555"

    def assert_one_batch_lost(self, found, pages):
        self.assertEqual([p for p in found if p not in pages[2:4]], [*pages[:2], *pages[4:]])
        self.assertNotIn(pages[2], found)

    def test_pocsag_regains_sync_by_the_next_batch(self):
        device = f"driver=ordept_mock,{self.pager_on_air()}"
        command = ["gr_ordept", "receive", "pocsag", "--device", device, "--frequency", CHANNEL]
        for options in ([], ["--offset", "50k", "--gain", "20"]):
            lines = self.listen(
                [*command, "--json", *options], self.PAGES[-1][2], environment=self.environment
            )
            self.assert_one_batch_lost(content(lines), self.PAGES)

    def test_live_example(self):
        command = [*compile_example(self, "pocsag_live"), "--driver", "ordept_mock"]
        command += ["--device-arguments", self.pager_on_air(), "--frequency", CHANNEL]
        lines = self.listen(command, self.PAGES[-1][2], environment=self.environment)
        texts = [line.split(": ")[1] for line in lines if "POCSAG" in line]
        self.assert_one_batch_lost(texts, [text for *_, text in self.PAGES])

    def test_adsb(self):
        sent = squitters(10)
        air = self.on_air(noisy(squitter_iq(sent, 2.4e6), 0.01), 2.4e6, 1090e6)
        command = ["gr_ordept", "receive", "adsb", "--device", f"ordept_mock,{air}"]
        self.assertEqual(self.listen(command, sent[-1], environment=self.environment), sent)

    def test_unsupported_sample_rate_gets_one_line(self):
        device = f"ordept_mock,{self.on_air(np.zeros(1), 2e6, 1090e6)}"
        command = ["gr_ordept", "receive", "adsb", "--device", device, "--sample-rate", "3M"]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr.count("\n")), (1, 1))
        self.assertIn("sample rate", done.stderr)
