# SPDX-License-Identifier: GPL-3.0-or-later
"""The rows of the table: each link at any rate, AX100, and what is said when nothing is heard."""

import json
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import gr_unittest
from gnuradio.ordept import receivers

from support.commands import CommandTest
from support.files import recording
from support.packet_signals import (
    afsk,
    ax100_frame,
    fm_iq,
    gaussian_fsk,
    hdlc_bits,
    levels,
    line_symbols,
    random_frames,
)

RATE = 48000
FRAMES = random_frames(3)
DATA = [b"first frame " * 3, bytes(range(190, 230)), b"third"]


def symbols_of(frames, g3ruh=True):
    return line_symbols(hdlc_bits(frames, before=10), g3ruh)


def ax100_audio(baud, rate=RATE):
    return gaussian_fsk(
        levels(b"".join(b"\xaa" * 20 + ax100_frame(d) for d in DATA) + b"\xaa"), rate, baud
    )


def data_in(samples, rate=RATE, receive=receivers.receive_ax25, **options):
    return [frame.data for frame in receive(receivers.from_array(samples, rate), **options)]


class Links(gr_unittest.TestCase):
    def test_a_given_rate_tries_each_modulation_and_line_code(self):
        for baud, rate, modulate, g3ruh in [
            (300, 8000, lambda *signal: afsk(*signal, tones=(1600, 1800)), False),
            (1145, 22050, afsk, False),
            (1200, 44100, afsk, True),
            (1200, 3000, gaussian_fsk, False),
            (1200, RATE, gaussian_fsk, True),
            (2400, RATE, gaussian_fsk, True),
            (9600, RATE, gaussian_fsk, False),
            (19200, 96000, gaussian_fsk, True),
        ]:
            audio = modulate(symbols_of(FRAMES, g3ruh), rate, baud)
            self.assertEqual(data_in(audio, rate, baud_rates=[baud]), FRAMES, (baud, rate, g3ruh))

    def test_wide_and_fast_fsk_in_iq(self):
        for baud, rate, deviation, bandwidth in [
            (9600, RATE, 10e3, 30e3),
            (9600, 250e3, 20e3, 50e3),
            (19200, 250e3, 5e3, None),
            (38400, 1e6, 10e3, None),
        ]:
            iq = fm_iq(deviation * gaussian_fsk(symbols_of(FRAMES), rate, baud) + 2000, rate)
            self.assertEqual(
                data_in(iq, rate, baud_rates=[baud], bandwidth=bandwidth), FRAMES, baud
            )

    def test_a_frame_that_ends_with_the_recording_and_is_off_tune(self):
        rng = np.random.default_rng(1)
        for baud, error in ((9600, 2000), (9600, -6000), (4800, 4000), (1200, 7000)):
            sent = line_symbols(hdlc_bits(FRAMES[:1], before=10, after=2), baud > 1200)
            iq = fm_iq(
                3000 * (gaussian_fsk if baud > 1200 else afsk)(sent, RATE, baud) + error, RATE
            )
            iq = np.pad(iq, (RATE // 3, 0))
            iq += 0.1 * rng.standard_normal(2 * len(iq)).view(complex)
            self.assertEqual(data_in(iq), FRAMES[:1], (baud, error))

    def test_frames_at_several_rates_come_in_order(self):
        rng = np.random.default_rng(1)
        frames, bauds = random_frames(40, 20), rng.choice([1200, 4800, 9600], 40)
        parts = [
            (gaussian_fsk if baud > 1200 else afsk)(symbols_of([frame], baud > 1200), RATE, baud)
            for frame, baud in zip(frames, bauds, strict=True)
        ]
        audio = np.concatenate([np.pad(part, (0, RATE // 8)) for part in parts])
        self.assertEqual(data_in(np.stack([audio, -audio], axis=1)), frames)

    def test_ax100_at_each_usual_rate_in_audio_and_iq(self):
        for baud in (1200, 4800, 9600):
            iq = fm_iq(3000 * ax100_audio(baud, 96000) - 3000, 96000)
            for samples, rate in ((ax100_audio(baud), RATE), (iq, 96000)):
                heard = list(receivers.receive_ax100(receivers.from_array(samples, rate)))
                self.assertEqual([(f.data, f.baud) for f in heard], [(d, baud) for d in DATA])
                self.assertAlmostEqual(heard[0].time, 8 * 27 / baud, delta=3 / baud)

    def test_ax100_recordings(self):
        index = recording("ax100/frames.json")
        for name, frames in json.loads(Path(index).read_text()).items():
            heard = receivers.receive_ax100(receivers.open_file(recording(f"ax100/{name}")))
            self.assertEqual([frame.data.hex() for frame in heard], frames, name)


class Command(CommandTest):
    def test_ax100_as_lines_json_and_kiss(self):
        soundfile.write("air.wav", ax100_audio(9600) / 2, RATE)
        lines = self.succeeds("receive ax100 air.wav --baud 9600 --kiss k").splitlines()
        self.assertEqual(lines, [data.hex() for data in DATA])
        self.assertEqual(Path("k").read_bytes().count(b"\xc0"), 2 * len(DATA))
        objects = map(json.loads, self.succeeds("receive ax100 air.wav --json").splitlines())
        self.assertEqual(
            [(each["data"], each["baud"]) for each in objects], [(n, 9600) for n in lines]
        )

    def test_bpsk_is_named_when_nothing_is_heard(self):
        symbols = symbols_of(FRAMES).repeat(5)
        soundfile.write("air.wav", symbols * np.cos(np.pi / 2 * np.arange(len(symbols))) / 2, RATE)
        self.assertRegex(self.succeeds("receive ax25 air.wav"), "BPSK.*hdlc_deframer")

    def test_mistakes_are_named(self):
        soundfile.write("air.wav", np.zeros(RATE), RATE)
        self.refuses("receive ax25 air.wav --baud 0", "above 0")
        self.refuses("receive ax100 air.wav --baud 38400", "57600")
        self.refuses("receive ax25 air.wav --bandwidth 30k", "needs IQ")
