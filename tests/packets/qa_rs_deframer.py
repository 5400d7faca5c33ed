# SPDX-License-Identifier: GPL-3.0-or-later
"""The Reed-Solomon deframer, mostly as the AX100's, on libfec's frames and on recordings."""

import gc
import json
import unittest

import numpy as np
import ordept
from numpy.testing import assert_array_equal

from support.files import recording
from support.flowgraphs import finish, metadata, payload, source_of, start_endless_search
from support.gnuradio_or_skip import blocks, gr, gr_ordept, require_gnuradio
from support.packet_signals import (
    AX100_SYNC,
    ax100_frame,
    golay_header,
    idle_signals,
    levels,
    pdus_from,
    randomised,
    rs_frame,
)

CCSDS_SYNC = bytes.fromhex("1acffc1d")
HEADER = slice(32, 56)
RECORDINGS = {
    "ty_2": 9600,
    "suomi_100": 9600,
    "facsat_1": 9600,
    "innosat_2": 4800,
    "1kuns_pf": 1200,
}


def heard(symbols, randomiser=True, **options):
    deframer = ordept.Ax100Deframer(randomiser=randomiser, **options)
    return [frame.data for frame in deframer.push(symbols, flush=True)]


def data_of(pdus):
    return [payload(pdu).tobytes() for pdu in pdus]


def header_between(sent, other, share):
    """The symbols of a header for `sent` bytes of data, moved this far towards that for `other`."""
    sent, other = (levels(golay_header(length + 32)) for length in (sent, other))
    return sent + share * (other - sent)


class Frames(unittest.TestCase):
    def test_every_length_comes_once_back_to_back_and_in_either_polarity(self):
        rng = np.random.default_rng(1)
        sent = [rng.bytes(length) for length in rng.permutation(223) + 1]
        for randomiser, sign in ((True, 1), (False, -1e-12)):
            frames = (ax100_frame(data, randomiser, flags=len(data) % 16) for data in sent)
            symbols = sign * rng.normal(levels(b"".join(frames)), 0.38)
            self.assertEqual(heard(symbols, randomiser), sent)

    def test_our_own_transmitter_is_libfecs(self):
        for data, randomiser in ((b"a", True), (bytes(range(223)), False)):
            expected = levels(ax100_frame(data, randomiser)) > 0
            assert_array_equal(ordept.ax100_bits(data, randomiser=randomiser), expected)
        self.assertRaisesRegex(ValueError, "1 to 223", ordept.ax100_bits, bytes(224))

    def test_another_sync_word(self):
        sync = bytes.fromhex("c3aa6655")
        symbols = levels(ax100_frame(b"U482C", sync=sync) + ax100_frame(b"AX100"))
        for sync_word in (sync, 0xC3AA6655, f"{0xC3AA6655:b}"):
            self.assertEqual(heard(symbols, sync_word=sync_word), [b"U482C"])

    def test_clicks_that_a_hard_receiver_survives(self):
        rng = np.random.default_rng(2)
        for length in (1, 30, 223) * 10:
            data = rng.bytes(length)
            symbols = levels(ax100_frame(data))
            symbols[rng.choice(32, 4, replace=False)] *= -30
            symbols[32 + rng.choice(24, 3, replace=False)] *= -30
            symbols[56:].reshape(-1, 8)[rng.choice(length + 32, 16, replace=False)] *= -30
            self.assertEqual(heard(symbols), [data])

    def test_fixed_lengths_with_interleaving(self):
        rng = np.random.default_rng(3)
        for depth, length in ((1, 223), (4, 100)):
            sent = [rng.bytes(depth * length) for _ in range(3)]
            frames = (CCSDS_SYNC + randomised(rs_frame(data, True, depth)) for data in sent)
            block = gr_ordept.rs_deframer(
                CCSDS_SYNC, depth * (length + 32), whitening="ccsds", interleaving=depth
            )
            self.assertEqual(
                data_of(pdus_from(rng.normal(levels(b"".join(frames)), 0.4), block)), sent
            )

    def test_bad_arguments_are_named(self):
        for cause, options in [
            ("sync_word", {"sync_word": 1 << 32}),
            ("sync word", {"sync_word": "0x930b51de"}),
            ("randomiser", {"randomiser": "none"}),
            ("symbols are bytes", {"code": "rs(15,9)"}),
            ("33 to 255", {"max_length": 32}),
            ("length_code", {"length_code": None}),
            ("either length", {"length": 100}),
            ("polarity", {"positive_bit": 0}),
            ("lsb_first", {"lsb_first": True}),
        ]:
            self.assertRaisesRegex(ValueError, cause, ordept.Ax100Deframer, **options)
        self.assertRaisesRegex(ValueError, "limit of 255", ordept.RsDeframer, CCSDS_SYNC, 256)


class WrongReadings(unittest.TestCase):
    def test_the_bytes_after_a_frame_overrule_a_header_that_leans_to_a_longer_one(self):
        data, after = b"not a byte more", b"\x6c\xd3\x95" * 4
        for randomiser in (True, False):
            for extra, share in ((1, 0.52), (2, 0.6), (9, 0.7), (5, 1)):
                symbols = levels(ax100_frame(data, randomiser) + after)
                symbols[HEADER] = header_between(len(data), len(data) + extra, share)
                self.assertEqual(heard(symbols, randomiser), [data], (extra, share))

    def test_only_the_header_tells_a_frame_that_ends_in_zeros_from_a_shorter_one(self):
        short = b"ends in zeros"
        data = (rs_frame(short) + bytes(2))[: len(short) + 2]
        for randomiser in (True, False):
            for share, expected in ((0.2, [data]), (0.5, []), (0.8, [short])):
                symbols = levels(ax100_frame(data, randomiser))
                symbols[HEADER] = header_between(len(data), len(short), share)
                self.assertEqual(heard(symbols, randomiser), expected, share)

    def test_zeros_at_the_start_of_the_data_are_no_frame_of_their_own(self):
        data = b"\x82\xa7" + bytes(90) + b"telemetry"
        for randomiser in (True, False):
            for share in (0.4, 0.6):
                symbols = levels(ax100_frame(data, randomiser))
                symbols[HEADER] = header_between(len(data), 10, share)
                self.assertEqual(heard(symbols, randomiser), [data], (randomiser, share))

    def test_a_ruined_header_never_gives_a_wrong_frame(self):
        rng, right = np.random.default_rng(4), 0
        for randomiser in (True, False) * 40:
            data = rng.bytes(rng.integers(1, 60))
            symbols = rng.normal(levels(ax100_frame(data, randomiser) + rng.bytes(30)), 0.3)
            symbols[HEADER] = rng.normal(symbols[HEADER] / 3, 1)
            found = heard(symbols, randomiser)
            self.assertIn(found, ([], [data]))
            right += len(found)
        self.assertGreater(right, 30)

    def test_a_start_before_the_true_one_does_not_give_the_frame_with_zeros_in_front(self):
        data = b"shifted by a few bytes"
        for gap in (0, 3, 60):
            for extra in (-1, 0, 2):
                early = AX100_SYNC + golay_header(gap + 7 + len(data) + 32 + extra) + bytes(gap)
                symbols = levels(early + ax100_frame(data, False) + bytes(9))
                self.assertEqual(heard(symbols, False), [data], (gap, extra))

    def test_a_frame_of_full_length_is_not_read_rotated(self):
        data = bytes(range(223))
        symbols = levels(CCSDS_SYNC * 3 + randomised(rs_frame(data, True)))
        deframer = ordept.RsDeframer(CCSDS_SYNC, 255, whitening="ccsds")
        self.assertEqual([frame.data for frame in deframer.push(symbols, flush=True)], [data])

    def test_a_sync_word_early_in_the_data_gives_no_second_frame(self):
        rng = np.random.default_rng(10)
        sent = [rng.bytes(place) + CCSDS_SYNC + rng.bytes(219 - place) for place in range(12)]
        stream = b"".join(CCSDS_SYNC + rs_frame(data, True) + rng.bytes(20) for data in sent)
        found = ordept.RsDeframer(CCSDS_SYNC, 255).push(rng.normal(levels(stream), 0.2), flush=True)
        self.assertEqual([frame.data for frame in found], sent)

    def test_a_weak_frame_of_zeros_keeps_its_length(self):
        sent = [bytes(100), bytes(223)] * 10
        symbols = levels(b"".join(map(ax100_frame, sent)))
        self.assertEqual(heard(np.random.default_rng(11).normal(symbols, 0.4)), sent)

    def test_frames_that_touch_or_hold_one_another_all_come(self):
        first, second = levels(ax100_frame(b"cut short")), levels(ax100_frame(b"next"))
        self.assertEqual(heard(np.append(first[:-43], second)), [b"cut short", b"next"])
        outer = b"<" + ax100_frame(b"inner", False) + b">"
        self.assertCountEqual(heard(levels(ax100_frame(outer, False)), False), [b"inner", outer])


class IdleSignals(unittest.TestCase):
    def test_none_is_a_frame_even_behind_a_true_sync_word_and_header(self):
        rng = np.random.default_rng(5)
        starts = [levels(AX100_SYNC + golay_header(length)) for length in (33, 40, 254, 255)]
        for name, signal in idle_signals(2040).items():
            symbols = np.concatenate([part for start in starts for part in (start, signal)])
            for randomiser in (True, False):
                for sigma in (0, 0.3):
                    found = heard(rng.normal(symbols, sigma), randomiser, max_queries=1000)
                    self.assertEqual(found, [], (name, randomiser, sigma))

    def test_frames_of_nearly_all_zeros_are_kept(self):
        rng = np.random.default_rng(6)
        sent = [b"\1", b"\1" + bytes(222), bytes(222) + b"\1", bytes(50) + b"\x80" + bytes(50)]
        for randomiser, frames in ((False, sent), (True, [*sent, bytes(1), bytes(223)])):
            stream = b"".join(ax100_frame(data, randomiser) + bytes(300) for data in frames)
            self.assertEqual(heard(rng.normal(levels(stream), 0.35), randomiser), frames)

    def test_noise_gives_no_frame(self):
        noise = np.random.default_rng(7).standard_normal(1 << 20, np.float32)
        self.assertEqual(heard(noise) + heard(np.sign(noise), False), [])


class Block(unittest.TestCase):
    def test_the_output_does_not_depend_on_how_the_stream_is_cut(self):
        rng = np.random.default_rng(8)
        sent = [rng.bytes(length) for length in rng.integers(1, 40, 12)]
        symbols = rng.normal(levels(b"".join(rng.bytes(5) + ax100_frame(d) for d in sent)), 0.55)
        found = ordept.Ax100Deframer().push(symbols, flush=True)
        self.assertEqual([frame.data for frame in found], sent)
        names = ("offset", "correlation", "corrected_bits", "corrected_bytes", "false_accept")
        reports = [{name: getattr(frame, name) for name in names} for frame in found]
        for piece in (1, 77, None):
            pdus = pdus_from(symbols, gr_ordept.ax100_deframer(), piece=piece)
            self.assertEqual((data_of(pdus), list(map(metadata, pdus))), (sent, reports))

    def test_reports_what_it_corrected(self):
        symbols = -levels(b"\x55" + ax100_frame(b"report"))
        symbols[[64, 65, 200]] *= -0.5
        (frame,) = ordept.Ax100Deframer().push(symbols)
        self.assertEqual((frame.offset, frame.correlation), (64, -1))
        self.assertEqual((frame.corrected_bits, frame.corrected_bytes), (3, 2))
        self.assertTrue(0 < frame.false_accept < 1e-30)

    def test_inline_and_run_again_it_gives_the_last_frame_once(self):
        for lost in (0, 20):
            symbols = levels(ax100_frame(b"the very end"))
            source = source_of(symbols[: len(symbols) - lost])
            top, store, deframer = (
                gr.top_block(),
                blocks.message_debug(),
                gr_ordept.ax100_deframer(),
            )
            top.connect(source, deframer)
            top.connect(source, gr_ordept.ax100_deframer())
            top.msg_connect(deframer, "out", store, "store")
            del deframer
            gc.collect()
            for rewinds, expected in ((False, 1), (False, 1), (True, 2)):
                if rewinds:
                    source.rewind()
                top.start()
                finish(top)
                pdus = map(store.get_message, range(store.num_messages()))
                self.assertEqual(data_of(pdus), [b"the very end"] * expected)

    def test_stopping_the_flowgraph_ends_a_search(self):
        block = gr_ordept.ax100_deframer(
            algorithm="ordept-ml", max_false_accept=0, max_queries=10**15
        )
        noise = np.random.default_rng(9).standard_normal(2040, np.float32)
        top, store = gr.top_block(), blocks.message_debug()
        top.connect(source_of(np.append(levels(AX100_SYNC + golay_header(255)), noise)), block)
        top.msg_connect(block, "out", store, "store")
        start_endless_search(top)
        top.stop()
        finish(top)
        self.assertEqual(store.num_messages(), 0)


class Recordings(unittest.TestCase):
    def frames_in(self, name, sigma=0, seed=1):
        require_gnuradio()
        import soundfile
        from gnuradio.ordept.receivers import fsk_demod

        samples, rate = soundfile.read(recording(f"ax100/{name}.wav"), dtype="int16")
        demodulator = fsk_demod(rate, RECORDINGS[name])
        noisy = np.random.default_rng(seed).normal(samples, sigma)
        return [
            data.hex()
            for data in data_of(pdus_from(noisy, demodulator, gr_ordept.ax100_deframer()))
        ]

    def test_each_gives_its_frames_once(self):
        expected = json.loads(recording("ax100/frames.json").read_text())
        for name in RECORDINGS:
            self.assertEqual(self.frames_in(name), expected[f"{name}.wav"], name)

    def test_most_frames_survive_noise_that_a_hard_decoder_does_not(self):
        # Of these 45 frames, a hard decoder gets about 8.
        count = 0
        for name, sigma in (("facsat_1", 2700), ("innosat_2", 2200)):
            sent = self.frames_in(name)
            for seed in (1, 2, 3):
                found = self.frames_in(name, sigma, seed)
                self.assertEqual(found, [frame for frame in sent if frame in found])
                count += len(found)
        self.assertGreaterEqual(count, 34)
