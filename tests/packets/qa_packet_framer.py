# SPDX-License-Identifier: GPL-3.0-or-later
"""The sync-word framer against a direct search, and in front of the blocks that it feeds."""

import unittest
import zlib

import numpy as np
import ordept
from numpy.testing import assert_array_equal
from ordept.packets.ax100 import header_code
from ordept.packets.framers import named_whitening

from support.flowgraphs import bpsk, metadata, payload
from support.gnuradio_or_skip import gr_ordept
from support.packet_signals import golay_header, levels, pdus_from, randomised

SYNC = bytes.fromhex("1acffc1d")
CRC32 = ordept.crc_parameters("CRC-32")
LENGTH_BYTE = {"length_field": range(8), "length_add": 5}


def packet(data):
    """A length byte, the data and a CRC-32."""
    data = bytes([len(data)]) + data
    return data + zlib.crc32(data).to_bytes(4, "little")


def repaired(symbols, lsb_first=False, **options):
    repairer = ordept.PacketRepairer(*CRC32, lsb_first=lsb_first)
    found = ordept.SyncFramer(SYNC, lsb_first=lsb_first, **options).push(symbols)
    results = [repairer.repair(each.soft) for each in found]
    return [r.packet.tobytes() for r in results if r.status != ordept.Status.FAILED]


class Packets(unittest.TestCase):
    def test_agrees_with_a_direct_correlation(self):
        symbols = np.random.default_rng(1).standard_normal(20_000, np.float32)
        word = levels(SYNC)
        energy = np.convolve(symbols**2, np.ones(32), "valid")
        correlation = (np.correlate(symbols, word) / np.sqrt(32 * energy))[:-40]
        for either, score in ((True, np.abs(correlation)), (False, correlation)):
            found = ordept.SyncFramer(SYNC, 5, threshold=0.5, either_polarity=either).push(symbols)
            self.assertGreater(len(found), 10)
            assert_array_equal([each.offset for each in found], np.flatnonzero(score >= 0.5) + 32)
            for each in found:
                self.assertAlmostEqual(each.correlation, correlation[each.offset - 32], 5)
                assert_array_equal(
                    each.soft, np.sign(each.correlation) * symbols[each.offset :][:40]
                )

    def test_named_whitenings_begin_as_their_standards_say(self):
        self.assertEqual(named_whitening("PN9")[:8].hex(), "ffe11d9aed853324")
        self.assertEqual(named_whitening("semtech")[:8].hex(), "ff87b859b7a1cc24")
        self.assertEqual(named_whitening("ccsds")[:5].hex(), "ff480ec09a")

    def test_dewhitens_in_either_polarity_and_bit_order(self):
        sent = packet(b"whitened")
        for whitening, sequence in (
            ("pn9", named_whitening("pn9")),
            (b"\x0f\x31", b"\x0f\x31" * 7),
        ):
            whitened = bytes(a ^ b for a, b in zip(sent, sequence, strict=False))
            for sign, order in ((1, "big"), (-1, "big"), (-1, "little")):
                symbols = sign * levels(b"\xaa" + SYNC + whitened, order)
                for size in ({"length": len(sent)}, LENGTH_BYTE):
                    found = repaired(symbols, order == "little", whitening=whitening, **size)
                    self.assertEqual(found, [sent])

    def test_a_false_sync_word_does_not_hide_a_true_one(self):
        sent = packet(b"true")
        symbols = levels(SYNC + b"\xf0" + SYNC + sent)
        self.assertEqual(repaired(symbols, **LENGTH_BYTE), [sent])
        self.assertEqual(repaired(symbols, length=len(sent)), [sent])

    def test_a_doubtful_length_bit_does_not_lose_the_packet(self):
        sent = packet(bytes(range(37)))
        for bits in [*([bit] for bit in range(8)), [0, 6]]:
            for doubt in (-0.2, 0, np.nan):
                symbols = levels(SYNC + sent)
                symbols[32 + np.array(bits)] *= doubt
                self.assertEqual(repaired(symbols, **LENGTH_BYTE), [sent], (bits, doubt))

    def test_a_wide_length_field_and_its_limits(self):
        field = {"length_field": [*range(12, 16), *range(8)], "length_add": 2}
        symbols = levels(SYNC + b"\x2c\xf1" + bytes(400))
        for limits, sizes in (({}, [302]), ({"max_length": 301}, []), ({"min_length": 303}, [])):
            found = ordept.SyncFramer(SYNC, **field, **limits).push(symbols)
            self.assertEqual([len(each.soft) // 8 for each in found], sizes)

    def test_sync_errors_admit_a_word_with_clicks(self):
        for sign in (1, -1):
            symbols = levels(SYNC + b"hello")
            symbols[[2, 17, 30]] *= -20
            for errors, expected in ((2, []), (3, [levels(b"hello").tolist()])):
                found = ordept.SyncFramer(SYNC, 5, sync_errors=errors).push(sign * symbols)
                self.assertEqual([each.soft.tolist() for each in found], expected)

    def test_bad_arguments_are_named(self):
        for cause, arguments, options in [
            ("sync word", ("0x2dd4", 4), {}),
            ("sync word", (0x2DD4, 4), {}),
            ("sync word", ("01", 4), {}),
            ("exactly one", (SYNC,), {}),
            ("exactly one", (SYNC, 4), LENGTH_BYTE),
            ("length", (SYNC, 0), {}),
            ("length", (SYNC, -1), {}),
            ("at most", (SYNC, 10**6), {}),
            ("length_field", (SYNC,), {"length_field": 0}),
            ("length field", (SYNC,), {"length_field": range(17)}),
            ("whitening", (SYNC, 4), {"whitening": "pn10"}),
            ("threshold", (SYNC, 4), {"threshold": 3}),
            ("sync_errors", (SYNC, 4), {"sync_errors": 8}),
            ("length_code needs", (SYNC, 4), {"length_code": "golay(24,12)"}),
            ("7 message bits", (SYNC,), {"length_code": "bch(15,7)", "length_field": range(8)}),
        ]:
            self.assertRaisesRegex(ValueError, cause, ordept.SyncFramer, *arguments, **options)


class CodedLength(unittest.TestCase):
    def test_the_whitening_and_the_length_begin_after_the_header(self):
        sent = bytes(range(77))
        symbols = levels(SYNC + golay_header(0x500 + len(sent)) + randomised(sent))
        symbols[32 + np.array([0, 9, 16, 21, 23])] *= -0.2
        options = {"length_code": header_code(), "length_field": range(4, 12), "whitening": "ccsds"}
        (pdu,) = pdus_from(-symbols, gr_ordept.packet_framer(SYNC, **options))
        assert_array_equal(payload(pdu), levels(sent))
        self.assertEqual((metadata(pdu)["offset"], metadata(pdu)["length_flips"]), (56, 5))

    def test_the_lengths_are_those_of_the_likeliest_headers(self):
        rng, field, doubtful = np.random.default_rng(1), [6, 0, 3, 2], 0
        for name in ("bch(15,7)", "rm(2,4)", "crc(16,8,0x07)", "crc(CRC-16/IBM-SDLC,1)"):
            code = ordept.Code(name)
            messages = np.arange(2**code.k)[:, None] >> np.arange(code.k) & 1
            lengths = messages[:, field] @ [8, 4, 2, 1] + 2
            headers = bpsk(code.encode(messages))
            framer = ordept.SyncFramer(SYNC, length_code=name, length_field=field, length_add=2)
            for _ in range(50):
                header = rng.uniform(-1, 1, code.n)
                fits = headers @ header
                found = framer.push(np.concatenate([levels(SYNC), header, np.zeros(8 * 17)]))
                sizes = [len(each.soft) // 8 for each in found if abs(each.correlation) == 1]
                order = np.argsort(-fits)
                likely = dict.fromkeys(lengths[order][fits[order] > fits.max() - 2 * 0.6])
                self.assertEqual(sizes, sorted(list(likely)[:8]))
                doubtful += len(sizes) > 1
        self.assertGreater(doubtful, 20)

    def test_a_header_may_hold_many_other_bits(self):
        rng, code = np.random.default_rng(2), ordept.Code("bch(63,36)")
        framer = ordept.SyncFramer(SYNC, length_code=code, length_field=range(20, 28))
        for length in (1, 100, 255):
            message = rng.integers(0, 2, code.k)
            message[20:28] = np.unpackbits(np.uint8(length))
            header = bpsk(code.encode(message))
            header[[1, 20, 22, 27, 40, 50, 60]] *= -0.2
            found = framer.push(np.concatenate([levels(SYNC), header, np.ones(8 * length)]))
            sizes = [(len(each.soft), each.length_flips) for each in found if each.correlation == 1]
            self.assertEqual(sizes, [(8 * length, 7)])


class Block(unittest.TestCase):
    def test_the_output_does_not_depend_on_how_the_stream_is_cut(self):
        rng = np.random.default_rng(2)
        sent = [packet(rng.bytes(length)) for length in rng.integers(1, 60, 30)]
        symbols = levels(b"".join(rng.bytes(3) + SYNC + each for each in sent))
        symbols += rng.normal(0, 0.38, len(symbols))
        self.assertEqual(repaired(symbols, **LENGTH_BYTE), sent)
        found = ordept.SyncFramer(SYNC, **LENGTH_BYTE).push(symbols)
        for piece in (1, 7, None):
            pdus = pdus_from(symbols, gr_ordept.packet_framer(SYNC, **LENGTH_BYTE), piece=piece)
            self.assertEqual(
                [(metadata(pdu)["offset"], payload(pdu).tolist()) for pdu in pdus],
                [(each.offset, each.soft.tolist()) for each in found],
            )

    def test_feeds_crc_repair(self):
        sent = packet(b"through two blocks")
        symbols = levels(SYNC + sent)
        symbols[[3, 36, 90]] *= -0.2
        framer = gr_ordept.packet_framer(SYNC, **LENGTH_BYTE)
        (pdu,) = pdus_from(symbols, framer, then=(gr_ordept.crc_repair(*CRC32), "ok"))
        self.assertEqual(payload(pdu).tobytes(), sent)

    def test_feeds_pdu_decoder(self):
        code = ordept.Code("bch(31,16)")
        word = bpsk(code.encode(np.unpackbits(np.frombuffer(b"ok", np.uint8))))
        word[[2, 20]] *= -0.5
        symbols = -np.concatenate([levels(SYNC), word])
        framer = gr_ordept.packet_framer(SYNC, bits=code.n)
        (pdu,) = pdus_from(symbols, framer, then=(gr_ordept.pdu_decoder(code), "out"))
        self.assertEqual(np.packbits(payload(pdu)).tobytes(), b"ok")

    def test_silence_nan_and_infinity_neither_stall_it_nor_hide_the_next_packet(self):
        sent = packet(b"after")
        stretches = [np.full(50_000, value) for value in (0, np.nan, np.inf, -np.inf, 1, 3e38)]
        symbols = np.concatenate([p for each in stretches for p in (each, levels(SYNC + sent))])
        framer = gr_ordept.packet_framer(SYNC, **LENGTH_BYTE)
        pdus = pdus_from(symbols, framer, then=(gr_ordept.crc_repair(*CRC32), "ok"))
        self.assertEqual([payload(pdu).tobytes() for pdu in pdus], [sent] * len(stretches))
