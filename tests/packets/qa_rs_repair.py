# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon repair on libfec's frames, and in the place of gr-satellites' decoder."""

import importlib.util
import os
import unittest
from unittest import mock

import numpy as np
import ordept
from numpy.testing import assert_array_equal

from support.flowgraphs import (
    bpsk,
    exchange,
    make_pdu,
    metadata,
    payload,
    pdus_after_stopping_a_search,
)
from support.gnuradio_or_skip import gr_ordept, pmt
from support.oracles import CHANNELS, NOISES
from support.packet_signals import levels, rs_frame

#: The name of CCSDS's code, by whether it is in the dual basis
CODES = {True: "ccsds_rs(255,223)", False: "rs(255,223,0x187,112,11)"}
FAILED = ordept.Status.FAILED


def with_wrong_bytes(frame, places, rng):
    damaged = np.frombuffer(frame, np.uint8).copy()
    damaged[places] ^= rng.integers(1, 256, len(places), np.uint8)
    return damaged


class Frames(unittest.TestCase):
    def test_repairs_far_past_a_hard_decoder_at_any_length_depth_and_scale(self):
        rng = np.random.default_rng(1)
        for dual_basis, code in CODES.items():
            for depth, length, scale in ((1, 223, 1), (2, 1, 1e-30), (5, 90, 1e30), (8, 223, 40)):
                data = rng.bytes(depth * length)
                soft = levels(rs_frame(data, dual_basis, depth))
                wrong = 8 * np.arange(24 * depth) + rng.integers(0, 8, 24 * depth)
                soft[wrong] *= -0.1
                soft[wrong[0] ^ 1] *= -0.1
                result = ordept.RsRepairer(code, depth).repair(scale * soft)
                self.assertEqual(result.packet.tobytes(), data)
                self.assertEqual(result.corrected_bytes, 24 * depth)
                self.assertEqual(result.corrected_bits, 24 * depth + 1)
                self.assertTrue(0 < result.false_accept < 1e-9)

    def test_uneven_channels_are_repaired_and_uneven_noise_is_bounded(self):
        rng = np.random.default_rng(9)
        data = rng.bytes(223)
        sent = np.tile(levels(rs_frame(data, True)), (10, 1))
        for kind, channel in CHANNELS.items():
            result = ordept.RsRepairer().repair(channel(sent, 0.41, rng))
            self.assertEqual(set(map(bytes, result.packet)), {data}, kind)
        repairer = ordept.RsRepairer("rs(255,253)", max_false_accept=0.05)
        for kind, make in NOISES.items():
            self.assertLess(
                np.mean(repairer.repair(make((1000, 160), rng)).status != FAILED), 0.05, kind
            )

    def test_hard_bits_with_erasures_and_errors_at_any_scale(self):
        data = np.random.default_rng(10).bytes(223)
        soft = levels(rs_frame(data, True))
        soft[[3, 50, 90]], soft[200:1000:80] = 0, -soft[200:1000:80]
        for scale in (1e-30, 1, 3e38):
            self.assertEqual(ordept.RsRepairer().repair(scale * soft).packet.tobytes(), data)

    def test_corrects_what_a_hard_decoder_corrects(self):
        rng, repairer = np.random.default_rng(2), ordept.RsRepairer(max_false_accept=1e-9)
        for length in (1, 40, 223):
            data = rng.bytes(length)
            places = rng.choice(length + 32, 16, replace=False)
            damaged = with_wrong_bytes(rs_frame(data, True), places, rng)
            loud = levels(damaged).reshape(-1, 8)
            loud[places] *= 1000
            for frame in (damaged, damaged.tobytes(), levels(damaged), loud.ravel()):
                result = repairer.repair(frame)
                self.assertEqual((result.packet.tobytes(), result.corrected_bytes), (data, 16))

    def test_one_bad_codeword_fails_the_frame(self):
        rng, repairer = np.random.default_rng(3), ordept.RsRepairer(interleaving=4)
        for bad in range(4):
            soft = levels(rs_frame(rng.bytes(4 * 20), True, 4)).reshape(-1, 4, 8)
            soft[:, bad] = rng.normal(size=(52, 8))
            result = repairer.repair(soft.ravel())
            self.assertEqual((result.status, result.false_accept), (FAILED, 1))
            assert_array_equal(result.packet, np.packbits(soft > 0)[:80])

    def test_erasures_are_filled_in_but_make_no_frame(self):
        data = bytes(range(100))
        soft = levels(rs_frame(data, True))
        soft[80:280] = np.nan
        self.assertEqual(ordept.RsRepairer().repair(soft).packet.tobytes(), data)
        zeros = -np.ones(800)
        self.assertEqual(ordept.RsRepairer().repair(zeros).status, ordept.Status.CLEAN)
        for bound, erased in ((1e-3, 252), (1e-3, 700), (1e-3, 800), (0, 257), (0, 800)):
            zeros = np.where(np.arange(800) < erased, 0, -1.0)
            result = ordept.RsRepairer(max_false_accept=bound).repair(zeros)
            self.assertEqual(result.status, FAILED, (bound, erased))

    def test_the_bound_holds_on_noise_and_false_accept_is_the_least_bound(self):
        rng = np.random.default_rng(4)
        gaussian = rng.normal(size=(4000, 8 * 24))
        for noise in (gaussian, np.sign(gaussian), gaussian * rng.integers(0, 20, gaussian.shape)):
            loose, tight = (
                ordept.RsRepairer("rs(255,251)", max_false_accept=bound).repair(noise)
                for bound in (0.3, 0.01)
            )
            self.assertTrue(0 < np.mean(loose.status != FAILED) < 0.3)
            self.assertLess(np.mean(tight.status != FAILED), 0.015)
            self.assertLessEqual(tight.false_accept[tight.status != FAILED].max(initial=0), 0.01)
            self.assertTrue((tight.status[loose.false_accept < 0.0099] != FAILED).all())

    def test_a_smaller_field_gives_a_symbol_in_each_byte(self):
        code, symbols = ordept.Code("rs(15,9)"), np.arange(3, 12, dtype=np.uint8)
        soft = bpsk(code.encode(np.unpackbits(symbols[:, None], axis=1)[:, 4:].ravel()))
        soft[[0, 9, 22, 41]] *= -0.1
        hard = (soft.reshape(-1, 4) > 0) @ np.uint8([8, 4, 2, 1])
        hard[[0, 2, 5]] = symbols[[0, 2, 5]]
        for frame, options in ((soft, {}), (-soft, {"positive_bit": 0}), (hard, {})):
            assert_array_equal(ordept.RsRepairer(code, **options).repair(frame).packet, symbols)

    def test_bad_arguments_and_frames_are_named(self):
        for cause, options in [
            ("Reed-Solomon", {"code": "bch(255,223)"}),
            ("fit a byte", {"code": "rs(544,514)"}),
            ("interleaving", {"interleaving": 0}),
            ("interleaving", {"interleaving": 1.5}),
            ("llr_scale", {"llr_scale": 0}),
            ("max_false_accept", {"max_false_accept": 2}),
            ("ORDEPT decoder|max_false_accept", {"algorithm": "chase2"}),
            ("hard_input", {"hard_input": True}),
        ]:
            self.assertRaisesRegex(ValueError, cause, ordept.RsRepairer, **options)
        repairer = ordept.RsRepairer("rs(15,9)", 2)
        for cause, frame in [
            ("whole number", np.ones(81)),
            ("interleaving depth", np.ones(84)),
            ("no data", np.ones(48)),
            ("no data", np.ones(0)),
            ("limit of 30", np.ones(128)),
            ("no symbol of 4 bits", bytes([16] * 20)),
            ("signed real", np.ones(80, complex)),
        ]:
            self.assertRaisesRegex(ValueError, cause, repairer.repair, frame)


class Block(unittest.TestCase):
    def test_each_pdu_leaves_by_its_port(self):
        data = b"over the horizon"
        soft = levels(rs_frame(data, True))
        soft[[5, 6, 100]] *= -0.5
        noise = np.random.default_rng(5).standard_normal(len(soft), np.float32)
        malformed = [make_pdu(soft[1:]), make_pdu(soft.astype(np.complex64)), pmt.intern("text")]
        good = [make_pdu(each, number=7) for each in (soft, np.packbits(soft > 0))]
        signed_bytes = pmt.init_s8vector(len(soft), (10 * soft).astype(int).tolist())
        good.append(pmt.cons(pmt.car(good[0]), signed_bytes))
        passed, failed = exchange(gr_ordept.rs_repair(), [*malformed, make_pdu(noise), *good])
        self.assertEqual([payload(pdu).tobytes() for pdu in passed], [data] * 3)
        for report in map(metadata, passed):
            self.assertLess(report.pop("false_accept"), 1e-30)
            self.assertEqual(report, {"number": 7, "corrected_bits": 3, "corrected_bytes": 2})
        self.assertTrue(all(map(pmt.equal, failed, malformed)))
        assert_array_equal(payload(failed[3]), np.packbits(noise > 0)[: len(data)])

    @unittest.skipUnless(importlib.util.find_spec("satellites"), "gr-satellites is not installed")
    @mock.patch.dict(os.environ, GR_SATELLITES_SUBMIT_TLM="0")
    def test_gives_what_the_decoder_of_gr_satellites_gives(self):
        import satellites

        rng = np.random.default_rng(6)
        forms = [((dual_basis,), code) for dual_basis, code in CODES.items()]
        for form, code in [*forms, ((8, 0x11D, 0, 1, 32), "rs(255,223,0x11d,0,1)")]:
            for depth in (1, 2, 3, 4, 5, 8):
                sent = [rng.integers(0, 256, depth * size, np.uint8) for size in (1, 100, 223)]
                encoder = satellites.encode_rs(*form, depth)
                (frames,) = exchange(encoder, list(map(make_pdu, sent)), ["out"])
                burst = np.arange(3, 3 + 16 * depth)
                pdus = [make_pdu(with_wrong_bytes(payload(each), burst, rng)) for each in frames]
                (theirs,) = exchange(satellites.decode_rs(*form, depth), pdus, ["out"])
                ours, _ = exchange(gr_ordept.rs_repair(code, depth), pdus)
                for their, our in zip(theirs, ours, strict=True):
                    assert_array_equal(payload(our), payload(their))
                    self.assertEqual(metadata(our)["corrected_bytes"], metadata(their)["rs_errors"])

    def test_stopping_the_flowgraph_ends_a_search(self):
        block = gr_ordept.rs_repair(algorithm="ordept-ml", max_false_accept=0, max_queries=10**15)
        self.assertEqual(pdus_after_stopping_a_search(block, "out", 2040), 0)
