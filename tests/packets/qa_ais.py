# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive ais on generated traffic, against published sentences and gpsd's decoder."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import gr_unittest
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.ais.deframing import Bursts, messages_in
from scipy import signal

from support.commands import CommandTest
from support.mock_radio import mock_radio_environment
from support.packet_signals import (
    ais_burst,
    ais_message,
    ais_traffic,
    discriminated,
    fm_iq,
    hdlc_bits,
    line_symbols,
    position_reports,
)

RATE, WIDE_RATE = 48000, 240_000
# From "AIVDM/AIVDO protocol decoding", by Eric S. Raymond.
POSITION = "!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C"
VOYAGE = "55P5TL01VIaAL@7WKO@mBplU@<PDhh000000001S;AJ::4A80?4i@E531@0000000000000"
KNOWN = [ais_message(POSITION.split(",")[5]), ais_message(VOYAGE, 2)]


def receive(samples, rate=RATE, **options):
    return list(receivers.receive_ais(receivers.from_array(samples, rate), **options))


def data_in(samples, rate=RATE, **options):
    return [message.data for message in receive(samples, rate, **options)]


def both_channels(on_a, on_b, shift=0):
    a, b = (
        ais_traffic(messages, WIDE_RATE, 20, centre + shift, seed)
        for seed, (messages, centre) in enumerate(((on_a, -25e3), (on_b, 25e3)))
    )
    return np.pad(a + b, WIDE_RATE // 50).astype(np.complex64)


class Receiver(gr_unittest.TestCase):
    def test_every_length_in_slots_that_are_all_taken(self):
        rng = np.random.default_rng(1)
        others = [b"\x28" + rng.bytes(8), *(b"\x20" + rng.bytes(n) for n in (40, 70, 125))]
        sent = [each for other in others for each in (*position_reports(9, other[1]), other)]
        iq = ais_traffic(sent, RATE, 16)
        for samples in (iq, iq.conj(), discriminated(iq, RATE), -1e-5 * discriminated(iq, RATE)):
            self.assertEqual(data_in(samples), sent)

    def test_audio_behind_a_radios_filters_and_at_other_rates(self):
        sent = position_reports(40)
        audio = discriminated(ais_traffic(sent, RATE, 20), RATE)
        for order, hertz, kind in (
            (1, 100, "highpass"),
            (1, 2100, "lowpass"),
            (4, 4500, "lowpass"),
        ):
            filtered = signal.lfilter(*signal.butter(order, hertz, kind, fs=RATE), audio)
            self.assertEqual(data_in(filtered), sent, (hertz, kind))
        self.assertEqual(data_in(signal.resample_poly(audio, 147, 320), 22050), sent)
        self.assertEqual(data_in(audio + 8000), sent)

    def test_weak_signals(self):
        """At 6 dB, even ideal BPSK leaves errors in two fifths of the messages."""
        sent = position_reports(100)
        iq = ais_traffic(sent, RATE, 6)
        for samples, least in ((iq, 85), (discriminated(iq, RATE), 50)):
            found = data_in(samples)
            self.assertLessEqual(set(found), set(sent))
            self.assertGreater(len(found), least)
            self.assertLess(len(data_in(samples, max_false_accept=0)), 0.7 * len(found))

    def test_message_28_is_repaired_only_at_its_own_length(self):
        for length, count in ((21, 1), (20, 0)):
            sent = bytes([28 << 2, *range(1, length)])
            symbols = line_symbols(hdlc_bits([sent], before=4).ljust(256, "1"))
            symbols[100] *= -0.1
            found = messages_in(Bursts(symbols[None], False, np.zeros(1)), bound=0.01)
            self.assertEqual([message.data for message in found], [sent] * count)

    def test_transmitters_and_radios_that_are_off(self):
        sent = position_reports(30)
        for options in ({"centre": 7000}, {"centre": -2500}, {"index_error": 0.3}):
            self.assertEqual(data_in(ais_traffic(sent, RATE, 18, **options)), sent, options)

    def test_strong_bursts_whose_frequency_settles_late(self):
        sent, rng = position_reports(60), np.random.default_rng(1)
        bursts = [ais_burst(message, RATE) for message in sent]
        settling = 4000 * np.exp(-np.arange(2000) / 500)
        iq = np.concatenate(
            [np.pad(fm_iq(1.2 * each + settling[: len(each)], RATE), 200) for each in bursts]
        )
        self.assertEqual(data_in(iq + 0.05 * rng.standard_normal(2 * len(iq)).view(complex)), sent)

    def test_a_flag_at_the_seam_of_two_bursts_leaves_the_message_its_own_time(self):
        symbols = line_symbols("1" * 246 + hdlc_bits(KNOWN[:1], before=1).ljust(266, "1"))
        (message,) = messages_in(Bursts(symbols.reshape(2, 256), False, np.array([0, 9600])))
        self.assertAlmostEqual(message.time, 1, delta=0.002)

    def test_noise_a_tone_silence_nan_and_infinity_give_nothing_and_hide_nothing(self):
        noise = np.random.default_rng(2).standard_normal(20 * RATE).view(complex)
        broken = np.repeat([0, np.nan, np.inf, 1, 3e38], RATE // 2)
        broken = np.append(broken, np.sin(2 * np.pi * 2400 / RATE * np.arange(RATE)))
        iq = ais_traffic(KNOWN, RATE, 20)
        for samples, before in ((iq, noise), (discriminated(iq, RATE), noise.real)):
            self.assertEqual(data_in(np.concatenate([before, broken, samples])), KNOWN)

    def test_messages_that_look_like_a_tone_or_lie_on_one(self):
        sent = [b"\x20" + byte * n for byte in (b"\x55", b"\xaa", b"\0") for n in (20, 125)]
        iq = ais_traffic(sent, RATE, 20)
        for samples in (iq, discriminated(iq, RATE)):
            self.assertEqual(data_in(samples), sent)
        sent = position_reports(20)
        iq = np.pad(ais_traffic(sent, RATE, 25), RATE)
        turns = np.exp(2j * np.pi * 2400 / RATE * np.arange(len(iq)))
        for tone in (turns, turns.real):
            self.assertEqual(data_in(iq + 0.2 * tone), sent)


class Command(CommandTest):
    SENT = (("A", position_reports(5, 1)), ("B", position_reports(5, 2)))
    EXPECTED = tuple((channel, data.hex()) for channel, messages in SENT for data in messages)

    def assert_both_channels(self, lines):
        objects = map(json.loads, lines)
        self.assertCountEqual([(each["channel"], each["data"]) for each in objects], self.EXPECTED)

    def sentences(self):
        audio = discriminated(ais_traffic([*KNOWN, KNOWN[1]], RATE, 20), RATE)
        soundfile.write("air.wav", audio / RATE, RATE)
        return self.succeeds("receive ais air.wav --channel B")

    def test_prints_the_published_sentences(self):
        position, *parts = self.sentences().splitlines()
        self.assertEqual(position, POSITION)
        self.assertEqual(
            [part[:-3] for part in parts],
            [
                f"!AIVDM,2,{number},{sequence},B,{letters}"
                for sequence in (0, 1)
                for number, letters in ((1, VOYAGE[:60] + ",0"), (2, VOYAGE[60:] + ",2"))
            ],
        )

    def test_gpsdecode_reads_them(self):
        if not shutil.which("gpsdecode"):
            self.skipTest("gpsdecode is in the package gpsd-clients")
        output = subprocess.check_output("gpsdecode", input=self.sentences(), text=True)
        position, *voyages = map(json.loads, output.splitlines())
        self.assertEqual(position["mmsi"], 477553000)
        self.assertEqual([voyage["shipname"] for voyage in voyages], ["MT.MITCHELL"] * 2)

    def test_stereo_audio_holds_both_channels(self):
        sides = [discriminated(ais_traffic(messages, RATE, 20), RATE) for _, messages in self.SENT]
        soundfile.write("air.wav", np.transpose(sides) / RATE, RATE)
        self.assert_both_channels(self.succeeds("receive ais air.wav --json").splitlines())

    def test_iq_holds_both_channels_wherever_its_centre_is(self):
        both_channels(self.SENT[0][1], self.SENT[1][1]).tofile("middle.cf32")
        both_channels(self.SENT[0][1], self.SENT[1][1], 25e3).tofile("on-a.sigmf-data")
        header = {"core:datatype": "cf32_le", "core:sample_rate": WIDE_RATE}
        captures = [{"core:sample_start": 0, "core:frequency": 161.975e6}]
        Path("on-a.sigmf-meta").write_text(json.dumps({"global": header, "captures": captures}))
        for arguments in ("middle.cf32 --sample-rate 240k", "on-a.sigmf-meta"):
            self.assert_both_channels(self.succeeds(f"receive ais {arguments} --json").splitlines())

    def test_the_long_range_channels_are_c_and_d(self):
        both_channels(KNOWN[:1], position_reports(1)).tofile("air.sigmf-data")
        header = {"core:datatype": "cf32_le", "core:sample_rate": WIDE_RATE}
        captures = [{"core:sample_start": 0, "core:frequency": 156.8e6}]
        Path("air.sigmf-meta").write_text(json.dumps({"global": header, "captures": captures}))
        Path("air.cf32").symlink_to("air.sigmf-data")
        c, d = ("C", KNOWN[0].hex()), ("D", position_reports(1)[0].hex())
        for arguments, expected in (
            ("air.sigmf-meta", [c, d]),
            ("air.sigmf-meta --frequency 156.8M", [c, d]),
            ("air.sigmf-meta --channel D", [d]),
            ("air.cf32 --sample-rate 240k --offset=-25k --channel C", [c]),
        ):
            found = map(json.loads, self.succeeds(f"receive ais {arguments} --json").splitlines())
            self.assertCountEqual([(each["channel"], each["data"]) for each in found], expected)
        self.refuses("receive ais air.sigmf-meta --frequency 156.8M --channel A", "161.975 MHz")

    def test_a_radio_needs_no_frequency(self):
        environment = mock_radio_environment()
        np.pad(both_channels(self.SENT[0][1], self.SENT[1][1]), WIDE_RATE).tofile("air")
        device = f"driver=ordept_mock,file=air,rate={WIDE_RATE},frequency=162e6"
        process = self.start_command(
            f"receive ais --device {device} --json", stdout=subprocess.PIPE, env=environment
        )
        self.assert_both_channels(process.stdout.readline() for _ in self.EXPECTED)

    def test_mistakes_are_named(self):
        soundfile.write("slow.wav", np.zeros(8000), 8000)
        self.refuses("receive ais slow.wav", "14400")
        self.refuses("receive ais slow.wav --sample-rate 48k --max-false-accept 2", "false_accept")
