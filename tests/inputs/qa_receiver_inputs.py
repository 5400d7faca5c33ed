# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive on IQ files, SigMF, pipes and bad files."""

import json
import struct
import subprocess
import sys
import tarfile
import zlib
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import gr_unittest
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.inputs.sound import open_sound
from gnuradio.ordept.receivers.inputs.streams import ByteStream

from listening import LiveTestCase
from support.examples import PATIENCE_SECONDS
from support.files import scratch_directory
from support.packet_signals import ais_traffic, discriminated, position_reports
from support.radio_signals import (
    PAGES,
    fm,
    noisy,
    nrz,
    pocsag_bits,
    run_receive,
    squitter_iq,
    squitters,
    to_cu8,
)

IQ_RATE = 96_000
CHANNEL = 439_987_500


def pocsag_iq(offset, pages=PAGES, rate=IQ_RATE):
    return fm(nrz(pocsag_bits(pages), rate, 2400), rate, offset)


def rotated(iq, cycles):
    return iq * np.exp(2j * np.pi * cycles * np.arange(len(iq)))


def as_columns(iq):
    return iq.astype(np.complex64).view(np.float32).reshape(-1, 2)


def content(lines):
    return [(page["address"], page["function"], page["text"]) for page in map(json.loads, lines)]


def write_sigmf(stem, data, datatype, rate, centre=CHANNEL, captures=None, extra=None):
    data.tofile(f"{stem}.sigmf-data")
    header = {"core:datatype": datatype, "core:sample_rate": rate, "core:version": "1.0.0"}
    metadata = {
        "global": header | (extra or {}),
        "captures": captures or [{"core:sample_start": 0, "core:frequency": centre}],
        "annotations": [],
    }
    Path(f"{stem}.sigmf-meta").write_text(json.dumps(metadata))


def sdriq(iq, bits, centre=CHANNEL):
    header = struct.pack("<IQQII", IQ_RATE, centre, 1_767_268_800_000, bits, 0)
    numbers = (as_columns(iq) * 2 ** (bits - 2)).astype("<i2" if bits == 16 else "<i4")
    return header + struct.pack("<I", zlib.crc32(header)) + numbers.tobytes()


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

    def test_wav_is_read_as_libsndfile_reads_it(self):
        path, rng = self.directory / "a.wav", np.random.default_rng(1)
        for kind, channels in (("WAV", 1), ("WAVEX", 3), ("RF64", 2)):
            for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ALAW"):
                soundfile.write(path, rng.uniform(-1, 1, (99, channels)), 8000, subtype, None, kind)
                sound = open_sound(ByteStream(str(path)))
                self.assertEqual((sound.sample_rate, sound.channels), (8000, channels))
                np.testing.assert_array_equal(
                    np.concatenate(list(sound.chunks)).ravel(),
                    soundfile.read(path, dtype="float32")[0].ravel(),
                )

    def test_plain_wav_loads_no_heavy_module(self):
        soundfile.write(path := self.directory / "a.wav", np.zeros(9), 8000)
        program = "from gnuradio.ordept.receivers import open_file; import sys\n"
        program += "open_file(sys.argv[1]); print(*sys.modules)"
        loaded = subprocess.check_output([sys.executable, "-c", program, path], text=True).split()
        self.assertFalse({"scipy", "soundfile", "gnuradio.soapy", "gnuradio.audio"} & set(loaded))

    def test_raw_audio_with_two_channels(self):
        sent, path = position_reports(4), self.directory / "a.raw"
        sides = [discriminated(ais_traffic(sent[i::2], 48e3, 30), 48e3) for i in (0, 1)]
        (data := np.stack(sides, 1).astype("<i2")).tofile(path)
        write_sigmf(self.directory / "a", data, "ri16_le", 48e3, extra={"core:num_channels": 2})
        for name, *options in (["a.raw", "--format=s16", "--sample-rate=48k", "--channels=2"], "a"):
            status, lines, _ = run_receive("ais", self.directory / name, *options)
            self.assertEqual((status, sorted(line.split(",")[4] for line in lines)), (0, [*"AABB"]))
        for name, advice in (("ri16", "--channels 2"), ("ci16", "--format ri16 --channels 2")):
            (hint,) = run_receive("pocsag", path, "--format", name, "--sample-rate=48k")[2]
            self.assertIn(f"for stereo audio, give {advice}", hint)
        self.assert_refused("give the format ri16", "ais", path, "--format=ci16", "--channels=2")
        soundfile.write(self.directory / "a.wav", np.zeros(9), 48_000)
        self.assert_refused("is 1, not 2", "ais", self.directory / "a.wav", "--channels=2")

    def test_sdrangel(self):
        iq, path = pocsag_iq(30_000), self.directory / "a.sdriq"
        for name, bits in (("a.sdriq", 16), ("renamed.bin", 24)):
            (self.directory / name).write_bytes(sdriq(iq, bits, CHANNEL - 30_000))
            self.assert_pages(name, "--frequency", CHANNEL)
        for cause, data in [
            ("fails its CRC", b"\1" + sdriq(iq[:9], 16)[1:]),
            ("fails its CRC", sdriq(iq[:9], 16)[:20]),
            ("16 or 24 bits, not 12", sdriq(iq[:9], 12)),
        ]:
            path.write_bytes(data)
            self.assert_refused(cause, "pocsag", path)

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

    def test_recorders_names_tell_format_rate_and_centre(self):
        page = [(8, 3, "Hello")]
        iq = pocsag_iq(30_000, page)
        for name in (
            "gqrx_20240101_120000_439957500_96000_fc.raw",
            "g001_439.9575M_96k.cu8",
            "pager-439957.5kHz-96ksps.complex",
            "SDRSharp_20240101_120000Z_439957500Hz_IQ.wav",
            "baseband_439957500Hz_12-00-00_01-01-2024.wav",
        ):
            path = self.directory / name
            if name.endswith(".wav"):
                soundfile.write(path, as_columns(iq), IQ_RATE)
            else:
                (to_cu8(iq) if name.endswith(".cu8") else iq).tofile(path)
            status, lines, errors = run_receive("pocsag", path, "--json", "--frequency=439.9875MHz")
            self.assertEqual((status, content(lines), errors), (0, page, []), name)

    def test_names_that_are_easily_misread(self):
        for name, meant in {
            "RTL-SDR-20260101_120000-1_09GHz-2_4MSps-1MHz.complex16s": ("ci8 IQ", 2.4e6, 1.09e9),
            "HackRF-13_56MHz-20MSps-20MHz.complex32u": ("cu16 IQ", 20e6, 13.56e6),
            "USRP-20260101_120000-433_92MHz-250KSps.complex": ("cf32 IQ", 250e3, 433.92e6),
            "take-1_433MHz_250ksps.cu8": ("cu8 IQ", 250e3, 433e6),
            "2026-01-01_12-00-00_96000SPS_144770000Hz.s16": ("ci16 IQ", 96e3, 144.77e6),
            "2026-01-01_12-00-00_96000SPS_144770000Hz.wav": ("IQ", 96e3, 144.77e6),
            "SDRuno_20260101_120000Z_144800kHz.wav": ("IQ", 96e3, 144.8e6),
            "SDRuno_20260101_120000_144800000Hz.wav": ("audio", 96e3, None),
            "SDRSharp_20240101_120000Z_439987500Hz_AF.wav": ("audio", 96e3, None),
            "audio_439987500Hz_1.wav": ("audio", 96e3, None),
        }.items():
            (path := self.directory / name).touch()
            if name.endswith(".wav"):
                soundfile.write(path, np.zeros((9, 2)), 96_000)
            source = receivers.open_file(path)
            kind = source.description.split(" sampled")[0]
            self.assertEqual((kind, source.sample_rate, source.centre), meant, name)
            self.assertIn("--format", source.advice, name)
        (self.directory / "first_100k.bin").touch()
        source = receivers.open_file(self.directory / "first_100k.bin", usual_iq=("cu8", 2e6))
        self.assertEqual(source.sample_rate, 2e6)

    def test_spellings_of_formats(self):
        (path := self.directory / "a").touch()
        for meant, spellings in {
            "cu8 IQ": "cu8 UC8 u8 complex16u",
            "ci8 IQ": "cs8 sc8 int8 .ci8",
            "ci16 IQ": "cs16 SC16 sc16q11 ci16_le",
            "cf32 IQ": "fc32 cfile complex64 gr_complex",
            "ri16 audio": "s16 s16le S16_LE int16 ri16",
            "ri16_be audio": "s16be ri16_be",
            "rf32 audio": "f32 f32le float float32",
        }.items():
            for name in spellings.split():
                source = receivers.open_file(path, sample_format=name, sample_rate=48e3)
                self.assertEqual(source.description, f"{meant} sampled at 48 kHz", name)
        self.assertTrue(receivers.open_file(path, sample_format="s16", usual_iq=("cu8", 2e6)).is_iq)

    def test_ppm_moves_the_channel(self):
        # A clock that is 60 ppm fast tunes 26.4 kHz too high.
        iq = pocsag_iq(-26_400, PAGES[-1:])
        write_sigmf(self.directory / "a", iq, "cf32_le", IQ_RATE)
        iq.tofile(self.directory / "a_96k.cf32")
        for name, *options in (["a"], ["a_96k.cf32", "--frequency", CHANNEL]):
            _, (line,), _ = run_receive(
                "pocsag", self.directory / name, "--json", "--ppm=60", *options
            )
            self.assertAlmostEqual(json.loads(line)["offset"], 0, delta=100)
        self.assert_refused("ppm needs", "pocsag", self.directory / "a_96k.cf32", "--ppm=60")

    def test_wav_sizes_are_not_trusted(self):
        path = self.directory / "a.wav"
        soundfile.write(path, nrz(pocsag_bits(PAGES), 8000, 2400) / 2, 8000)
        whole = path.read_bytes()
        for size in (0, 1000, len(whole) + 1000):
            path.write_bytes(whole[:40] + struct.pack("<I", size) + whole[44:])
            status, lines, (warning,) = run_receive("pocsag", path, "--json")
            self.assertEqual((status, content(lines)), (0, PAGES))
            self.assertIn(f"claims {size} bytes", warning)
        path.write_bytes(whole + b"LIST" + struct.pack("<I", 4001) + bytes(4002))
        self.assert_pages("a.wav")
        path.write_bytes(whole[:30])
        self.assert_refused("header is incomplete", "pocsag", path)

    def test_wav_size_that_wrapped_at_4_gb(self):
        path = self.directory / "a.wav"
        soundfile.write(path, np.zeros(500), 8000)
        with path.open("r+b") as file:  # A sparse file, with a last chunk that holds no samples
            file.seek(44 + 1000 + (1 << 32))
            file.write(b"LIST" + struct.pack("<I", 1000) + bytes(1000))
        with self.assertWarnsRegex(UserWarning, f"reading the {1000 + (1 << 32)} that"):
            receivers.open_file(path)

    def test_adsb_from_awkward_sigmf(self):
        here, sent = self.directory, squitters(9)
        parts = [squitter_iq(sent[i : i + 3], 8e6) for i in (0, 3, 6)]
        write_sigmf(here / "beside", to_cu8(rotated(parts[0], 1 / 4)), "cu8", 8e6, 1088e6)
        self.assertEqual(run_receive("adsb", here / "beside"), (0, sent[:3], []))

        # Retuned between captures, each behind an odd number of bytes.
        captures, pieces, start = [], [], 0
        for iq, centre in zip(parts, (1090e6, 1087e6, 1092e6), strict=True):
            pieces += [np.ones(7, np.uint8), to_cu8(rotated(iq, (1090e6 - centre) / 8e6))]
            capture = {"sample_start": start, "header_bytes": 7, "frequency": centre}
            captures.append({f"core:{key}": value for key, value in capture.items()})
            start += len(iq)
        data, extra = np.concatenate([*pieces, pieces[0]]), {"core:trailing_bytes": 7}
        write_sigmf(here / "captures", data, "cu8", 8e6, captures=captures, extra=extra)
        self.assertEqual(run_receive("adsb", here / "captures"), (0, sent, []))

        write_sigmf(here / "float", parts[1].astype(np.complex64), "cf32_le", 8e6, 1090e6)
        write_sigmf(here / "slow", to_cu8(squitter_iq(sent[6:], 4e6)), "cu8", 4e6, 1090e6)
        with tarfile.open(here / "all.sigmf", "w") as archive:
            for name in ("beside", "float", "slow"):
                for suffix in (".sigmf-meta", ".sigmf-data"):
                    archive.add(here / (name + suffix), f"{name}/{name}{suffix}")
        self.assertEqual(run_receive("adsb", here / "all.sigmf"), (0, sent, []))

    def test_nothing_received_says_what_was_assumed(self):
        to_cu8(squitter_iq(squitters(5), 2.4e6)).tofile(self.directory / "a.bin")
        status, lines, (hint,) = run_receive("adsb", self.directory / "a.bin")
        self.assertEqual((status, lines), (0, []))
        self.assertRegex(
            hint, r"cu8 IQ sampled at 2 MHz \(format and rate assumed\).*--sample-rate"
        )
        soundfile.write(self.directory / "a.wav", np.zeros((24_000, 2)), 48_000)
        (hint,) = run_receive("pocsag", self.directory / "a.wav")[2]
        self.assertRegex(hint, r"in 0\.50 s of audio sampled at 48 kHz.*--format iq-wav")

    def test_damaged_file_gives_its_first_pages_and_an_error(self):
        path = self.directory / "a.flac"
        audio = noisy(nrz(pocsag_bits(PAGES), 8000, 2400), 0.1) / 2
        soundfile.write(path, np.tile(audio, 4), 8000)
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
        status, lines, errors = run_receive("pocsag", path, "--json")
        self.assertEqual((status, content(lines)[:4], len(errors)), (1, PAGES, 1))
        self.assertRegex(errors[0], "damaged after [1-9]")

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


class qa_pipe(LiveTestCase):
    def test_pages_come_while_the_pipe_is_idle_and_ctrl_c_ends_it(self):
        audio = (nrz(pocsag_bits(PAGES), 8000, gap=0.1) * 9000).astype("<i2")
        command = ["gr_ordept", "receive", "pocsag", "-", "--format=ri16", "--sample-rate=8k"]
        lines = self.listen([*command, "--json"], PAGES[-1][2], stdin=audio.tobytes())
        self.assertEqual(content(lines), PAGES)

    def test_sound_file_on_standard_input(self):
        path = scratch_directory(self) / "a.wav"
        soundfile.write(path, nrz(pocsag_bits(PAGES), 8000) / 2, 8000)
        command = ["gr_ordept", "receive", "pocsag", "-", "--json"]
        output = subprocess.check_output(command, input=path.read_bytes(), timeout=PATIENCE_SECONDS)
        self.assertEqual(content(output.splitlines()), PAGES)

    def test_iq_in_a_sound_file_on_standard_input(self):
        path, sent = scratch_directory(self) / "a.wav", squitters(5)
        soundfile.write(path, as_columns(squitter_iq(sent, 4e6)), 4_000_000, "PCM_24")
        command = ["gr_ordept", "receive", "adsb", "-"]
        output = subprocess.check_output(command, input=path.read_bytes(), timeout=PATIENCE_SECONDS)
        self.assertEqual(output.decode().split(), sent)
