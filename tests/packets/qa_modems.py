# SPDX-License-Identifier: GPL-3.0-or-later
"""The FSK and AFSK front ends behind imperfect radios, and the examples that use them."""

import math
import re

import numpy as np
from gnuradio import gr_unittest, ordept
from gnuradio.ordept import receivers
from numpy.testing import assert_array_equal
from scipy import signal

from support.examples import checks_example
from support.flowgraphs import output_of
from support.packet_signals import (
    afsk,
    ax25_frame,
    gaussian_fsk,
    hdlc_bits,
    held,
    line_symbols,
    random_frames,
)

RATE = 48000
FRAMES = random_frames(6)


def filtered(order, hertz, kind="lowpass"):
    return lambda audio: signal.lfilter(*signal.butter(order, hertz, kind, fs=RATE), audio)


def with_tone(hertz, level):
    return lambda audio: audio + level * np.sin(2 * np.pi * hertz / RATE * np.arange(len(audio)))


RADIOS = {
    "inverted and faint": lambda audio: -1e-9 * audio,
    "off tune": lambda audio: 1e4 * (audio + 2),
    "de-emphasis": filtered(1, 300),
    "AC coupling": filtered(1, 200, "highpass"),
    "narrow": filtered(4, 4000),
    "clipping": lambda audio: np.clip(audio, -0.4, 0.4),
    "hum": with_tone(50, 0.6),
}


def bursts(baud, rate=RATE, clock=1.0, **modem):
    """Each frame in a burst of its own, with the loud noise of an FM receiver in between."""
    rng, parts = np.random.default_rng(1), []
    for frame in FRAMES:
        symbols = line_symbols(hdlc_bits([frame], before=8), g3ruh=baud > 1200)
        audio = (gaussian_fsk if baud > 1200 else afsk)(symbols, rate, baud * clock, **modem)
        parts += [rng.normal(0, 2, rng.integers(rate // 20, rate // 10)), rng.normal(audio, 0.15)]
    return np.concatenate(parts)


def demodulator(baud, rate=RATE):
    return (receivers.fsk_demod if baud > 1200 else receivers.afsk_demod)(rate, baud)


def frames_in(audio, baud, block=None):
    symbols = output_of(audio, block or demodulator(baud))
    return [frame.data for frame in ordept.HdlcDeframer(baud > 1200).push(symbols, flush=True)]


class FrontEnds(gr_unittest.TestCase):
    def test_behind_imperfect_radios(self):
        for baud in (1200, 9600):
            for name, radio in RADIOS.items():
                self.assertEqual(frames_in(radio(bursts(baud)), baud), FRAMES, (baud, name))

    def test_a_long_preamble_does_not_spoil_the_symbols_after_it(self):
        rng, errors = np.random.default_rng(1), np.zeros(6)
        for _ in range(20):
            data = rng.choice([-1.0, 1.0], 1200)
            audio = gaussian_fsk(np.append(np.resize([-1, 1], 1500), data), RATE, 9600)
            symbols = output_of(rng.normal(np.pad(audio, 500), 0.9), demodulator(9600))
            received = symbols[np.correlate(symbols, data).argmax() :][: len(data)]
            errors += (received * data < 0).reshape(6, -1).sum(axis=1)
        self.assertLess(errors[0], 1.4 * errors[2:].mean())

    def test_other_rates_and_clocks_that_are_off(self):
        for baud, rate, clock in [
            (1200, 8000, 1.015),
            (1200, 96000, 0.985),
            (4800, 44100, 1.01),
            (9600, 22050, 1),
            (19200, 250e3, 0.99),
        ]:
            audio = bursts(baud, int(rate), clock)
            self.assertEqual(frames_in(audio, baud, demodulator(baud, rate)), FRAMES, (baud, rate))

    def test_other_tones(self):
        block = receivers.afsk_demod(RATE, 300, 1600, 1800)
        self.assertEqual(frames_in(bursts(300, tones=(1600, 1800)), 300, block), FRAMES)
        self.assertEqual(frames_in(bursts(1200, tones=(1250, 2350)), 1200), FRAMES)

    def test_error_rates_against_theory_with_no_symbol_slipped(self):
        """FSK audio is within 1 dB of antipodal signals, and AFSK beats two orthogonal tones."""
        rng = np.random.default_rng(2)
        sent = rng.choice([-1, 1], 20_000)
        antipodal = math.erfc(10 ** ((5 - 1) / 20)) / 2
        orthogonal = math.exp(-(10 ** (8 / 10)) / 2) / 2
        for baud, modulate, ebn0, most in ((9600, held, 5, antipodal), (1200, afsk, 8, orthogonal)):
            audio = modulate(sent, RATE, baud)
            sigma = np.sqrt(np.mean(audio**2) * RATE / baud / 2 / 10 ** (ebn0 / 10))
            signs = np.sign(output_of(rng.normal(audio, sigma), demodulator(baud)))
            self.assertAlmostEqual(len(signs), len(sent), delta=1)
            errors = min(np.mean(signs[lag:][:19_990] != sent[1:19_991]) for lag in range(3))
            self.assertLess(errors, most, baud)

    def test_the_output_does_not_depend_on_how_the_stream_is_cut(self):
        for baud in (1200, 9600):
            audio = bursts(baud)
            whole = output_of(audio, demodulator(baud))
            assert_array_equal(output_of(audio, demodulator(baud), piece=77), whole)

    def test_silence_nan_and_infinity_give_finite_symbols_and_hide_nothing(self):
        values = (0, np.nan, np.inf, -np.inf, 1, 3e38, 1e-44)
        broken = np.concatenate([np.repeat(values, RATE // 2), np.tile(values, RATE // 20)])
        broken = np.append(broken, with_tone(600, 1)(np.zeros(RATE)))
        for baud in (1200, 9600):
            audio = np.concatenate([broken, bursts(baud), broken[:RATE]])
            symbols = output_of(audio, demodulator(baud))
            self.assertTrue(np.isfinite(symbols).all())
            found = ordept.HdlcDeframer(baud > 1200).push(symbols)
            self.assertEqual([frame.data for frame in found], FRAMES)

    def test_bad_arguments_are_named(self):
        self.assertRaisesRegex(ValueError, "from 14400", receivers.fsk_demod, 8000)
        self.assertRaisesRegex(ValueError, "baud rate", receivers.fsk_demod, RATE, -1)
        self.assertRaisesRegex(
            ValueError, "different tones", receivers.afsk_demod, RATE, 1200, 9, 9
        )


def printed_pdus(output):
    dumps = (re.findall(r"^\w{4}: (.*)", part, re.MULTILINE) for part in output.split("PDU")[1:])
    return [bytes.fromhex("".join(rows)) for rows in dumps]


class Examples(gr_unittest.TestCase):
    def assert_repairs_and_prints(self, example, sent):
        output = example.run()
        self.assertEqual(printed_pdus(output), sent)
        self.assertRegex(output, r"corrected_bits \. [1-9]")

    @checks_example("ax25_1200")
    def test_ax25_at_1200_baud(self, example):
        sent = [ax25_frame("N0CALL", "CQ", b"frame %d" % number) for number in range(10)]
        self.assert_repairs_and_prints(example, sent)

    @checks_example("ax25_9600")
    def test_ax25_at_9600_baud(self, example):
        sent = [ax25_frame("N0CALL", "CQ", b"frame %d" % number) for number in range(10)]
        self.assert_repairs_and_prints(example, sent)

    @checks_example("ax100_link")
    def test_ax100_link(self, example):
        sent = [b"frame %d" % number + b" of the satellite" * 3 for number in range(10)]
        self.assert_repairs_and_prints(example, sent)

    @checks_example("sync_word_link")
    def test_sync_word_link(self, example):
        self.assert_repairs_and_prints(example, [b"\x08packet %d" % number for number in range(10)])
