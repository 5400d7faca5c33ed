# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive ax25 on generated signals, and packets in satellite recordings."""

import json
import os
import pty
import subprocess
import zlib
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import gr_unittest, ordept
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers import Ax25Frame

from support.commands import PATIENCE_SECONDS, CommandTest
from support.files import recording
from support.flowgraphs import payload
from support.packet_signals import (
    afsk,
    ax25_frame,
    fm_iq,
    gaussian_fsk,
    hdlc_bits,
    line_symbols,
    pdus_from,
    random_frames,
)

RATE = 48000
HELLO = ax25_frame("N0CALL-7", "APRS", b"hello", via=["WIDE1-1*", "WIDE2*", "WIDE3-3"])
HELLO_LINE = "N0CALL-7>APRS,WIDE1-1,WIDE2*,WIDE3-3:hello"


def audio_of(frames, baud, rate=RATE):
    symbols = line_symbols(hdlc_bits(frames, before=10), g3ruh=baud > 1200)
    return (gaussian_fsk if baud > 1200 else afsk)(symbols, rate, baud) / 2


def receive(samples, rate=RATE, **options):
    return list(receivers.receive_ax25(receivers.from_array(samples, rate), **options))


class MonitorLines(gr_unittest.TestCase):
    def test_kinds_of_frame(self):
        for control, information, text in [
            (b"\x03\xf0", "grüße\\".encode(), "grüße\\"),
            (b"\x03\xf0", b"a\r\x1b[2J\x7f", "a<0x0d><0x1b>[2J<0x7f>"),
            (b"\x03\xf0", "\x9b\u202e".encode(), "<0xc2><0x9b><0xe2><0x80><0xae>"),
            (b"\x03\xf0", b"\xff\xc3\xbc\xc3", "<0xff>ü<0xc3>"),
            (b"\x3f", b"", "(SABM P/F)"),
            (b"\xa1", b"", "(RR R5)"),
            (b"\x46\xf0", b"data", "(I S3 R2)data"),
        ]:
            frame = Ax25Frame(ax25_frame("A1A", "B2B-15", information, control=control))
            self.assertEqual(str(frame), f"A1A>B2B-15:{text}")

    def test_no_bytes_give_a_control_character(self):
        rng = np.random.default_rng(1)
        for _ in range(2000):
            addresses = rng.integers(0, 128, 7 * rng.integers(4), np.uint8) << 1
            addresses[-1:] |= 1
            frame = Ax25Frame(addresses.tobytes() + rng.bytes(rng.integers(20)))
            self.assertTrue(str(frame).isprintable() and frame.to_json().isprintable(), frame.data)


class Receiver(gr_unittest.TestCase):
    def test_all_rates_at_once_with_each_frame_once_and_in_order(self):
        sent = [HELLO, HELLO, *random_frames(2, 400), bytes(range(1, 30))]
        bauds = (9600, 1200, 4800)
        heard = receive(np.concatenate([audio_of(sent, baud) for baud in bauds]))
        expected = [(baud, frame) for baud in bauds for frame in sent]
        self.assertEqual([(frame.baud, frame.data) for frame in heard], expected)
        self.assertAlmostEqual(heard[0].time, 80 / 9600, delta=2e-4)

    def test_both_channels_of_stereo(self):
        left, right = (np.resize(audio_of([HELLO, f], 9600), 3600) for f in random_frames(2, 20))
        heard = receive(np.stack([left, right], axis=1), baud_rates=[9600])
        self.assertCountEqual([frame.data for frame in heard], [HELLO, *random_frames(2, 20)])

    def test_iq_that_is_off_tune(self):
        rate, rng = 96000, np.random.default_rng(2)
        for baud, error in ((1200, -7000), (9600, 4000)):
            iq = fm_iq(6000 * audio_of([HELLO] * 3, baud, rate) + error, rate)
            iq = np.pad(iq, 9000) + 0.3 * rng.standard_normal(2 * len(iq) + 36000).view(complex)
            self.assertEqual([frame.data for frame in receive(iq, rate)], [HELLO] * 3, baud)

    def test_generated_audio_holds_its_monitor_lines(self):
        for baud in (1200, 4800, 9600):
            heard = receive(receivers.ax25_audio([HELLO_LINE, HELLO], 44100, baud), 44100)
            self.assertEqual([str(frame) for frame in heard], [HELLO_LINE] * 2)
        self.assertRaisesRegex(ValueError, "no callsign", receivers.ax25_audio, ["hello"], RATE)


class Command(CommandTest):
    FRAMES = (HELLO, ax25_frame("N0CALL", "CQ", b"\xc0\xdb\x1b"))
    KISS = b"\xc0\0" + HELLO + b"\xc0\xc0\0" + FRAMES[1][:-3] + b"\xdb\xdc\xdb\xdd\x1b\xc0"

    def setUp(self):
        super().setUp()
        soundfile.write("air.wav", audio_of(self.FRAMES, 9600), RATE)

    def test_lines_json_and_kiss(self):
        lines = [HELLO_LINE, "N0CALL>CQ:<0xc0><0xdb><0x1b>"]
        self.assertEqual(self.succeeds("receive ax25 air.wav --kiss k").splitlines(), lines)
        self.assertEqual(Path("k").read_bytes(), self.KISS)
        objects = self.succeeds("receive ax25 air.wav --baud 9600 --json").splitlines()
        self.assertEqual([bytes.fromhex(json.loads(o)["data"]) for o in objects], [*self.FRAMES])
        self.assertEqual(json.loads(objects[0])["source"], "N0CALL-7")
        self.assertIn("nothing received", self.succeeds("receive ax25 air.wav --baud 1200"))

    def test_kiss_goes_to_a_pipe_and_never_to_a_terminal(self):
        piped = self.start_command("receive ax25 air.wav --kiss -", stdout=subprocess.PIPE)
        self.assertEqual(piped.communicate(timeout=PATIENCE_SECONDS)[0], self.KISS)
        for descriptor in (terminal := pty.openpty()):
            self.addCleanup(os.close, descriptor)
        self.refuses(f"receive ax25 air.wav --kiss {os.ttyname(terminal[1])}", "terminal")

    def test_mistakes_are_named_and_leave_the_files_alone(self):
        Path("k").write_bytes(b"earlier frames")
        soundfile.write("slow.wav", np.zeros(8000), 8000)
        self.refuses("receive ax25 air.wav --kiss ./air.wav", "overwrite the recording")
        self.refuses("receive ax25 absent.wav --kiss k", "absent.wav")
        self.refuses("receive ax25 slow.wav --baud 9600 --kiss k", "14400")
        self.refuses("receive ax25 air.wav --max-false-accept 2 --kiss k", "max_false_accept")

    def test_a_pipe_that_falls_silent_gives_its_frames_at_once(self):
        process = self.start_command(
            "receive ax25 - --format rf32 --sample-rate 48k",
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        for _ in range(2):
            process.stdin.write(audio_of([HELLO], 1200).astype("<f4").tobytes())
            process.stdin.flush()
            self.assertEqual(process.stdout.readline().decode(), HELLO_LINE + "\n")
        self.assertEqual(process.communicate(timeout=PATIENCE_SECONDS)[0], b"")


def noisy_copies(name, sigma, count):
    samples = np.pad(soundfile.read(recording(f"packets/{name}"), dtype="int16")[0], (0, RATE // 4))
    return np.random.default_rng(4).normal(np.tile(samples, count), sigma) / 4


class Recordings(gr_unittest.TestCase):
    def test_all_frames_when_clean_and_most_in_noise(self):
        right = 0
        # With the CRC-32 of each frame that the recording is known to hold.
        for name, baud, sigma, known in [
            ("az02.wav", 9600, 1300, [0xE75735AA]),
            ("irazu.wav", 9600, 14000, [0x283DB55D]),
            ("tigrisat.wav", 9600, 370, [0x5CE70289, 0x0358E03F, 0x187AA400, 0xC58DF44C]),
            ("us04.wav", 9600, 1600, [0x5210615A, 0x925BB81B]),
            ("swiatowid-ax25.wav", 1200, 14000, [0x177FD17D, 0x71D82934]),
        ]:
            clean = receivers.receive_ax25(receivers.open_file(recording(f"packets/{name}")))
            self.assertCountEqual([zlib.crc32(frame.data) for frame in clean], known)
            heard = receive(noisy_copies(name, sigma, 4), baud_rates=[baud])
            self.assertLessEqual({zlib.crc32(frame.data) for frame in heard}, set(known))
            right += len(heard)
        # Of 40. Direwolf 1.6 gets about 10.
        self.assertGreaterEqual(right, 35)

    def test_a_cc11xx_link(self):
        for sigma, copies, least in ((0, 1, 4), (1200, 5, 12)):
            framer = ordept.packet_framer(
                bytes.fromhex("352e352e"), length_field=range(8), length_add=3, whitening="pn9"
            )
            repair = ordept.crc_repair(*ordept.crc_parameters("CRC-16/CMS"), max_false_accept=0.01)
            audio = noisy_copies("reaktor_hello_world.wav", sigma, copies)
            pdus = pdus_from(audio, receivers.fsk_demod(RATE), framer, then=(repair, "ok"))
            heard = [payload(pdu).tobytes() for pdu in pdus]
            packets = [p for p in heard if (len(p), p[:5].hex()) == (116, "7101070186")]
            # The noisy copies give about 70 false packets, and the bound admits one in a hundred.
            self.assertLessEqual(len(heard) - len(packets), 1 if sigma else 0)
            self.assertEqual(len(set(packets)), 4)
            self.assertTrue(least <= len(packets) <= 4 * copies, len(packets))
