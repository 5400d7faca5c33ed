# SPDX-License-Identifier: GPL-3.0-or-later
"""The HDLC deframer against GNU Radio's hard one, brute force and the false-accept bound."""

import itertools
import unittest

import numpy as np
import ordept

from support.flowgraphs import metadata, payload
from support.gnuradio_or_skip import digital, gr_ordept
from support.oracles import CHANNELS, NOISES
from support.packet_signals import (
    FLAG,
    ax25_frame,
    false_hdlc_frames,
    hdlc_bits,
    line_symbols,
    pdus_from,
    random_frames,
    stuffed,
)

FRAME = ax25_frame("N0CALL", "CQ", b"\xff\xff~~ stuffing \x7c\x3e")
LINE_CODES = [
    {"g3ruh": g3ruh, "nrzi": nrzi} for g3ruh, nrzi in itertools.product((False, True), repeat=2)
]


def deframe(symbols, **options):
    return ordept.HdlcDeframer(**options).push(symbols, flush=True)


def data_of(symbols, **options):
    return [frame.data for frame in deframe(symbols, **options)]


def noisy(symbols, sigma, seed=1):
    return (symbols + np.random.default_rng(seed).normal(0, sigma, len(symbols))).astype("f4")


def hard_frames(symbols, g3ruh):
    """What GNU Radio's own blocks find."""
    chain = [digital.binary_slicer_fb(), digital.diff_decoder_bb(2), digital.map_bb([1, 0])]
    chain += [digital.descrambler_bb(0x21, 0, 16)] * g3ruh
    pdus = pdus_from(symbols, *chain, digital.hdlc_deframer_bp(17, 500))
    return [payload(pdu).tobytes() for pdu in pdus]


class Frames(unittest.TestCase):
    def test_clean_frames_of_every_line_code_come_once_each(self):
        frames = [FRAME, FRAME, *random_frames(3, 300), FRAME[:15]]
        for code, between in itertools.product(LINE_CODES, (1, 3)):
            symbols = line_symbols(hdlc_bits(frames, between=between), **code)
            for sign in (1, -1) if code["nrzi"] else (1,):
                found = deframe(sign * symbols, **code)
                self.assertEqual([frame.data for frame in found], frames, code)
                self.assertEqual({(f.corrected_bits, f.false_accept) for f in found}, {(0, 0)})
                self.assertEqual(found[0].offset, 32)

    def test_flags_may_share_their_zero(self):
        text = FLAG * 3 + stuffed(FRAME) + FLAG + FLAG[1:] + stuffed(FRAME) + FLAG
        self.assertEqual(data_of(line_symbols(text)), [FRAME] * 2)

    def test_one_weak_wrong_symbol_is_repaired_anywhere_flags_and_stuffing_included(self):
        for code in LINE_CODES:
            clean = noisy(line_symbols(hdlc_bits([FRAME], after=4), **code), 0.1)
            for position in range(len(clean)):
                symbols = clean.copy()
                symbols[position] *= -0.1
                self.assertEqual(data_of(symbols, **code), [FRAME], (code, position))

    def test_a_coherent_msk_demodulators_symbols(self):
        for g3ruh in (False, True):
            symbols = np.cumprod(line_symbols(hdlc_bits([FRAME]), g3ruh))
            symbols[[50, 130, 131]] *= -0.05
            (frame,) = deframe(symbols, g3ruh=g3ruh, differential=True)
            self.assertEqual((frame.data, frame.corrected_bits), (FRAME, 3))

    def test_finds_all_that_gnu_radios_deframer_finds_and_many_more(self):
        frames = random_frames(600)
        for g3ruh in (False, True):
            symbols = noisy(line_symbols(hdlc_bits(frames, between=2), g3ruh), 0.37)
            hard, soft = set(hard_frames(symbols, g3ruh)), data_of(symbols, g3ruh=g3ruh)
            self.assertGreater(len(hard), 100)
            self.assertLessEqual(hard, set(data_of(symbols, g3ruh=g3ruh, max_false_accept=0)))
            self.assertLessEqual(hard, set(soft))
            self.assertEqual(len(soft), len(set(soft)))
            self.assertGreater(len(set(soft) & set(frames)), 2.3 * len(hard))
            self.assertLessEqual(len(set(soft) - set(frames)), 1)

    def test_finds_what_that_deframer_finds_in_hard_bits_with_damaged_flags(self):
        rng = np.random.default_rng(4)
        frames = [rng.bytes(18) for _ in range(3000)]
        for g3ruh in (False, True):
            symbols = np.sign(noisy(line_symbols(hdlc_bits(frames, between=3), g3ruh), 0.38))
            hard = set(hard_frames(symbols, g3ruh)) & set(frames)
            self.assertGreater(len(hard), 1000)
            self.assertEqual(hard - set(data_of(symbols, g3ruh=g3ruh)), set())

    def test_the_reported_bound_is_the_formulas_and_the_least_that_accepts(self):
        llrs = 9 * line_symbols(hdlc_bits([FRAME]), g3ruh=True)
        llrs[[60, 200]] *= -0.2, -0.1
        llrs[100] *= 0.1
        options = {"g3ruh": True, "llr_scale": 1}
        (frame,) = deframe(llrs, **options)
        mass = np.prod(1 + np.exp(-np.abs(llrs)))
        self.assertAlmostEqual(frame.false_accept / (np.exp(2.7) * mass / 2**15), 1, delta=0.01)
        self.assertEqual(frame.corrected_bits, 2)
        for share, expected in ((1.01, [FRAME]), (0.99, [])):
            bound = share * frame.false_accept
            self.assertEqual(data_of(llrs, max_false_accept=bound, **options), expected)

    def test_repairs_just_the_frames_whose_true_errors_the_bound_affords(self):
        frames, variance = random_frames(400), 0.16
        sent = line_symbols(hdlc_bits(frames, between=5), g3ruh=True)
        llrs = 2 / variance * noisy(sent, variance**0.5)
        found = set(data_of(llrs, g3ruh=True, llr_scale=1))
        start, shares = 32, []
        for frame in frames:
            # From the first symbol that bears on the opening flag, to the closing one's sixth 1.
            span = slice(start - 26, start + len(stuffed(frame)) + 7)
            weight = np.abs(llrs[span])[llrs[span] * sent[span] < 0].sum()
            shares.append(np.exp(weight) * np.prod(1 + np.exp(-np.abs(llrs[span]))) / 2**15)
            start += len(stuffed(frame)) + 40
        affordable = [f for f, share in zip(frames, shares, strict=True) if share < 0.01]
        hopeless = [f for f, share in zip(frames, shares, strict=True) if share > 1]
        self.assertGreater(min(len(affordable), 10 * len(hopeless)), 100)
        self.assertGreater(np.mean([frame in found for frame in affordable]), 0.98)
        self.assertLess(np.mean([frame in found for frame in hopeless]), 0.1)

    def test_at_most_one_repair_in_a_thousand_is_wrong(self):
        frames = random_frames(300, 60)
        sent = np.tile(line_symbols(hdlc_bits(frames, between=4), g3ruh=True), 70)
        found = deframe(noisy(sent, 0.36), g3ruh=True)
        repairs = [frame.data for frame in found if frame.corrected_bits]
        self.assertGreater(len(repairs), 10_000)
        self.assertLessEqual(len(set(repairs) - set(frames)), len(repairs) / 1000)

    def test_clicks_and_steps_in_level_cost_few_repairs(self):
        frames, rng = random_frames(500, 36), np.random.default_rng(5)
        sent = line_symbols(hdlc_bits(frames, between=2))
        for kind, size in itertools.product(CHANNELS, (1e-3, 1e3)):
            # Magnitudes cannot tell fast fading from noise, so its LLRs need their scale.
            options = {"llr_scale": 1 / size} if kind == "fading" else {}
            found = set(data_of(size * CHANNELS[kind](sent, 0.38, rng), **options))
            self.assertGreater(len(found & set(frames)), 280 if options else 350, kind)
            self.assertLessEqual(len(found - set(frames)), 1, kind)

    def test_random_bytes_between_flags_are_repaired_within_the_bound(self):
        rng, shares = np.random.default_rng(6), []
        for make, scale in itertools.product(NOISES.values(), ("auto", 30)):
            symbols = false_hdlc_frames(np.abs(make((1000, 160), rng)))
            shares.append(len(deframe(symbols, max_false_accept=0.05, llr_scale=scale)) / 1000)
        self.assertTrue(0 < max(shares) < 0.05, shares)

    def test_an_hour_of_noise_gives_no_frame(self):
        deframer, rng = ordept.HdlcDeframer(g3ruh=True), np.random.default_rng(2)
        minutes = (rng.standard_normal(9600 * 60, np.float32) for _ in range(60))
        self.assertEqual([frame for noise in minutes for frame in deframer.push(noise)], [])

    def test_any_scale_erasures_and_infinities(self):
        symbols = noisy(line_symbols(hdlc_bits([FRAME])), 0.1)
        symbols[[70, 90, 150]] *= -0.02, 0, np.nan
        for scale in (1e-25, 1, 1e25):
            self.assertEqual(data_of(scale * symbols), [FRAME], scale)
        certain = np.where(np.abs(symbols) > 0.5, np.copysign(np.inf, symbols), np.nan)
        self.assertEqual(data_of(certain), [FRAME])

    def test_length_limits_and_callsigns(self):
        frames = [FRAME[:20], FRAME[:21], FRAME[:22], FRAME[:23], b"no callsign, but long"]
        clean = line_symbols(hdlc_bits(frames))
        damaged = np.where(np.arange(len(clean)) % 190 == 100, -0.1, 1) * clean
        for symbols in (clean, damaged):
            limits = {"min_length": 21, "max_length": 22}
            self.assertEqual(data_of(symbols, **limits), [*frames[1:3], frames[4]])
            self.assertEqual(data_of(symbols, check_callsigns=True), frames[:4])

    def test_bad_arguments_are_named(self):
        for name, value in [
            ("min_length", 0),
            ("max_length", 3),
            ("max_length", 10**6),
            ("min_length", 1.5),
            ("max_false_accept", -1),
            ("max_false_accept", np.nan),
            ("llr_scale", 0),
            ("llr_scale", "big"),
        ]:
            self.assertRaisesRegex(ValueError, name, ordept.HdlcDeframer, **{name: value})
        self.assertRaisesRegex(ValueError, "signed real", deframe, np.zeros(8, np.uint8))


class Block(unittest.TestCase):
    def test_the_output_does_not_depend_on_how_the_stream_is_cut(self):
        symbols = noisy(line_symbols(hdlc_bits(random_frames(40), after=1), g3ruh=True), 0.38)
        keys = ("offset", "corrected_bits", "false_accept", "snr")
        expected = [
            (frame.data, {key: getattr(frame, key) for key in keys})
            for frame in deframe(symbols, g3ruh=True)
        ]
        self.assertGreater(len(expected), 20)
        for piece in (1, 7, 1000, None):
            pdus = pdus_from(symbols, gr_ordept.hdlc_deframer(g3ruh=True), piece=piece)
            self.assertEqual([(payload(pdu).tobytes(), metadata(pdu)) for pdu in pdus], expected)

    def test_a_frame_whose_damaged_flag_ends_the_stream_still_comes(self):
        symbols = line_symbols(hdlc_bits([FRAME], after=1))
        symbols[-4] *= -0.1
        (pdu,) = pdus_from(symbols, gr_ordept.hdlc_deframer())
        self.assertEqual(payload(pdu).tobytes(), FRAME)

    def test_no_endless_input_stalls_it_or_hides_the_next_frame(self):
        count, rng = 300_000, np.random.default_rng(3)
        for g3ruh in (False, True):
            frame = line_symbols(hdlc_bits([FRAME]), g3ruh)
            flags, ones, zeros = (line_symbols(t * (count // len(t)), g3ruh) for t in (FLAG, *"10"))
            stretches = [flags, noisy(flags, 0.4), ones, zeros, noisy(zeros, 0.3)]
            stretches += [np.full(count, value) for value in (0, np.nan, np.inf, -np.inf, 1e-44)]
            stretches += [rng.choice([0, np.nan, np.inf, -np.inf, 3e38, 1e-38], count)]
            symbols = np.concatenate([part for each in stretches for part in (each, frame)])
            pdus = pdus_from(symbols, gr_ordept.hdlc_deframer(g3ruh))
            self.assertEqual([payload(pdu).tobytes() for pdu in pdus], [FRAME] * len(stretches))
