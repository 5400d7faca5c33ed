# SPDX-License-Identifier: GPL-3.0-or-later
"""Input from UDP on loopback, and from sound cards that ALSA makes out of files."""

import contextlib
import itertools
import os
import re
import signal
import socket
import subprocess
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.addresses import Address
from gnuradio.ordept.receivers.inputs import sound_card
from gnuradio.ordept.receivers.inputs.formats import SampleFormat
from gnuradio.ordept.receivers.inputs.udp import Aligner

from support.commands import PATIENCE_SECONDS, CommandTest, wait_until
from support.files import scratch_directory
from support.radio_signals import fm, noisy, nrz, pocsag_bits, run_receive, to_cu8

PAGE = (8, 3, "Hello")
GQRX_DATAGRAM_BYTES = 1448


def page_audio(rate=48_000):
    return nrz(pocsag_bits([PAGE], preamble=64), rate, 2400, 0.02)


def as_shorts(audio):
    return (noisy(audio, 0.05) * 9000).astype("<i2").tobytes()


def on_the_right(audio):
    return np.stack([0 * audio, audio], 1).ravel()


def cut(data, sizes):
    ends = itertools.takewhile(lambda end: end < len(data), itertools.accumulate(sizes))
    return [data[start:end] for start, end in itertools.pairwise([0, *ends, len(data)])]


def first_page(source):
    with contextlib.closing(receivers.receive_pocsag(source)) as pages:
        page = next(pages)
    return page.address, page.function, page.text


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def send(port, datagrams):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for datagram in datagrams:
            sender.sendto(datagram, ("127.0.0.1", port))


def unread_bytes(port):
    """None while no socket has that port."""
    row = re.search(rf"\d: \w+:{port:04X} \S+ \S+ \w+:(\w+)", Path("/proc/net/udp").read_text())
    return row and int(row[1], 16)


class qa_udp(CommandTest):
    def test_addresses(self):
        for text, meant in {
            7355: "127.0.0.1:7355",
            ":80": "127.0.0.1:80",
            "example.org:9": "example.org:9",
            "[::1]:7": "[::1]:7",
        }.items():
            self.assertEqual(str(Address.parse(text)), meant)
        for text in ("", "host", "::1:7", "0", "65536", "-1", "a:b"):
            self.assertRaisesRegex(ValueError, "HOST:PORT", Address.parse, text)

    def test_a_page_comes_although_the_sender_falls_silent(self):
        iq = to_cu8(fm(page_audio(), 48_000, 0)).tobytes()
        for data, size, options in [
            (as_shorts(page_audio()), GQRX_DATAGRAM_BYTES, {}),
            (as_shorts(on_the_right(page_audio(16e3))), 1001, {"channels": 2, "sample_rate": 16e3}),
            (iq, GQRX_DATAGRAM_BYTES, {"sample_format": "cu8"}),
        ]:
            source = receivers.open_udp(port := free_port(), **options)
            send(port, [b"", *cut(data, itertools.repeat(size))])
            self.assertEqual(first_page(source), PAGE, options)

    def test_samples_never_stay_out_of_step(self):
        data = as_shorts(page_audio())[:24_000]
        steady, odd = (cut(data, itertools.repeat(size)) for size in (1448, 1001))
        uneven = cut(data, np.random.default_rng(1).integers(1, 1500, 100))

        def aligned(datagrams, name="ri16", channels=1):
            aligner = Aligner(SampleFormat.parse(name, channels=channels))
            return b"".join(map(aligner.whole_samples, datagrams))

        for datagrams in (steady, odd, uneven, [b"?", *steady]):
            self.assertEqual(aligned(datagrams), data)
        self.assertEqual(aligned(odd[:3] + odd[4:])[-16_000:], data[-16_000:])
        for stray, name in itertools.product((b"?", b"??", b"???"), ("cu8", "ci16", "ci32")):
            self.assertEqual(aligned([stray, *steady], name)[-16_000:], data[-16_000:])

    def test_ctrl_c_says_what_was_heard(self):
        port = free_port()
        process = self.start_command(f"receive pocsag udp://:{port}", stderr=subprocess.PIPE)
        wait_until(lambda: unread_bytes(port) == 0)
        send(port, [bytes(960)])
        wait_until(lambda: unread_bytes(port) == 0)
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=PATIENCE_SECONDS)[1].decode()
        self.assertRegex(errors, f"of ri16 audio sampled at 48 kHz.* on UDP 127.0.0.1:{port}")

    def test_bad_input_gets_one_line(self):
        with socket.socket(type=socket.SOCK_DGRAM) as other:
            other.bind(("127.0.0.1", 0))
            port = other.getsockname()[1]
            for name in (f"--listen {port}", f"udp:{port}", f"udp://127.0.0.1:{port}"):
                self.refuses(f"receive pocsag {name}", f"UDP 127.0.0.1:{port}: Address already")
        for options, cause in {
            "pocsag --listen 70000": "from 1 to 65535",
            f"pocsag --listen {port} --format mp3": "unknown sample format",
            f"pocsag --listen {port} --gain 0": "--gain is for a device, not UDP",
            "pocsag a.wav --bias-tee": "--bias-tee is for a device, not a file",
            "pocsag --sound-card absent --format cu8": "--format is for a file or UDP",
            "pocsag --sound-card absent --channels 0": "channels must be from 1",
            "pocsag --sound-card absent --sample-rate 0": "sample rate must be",
            "adsb --sound-card absent": "needs IQ",
        }.items():
            self.refuses(f"receive {options}", cause)


class qa_sound_card(unittest.TestCase):
    def setUp(self):
        """The card "line" plays what is written to a named pipe. There is no default card."""
        folder = scratch_directory(self)
        os.mkfifo(folder / "line")
        self.line = self.enterContext(open(folder / "line", "r+b", buffering=0))
        (folder / "alsa.conf").write_text(
            f'pcm.line {{ type file slave.pcm {{ type null }} file "/dev/null" '
            f'infile "{folder}/line" }}\n'
            "pcm.mono { type multi slaves.a { pcm { type null } channels 1 } "
            "bindings.0 { slave a channel 0 } }"
        )
        settings = {"ALSA_CONFIG_PATH": f"{folder}/alsa.conf", "GR_CONF_AUDIO_AUDIO_MODULE": "alsa"}
        self.enterContext(mock.patch.dict(os.environ, settings))

    def play(self, audio):
        """GNU Radio asks ALSA for 32 bits. All must fit in the pipe."""
        self.line.write((np.pad(audio, (0, 1000)) * 2**29).astype("<i4").tobytes())

    def test_a_card_that_stops_gives_its_pages_and_an_error(self):
        self.play(on_the_right(page_audio(8000)))
        with mock.patch.object(sound_card, "PATIENCE_SECONDS", 1):
            status, lines, errors = run_receive(
                "pocsag", "--sound-card=line", "--channels=2", "--sample-rate=8k"
            )
        self.assertEqual((status, len(lines), len(errors)), (1, 1, 1), errors)
        self.assertIn(PAGE[2], lines[0])
        self.assertIn("the sound card 'line' has stopped", errors[0])

    def test_the_default_is_mono_at_48_khz(self):
        self.play(np.zeros(2000))
        source = receivers.open_sound_card("line")
        self.assertEqual((source.sample_rate, source.channels, source.is_iq), (48e3, 1, False))

    def test_what_a_card_cannot_do_gets_one_line(self):
        for cause, *options in [
            ("cannot use the default sound card: No such file or directory",),
            ("channels is at most 1, not 2", "mono", "--channels=2"),
        ]:
            status, _, (error,) = run_receive("pocsag", "--sound-card", *options)
            self.assertEqual(status, 1)
            self.assertIn(cause, error)
