# SPDX-License-Identifier: GPL-3.0-or-later
"""CRC repair against GNU Radio's own CRC blocks, brute force and the false-accept bound."""

import itertools
import unittest
import zlib

import numpy as np
import ordept
from ordept.codes.crc_catalogue import CATALOGUE

from support.examples import run_python
from support.flowgraphs import (
    bpsk,
    exchange,
    make_pdu,
    metadata,
    payload,
    pdus_after_stopping_a_search,
)
from support.gnuradio_or_skip import digital, gr_ordept, pmt
from support.oracles import CHANNELS, NOISES, best_ceiling

CRC32 = ordept.crc_parameters("CRC-32")
CRC16 = ordept.crc_parameters("CRC-16/IBM-SDLC")
CRC64 = (64, 0x42F0E1EBA9EA3693, 0, 0, False, False, False)


def payloads(pdus):
    return [payload(message).tobytes() for message in pdus]


def soft_bits(packet, bitorder="big"):
    return bpsk(np.unpackbits(np.frombuffer(packet, np.uint8), bitorder=bitorder))


def with_crc32(data):
    return data + zlib.crc32(data).to_bytes(4, "little")


class qa_block(unittest.TestCase):
    def test_agrees_with_crc_append_and_crc_check(self):
        rng = np.random.default_rng(1)
        polynomials = {8: 0x2F, 16: 0x1021, 24: 0x864CFB, 32: 0x4C11DB7, 64: 0x42F0E1EBA9EA3693}
        for (width, poly), *flags in itertools.product(polynomials.items(), *[(False, True)] * 3):
            initial, final_xor = (int.from_bytes(rng.bytes(width // 8), "big") for _ in range(2))
            crc = (width, poly, initial, final_xor, *flags)
            discard, header = bool(rng.integers(2)), int(rng.integers(3))
            with self.subTest(crc=crc, discard=discard, header=header):
                lengths = [1, 2, 9] if width == 8 else [1, 300, 17, 2048 - width // 8]
                sent = [make_pdu(rng.integers(0, 256, header + n, dtype=np.uint8)) for n in lengths]
                (packets,) = exchange(digital.crc_append(*crc, header), sent, ["out"])
                checked, _ = exchange(
                    digital.crc_check(*crc, discard, header), packets, ["ok", "fail"]
                )
                clean = [soft_bits(packet) for packet in payloads(packets)]
                damaged = [soft.copy() for soft in clean]
                for soft in damaged:
                    soft[rng.integers(8 * header, len(soft) - width)] *= -0.01
                    soft[-1 - rng.integers(width)] *= -0.01
                repair = gr_ordept.crc_repair(*crc, discard, header, max_false_accept=0.1)
                ok, _ = exchange(repair, list(map(make_pdu, clean + damaged)), ["ok", "fail"])
                self.assertEqual(payloads(ok), payloads(checked) * 2)
                flips = [metadata(message)["corrected_bits"] for message in ok]
                self.assertEqual(flips, [0] * len(sent) + [2] * len(sent))

    def test_failures_and_malformed_pdus_leave_the_next_served(self):
        packet = with_crc32(b"a good packet")
        noise = np.random.default_rng(2).normal(size=400).astype(np.float32)
        malformed = [
            pmt.intern("no PDU"),
            make_pdu(np.frombuffer(packet, np.uint8)),
            *(make_pdu(np.ones(bits, np.float32)) for bits in (0, 32, 41, 16384 + 8)),
        ]
        as_int8 = pmt.init_s8vector(8 * len(packet), soft_bits(packet).astype(int).tolist())
        good = [make_pdu(soft_bits(packet), id=7), pmt.cons(pmt.make_dict(), as_int8)]
        messages = [*malformed, make_pdu(noise, id=1), *good]
        ok, fail = exchange(gr_ordept.crc_repair(*CRC32), messages, ["ok", "fail"])
        self.assertEqual(payloads(ok), [packet] * 2)
        self.assertEqual(metadata(ok[0]), {"id": 7, "corrected_bits": 0, "false_accept": 0})
        self.assertEqual(list(map(str, fail[:-1])), list(map(str, malformed)))
        self.assertEqual(payloads(fail[-1:]), [np.packbits(noise > 0).tobytes()])
        self.assertEqual(metadata(fail[-1]), {"id": 1})

    def test_bad_parameters_are_named(self):
        for name, crc, options in [
            ("num_bits", CRC32._replace(num_bits=12), {}),
            ("num_bits", CRC32._replace(num_bits=72), {}),
            ("poly", CRC32._replace(poly=0), {}),
            ("initial_value", CRC32._replace(initial_value=-1), {}),
            ("max_false_accept", CRC32, {"max_false_accept": 2}),
            ("llr_scale", CRC32, {"llr_scale": 0}),
            ("llr_scale", CRC32, {"llr_scale": "big"}),
            ("false_accept_scale", CRC32, {"false_accept_scale": 1}),
            ("colour", CRC32, {"colour": 1}),
            ("chase2", CRC32, {"algorithm": "chase2"}),
        ]:
            self.assertRaisesRegex(ValueError, name, gr_ordept.crc_repair, *crc, **options)


class qa_repairer(unittest.TestCase):
    def test_catalogue_check_values_are_clean(self):
        for crc in CATALOGUE:
            if crc.width % 8 == 0:
                check = crc.check.to_bytes(
                    crc.width // 8, "little" if crc.reflect_output else "big"
                )
                repairer = ordept.PacketRepairer(*ordept.crc_parameters(crc.name))
                status = repairer.repair(soft_bits(b"123456789" + check)).status
                self.assertEqual(status, ordept.Status.CLEAN, crc.name)

    def test_is_maximum_likelihood_within_the_bound(self):
        crc = digital.crc(*CRC16[:6])
        packets = [bytes([b]) + crc.compute([b]).to_bytes(2, "little") for b in range(256)]
        codebook = np.array([soft_bits(packet) for packet in packets])
        rng = np.random.default_rng(3)
        llr = 4 * (codebook[rng.integers(256, size=2000)] + rng.normal(0, 0.5**0.5, (2000, 24)))
        best = np.argmax(llr @ codebook.T, axis=1)
        weight = np.maximum(-llr * codebook[best], 0).sum(axis=1)
        share = np.exp(weight + np.log1p(np.exp(-np.abs(llr))).sum(axis=1)) / 2**16
        result = ordept.PacketRepairer(*CRC16, llr_scale=1, max_false_accept=0.01).repair(llr)
        accepted = result.status != ordept.Status.FAILED
        decided = np.abs(np.log(share / 0.01)) > 1e-2
        np.testing.assert_equal(accepted[decided], ((share < 0.01) | (weight == 0))[decided])
        np.testing.assert_equal(result.packet[accepted, 0], best[accepted])
        corrected = result.status == ordept.Status.CORRECTED
        np.testing.assert_allclose(result.false_accept[corrected], share[corrected], rtol=1e-2)
        self.assertTrue(corrected.sum() > 200 and (~accepted).sum() > 200)

    def test_noise_passes_within_the_bound_at_any_scale(self):
        rng = np.random.default_rng(4)
        gaussian = rng.normal(size=(20_000, 48))
        # Noise that looks like a strong signal with a few weak bits comes closest to the bound.
        deceptive = np.sign(gaussian) * np.where(np.arange(48) < 9, 0.001, 1)
        for noise, scale in itertools.product((gaussian, deceptive), ("auto", 0.1, 3, 30, 1000)):
            repairer = ordept.PacketRepairer(*CRC16, llr_scale=scale, max_false_accept=0.01)
            accepted = np.sum(repairer.repair(noise).status != ordept.Status.FAILED)
            self.assertLess(accepted, 200 + 4 * 200**0.5, scale)

    def test_uneven_noise_passes_within_the_bound(self):
        rng = np.random.default_rng(7)
        for crc, (kind, make) in itertools.product((CRC16, CRC32), NOISES.items()):
            repairer = ordept.PacketRepairer(*crc, max_false_accept=0.05, max_queries=4096)
            noise = make((1500, 200), rng) * 10 ** rng.uniform(-9, 9, (1500, 1))
            self.assertLess(
                np.mean(repairer.repair(noise).status != ordept.Status.FAILED), 0.05, kind
            )

    def test_on_uneven_channels_it_repairs_what_the_bound_affords(self):
        rng = np.random.default_rng(8)
        packets = [with_crc32(rng.bytes(30)) for _ in range(500)]
        sent, scales = np.array([soft_bits(each) for each in packets]), np.geomspace(0.1, 3000, 120)
        least = {"plain": 440, "clicks": 440, "signal steps": 485, "gain steps": 390, "fading": 485}
        for kind, channel in CHANNELS.items():
            soft = channel(sent, 0.45, rng)
            weight = np.maximum(-soft * sent, 0).sum(axis=1)
            affordable = np.sum(weight < best_ceiling(soft, 32, 1e-3, scales))
            for size in (1e-4, 1, 1e4):
                result = ordept.PacketRepairer(*CRC32).repair(size * soft)
                right = sum(map(bytes.__eq__, map(bytes, result.packet), packets))
                self.assertGreaterEqual(right, max(least[kind], affordable - 5), kind)
            rows = np.flatnonzero(result.status == ordept.Status.CORRECTED)[:10]
            for row in rows:
                ceiling = best_ceiling(soft[row], 32, result.false_accept[row], scales)
                self.assertAlmostEqual(ceiling / weight[row], 1, delta=0.05)

    def test_the_bound_is_on_unless_lifted(self):
        noise = np.random.default_rng(5).normal(size=(300, 128))
        for options, share in [({}, 0), ({"algorithm": "ordept"}, 0), ({"max_false_accept": 0}, 1)]:
            status = ordept.PacketRepairer(*CRC16, **options).repair(noise).status
            self.assertAlmostEqual(np.mean(status != ordept.Status.FAILED), share, delta=0.02)

    def test_raw_soft_values_of_any_size_are_repaired(self):
        packet = with_crc32(bytes(range(60)))
        soft = soft_bits(packet) + np.random.default_rng(6).normal(0, 0.36, (300, 512))
        repairer = ordept.PacketRepairer(*CRC32)
        for size in (1e-6, 1, 1e6):
            result = repairer.repair(size * soft)
            accepted = result.status != ordept.Status.FAILED
            self.assertEqual({row.tobytes() for row in result.packet[accepted]}, {packet})
            self.assertGreater(accepted.mean(), 0.97)
            self.assertLess(np.mean(result.status == ordept.Status.CLEAN), 0.4)

    def test_one_error_among_hard_decisions_at_every_position(self):
        packet = with_crc32(bytes(range(20)))
        result = ordept.PacketRepairer(*CRC32).repair(soft_bits(packet) * (1 - 2 * np.eye(192)))
        self.assertEqual({row.tobytes() for row in result.packet}, {packet})

    def test_erasures_infinities_and_silence(self):
        packet = with_crc32(b"erasures")
        repairer = ordept.PacketRepairer(*CRC32)
        for size in (1, np.inf):
            soft = size * soft_bits(packet)
            soft[[1, 2, 70, 90]] = [np.nan, 0, np.nan, 0]
            self.assertEqual(repairer.repair(soft).packet.tobytes(), packet)
        # Zeros would pass this one.
        repairer = ordept.PacketRepairer(*ordept.crc_parameters("XMODEM"))
        for value in (0, np.nan):
            self.assertEqual(repairer.repair(np.full(96, value)).status, ordept.Status.FAILED)

    def test_other_bit_order_and_sign(self):
        packet = with_crc32(b"hdr and body"[3:])
        soft = -soft_bits(b"hdr" + packet, "little")
        soft[[30, -3]] *= -0.1
        repairer = ordept.PacketRepairer(*CRC32, False, 3, lsb_first=True, positive_bit=0)
        self.assertEqual(repairer.repair(soft).packet.tobytes(), b"hdr" + packet)


class qa_endless_search(unittest.TestCase):
    def test_ctrl_c_ends_it_and_other_threads_run_meanwhile(self):
        program = f"""
import _thread, threading
import numpy as np
import ordept
crc = {CRC64}
for algorithm in ("ordept-ml", "ordept"):
    repairer = ordept.PacketRepairer(
        *crc, algorithm=algorithm, max_false_accept=0, max_queries=10**15
    )
    try:
        threading.Timer(0.2, _thread.interrupt_main).start()
        repairer.repair(np.random.default_rng(1).normal(size=400))
    except KeyboardInterrupt:
        print(algorithm, repairer.repair(-np.ones(400)).status)
"""
        self.assertEqual(run_python("-c", program), "ordept-ml 0\nordept 0\n")

    def test_stopping_the_flowgraph_ends_it(self):
        block = gr_ordept.crc_repair(*CRC64, max_false_accept=0, max_queries=10**15)
        self.assertEqual(pdus_after_stopping_a_search(block, "ok", 400), 0)
