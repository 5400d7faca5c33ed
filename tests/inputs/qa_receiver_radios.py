# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers on a mock radio, which imitates the quirks of real ones."""

import json
import socket
import subprocess
import sys

import numpy as np

from listening import LiveTestCase
from support.examples import PATIENCE_SECONDS, checks_example
from support.files import scratch_directory
from support.mock_radio import mock_radio_environment
from support.packet_signals import ais_message, ais_traffic
from support.radio_signals import fm, noisy, nrz, pocsag_bits, squitter_iq, squitters

CHANNEL = 439_987_500
SHORT_PAGE = (8, 3, "Hello")
# SoapySDR reads its environment once, so this needs a process of its own.
EACH_RADIO = """
import contextlib, json, sys
from gnuradio.ordept import receivers
for model, gains in {
    "rtlsdr": [None, 45], "hackrf": [None], "airspy": [None, 40], "sdrplay": [None, 45],
    "plutosdr": [None, 70],
}.items():
    for gain in gains:
        # With the same arguments, SoapySDR would give the last radio again.
        device = f"ordept_mock,{sys.argv[1]},like={model},ppm=-40.6,serial={gain}"
        source = receivers.open_device(device, float(sys.argv[2]), gain=gain, ppm=-40.6)
        print(model, gain, file=sys.stderr)
        with contextlib.closing(receivers.receive_pocsag(source)) as pages:
            page = next(pages)
        print(json.dumps([model, page.text, page.offset]), flush=True)
"""
SWITCHES = """
import itertools, sys
from gnuradio.ordept import receivers
serials = itertools.count()
def device(model):
    return f"ordept_mock,{sys.argv[1]},like={model},serial={next(serials)}"
for model, key in {
    "rtlsdr": "biastee", "hackrf": "bias_tx", "airspy": "biastee", "sdrplay": "biasT_ctrl"
}.items():
    for arguments, options, is_on in [
        ("", {"bias_tee": True}, True), (",left_on=1", {"bias_tee": False}, False),
        (",left_on=1", {}, True), ("", {}, False), (f",{key}=true", {}, True)
    ]:
        radio = receivers.open_device(device(model) + arguments, 144e6, **options).block
        assert radio.read_setting(key) is is_on, (model, arguments)
radio = receivers.radio_source(device("sdrplay"), 144e6, 48e3, antenna="hi-z", bias_tee=True)._radio
assert (radio.get_antenna(0), radio.read_setting("biasT_ctrl")) == ("Hi-Z", True)
"""


class qa_mock_radio(LiveTestCase):
    RATE = 240_000
    # Two pages a batch.
    PAGES = tuple((8 * (100 + i) + 4 * (i % 2), 3, f"Page number {i:02}") for i in range(8))

    @classmethod
    def setUpClass(cls):
        cls.environment = mock_radio_environment()

    def on_air(self, iq, rate, frequency):
        path = scratch_directory(self) / "air.cf32"
        iq.astype(np.complex64).tofile(path)
        return f"file={path},rate={rate},frequency={frequency}"

    def pager_on_air(self):
        """2.5 kHz off tune, with 23 ms lost in the second batch."""
        iq = fm(nrz(pocsag_bits(self.PAGES), self.RATE, 2400), self.RATE, 2500)
        iq = np.append(iq, noisy(np.zeros(self.RATE, complex), 0.05))
        drop_at = int((0.1 + (576 + 544 + 150) / 2400) * self.RATE)
        return f"{self.on_air(iq, self.RATE, CHANNEL)},drop_at={drop_at},drop_count=5555"

    def assert_one_batch_lost(self, found, pages):
        self.assertEqual([p for p in found if p not in pages[2:4]], [*pages[:2], *pages[4:]])
        self.assertNotIn(pages[2], found)

    def test_pocsag_regains_sync_by_the_next_batch(self):
        device = f"driver=ordept_mock,{self.pager_on_air()}"
        command = ["gr_ordept", "receive", "pocsag", "--device", device, "--frequency", CHANNEL]
        command += ["--json", "--offset", "50k", "--gain", "20"]
        lines = self.listen(command, self.PAGES[-1][2], environment=self.environment)
        found = [(p["address"], p["function"], p["text"]) for p in map(json.loads, lines)]
        self.assert_one_batch_lost(found, self.PAGES)

    def finish(self, command):
        options = {"capture_output": True, "text": True, "timeout": PATIENCE_SECONDS}
        return subprocess.run(list(map(str, command)), env=self.environment, **options)

    def short_page_on_air(self):
        iq = fm(nrz(pocsag_bits([SHORT_PAGE], preamble=64), self.RATE, 2400, 0.02), self.RATE, 0)
        return self.on_air(iq, self.RATE, CHANNEL)

    @checks_example("pocsag_live")
    def test_live_example_on_an_awkward_radio_that_stops(self, example):
        command = [*example.command, "--driver", "ordept_mock", "--ppm", "50"]
        command += ["--device-arguments", f"{self.short_page_on_air()},like=hackrf,ppm=50"]
        done = self.finish(command)
        self.assertEqual(done.returncode, 1)
        self.assertIn("address 8 function 3 alpha: Hello", done.stdout)
        self.assertIn("has sent no samples", done.stdout + done.stderr)

    @checks_example("ais_live")
    def test_ais_example_hears_both_channels(self, example):
        payload = "177KQJ5000G?tO`K>RA1wUbN0TKH"
        bursts = [ais_traffic([ais_message(payload)], 240_000, 25, f) for f in (-25e3, 25e3)]
        iq = np.concatenate([np.pad(burst, 240_000) for burst in bursts])
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        device = f"ordept_mock,{self.on_air(iq / 2, 240e3, 162e6)}"
        command = [*example.command, "--device", device, "--address", port]
        lines = self.listen(command, f",B,{payload}", environment=mock_radio_environment())
        sentences = [line[:-3] for line in lines if line.startswith("!")]
        self.assertEqual(sentences, [f"!AIVDM,1,1,,{channel},{payload},0" for channel in "AB"])

    def test_each_radio_works_with_the_defaults_and_with_a_high_gain(self):
        report = self.finish([sys.executable, "-c", EACH_RADIO, self.short_page_on_air(), CHANNEL])
        self.assertEqual(report.returncode, 0, report.stderr)
        runs = [json.loads(line) for line in report.stdout.splitlines() if line.startswith("[")]
        self.assertEqual(len(runs), 9)
        for model, text, offset in runs:
            self.assertEqual(text, SHORT_PAGE[2], model)
            self.assertAlmostEqual(offset, 0, delta=100, msg=model)

    def test_antenna_and_bias_tee(self):
        report = self.finish([sys.executable, "-c", SWITCHES, self.on_air(np.zeros(1), 2e6, 144e6)])
        self.assertEqual(report.returncode, 0, report.stderr)

    def test_a_radio_that_stops_gives_its_pages_and_an_error(self):
        device = f"ordept_mock,{self.short_page_on_air()},like=rtlsdr"
        done = self.finish(
            ["gr_ordept", "receive", "pocsag", "--device", device, "--frequency", CHANNEL]
        )
        self.assertEqual((done.returncode, done.stdout.split(": ")[1]), (1, "Hello\n"))
        self.assertIn("has sent no samples for 5 s", done.stderr)

    def test_adsb(self):
        sent = squitters(10)
        air = self.on_air(noisy(squitter_iq(sent, 8e6), 0.01), 8e6, 1090e6)
        command = ["gr_ordept", "receive", "adsb", "--device", f"ordept_mock,{air},like=hackrf"]
        self.assertEqual(self.listen(command, sent[-2], environment=self.environment), sent[:-1])

    def test_what_a_radio_cannot_do_gets_one_line(self):
        device = f"ordept_mock,{self.on_air(np.zeros(1), 2e6, 1090e6)},like=rtlsdr"
        for cause, *options in [
            ("sample rate", "--device", device, "--sample-rate", "4M"),
            ("gain must be from 0 to 49.6 dB", "--device", device, "--gain", "50"),
            ("tunes from 23.999 MHz to 1764.001 MHz", "--device", device, "--frequency", "1090"),
            ("no antenna 'B'; it has 'RX'", "--device", device, "--antenna", "B"),
            ("offers no bias tee", "--device", device.replace("rtlsdr", "plutosdr"), "--bias-tee"),
            ("install soapysdr0.8-module-rtlsdr", "--device", "rtlsdr"),
        ]:
            done = self.finish(["gr_ordept", "receive", "adsb", *options])
            self.assertEqual((done.returncode, done.stderr.count("\n")), (1, 1), done.stderr)
            self.assertIn(cause, done.stderr)
