# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon, long BCH and merged codes in every block that takes a code, up to the limits."""

import numpy as np
from gnuradio import fec, gr_unittest, ordept
from numpy.testing import assert_array_equal

from support.flowgraphs import bpsk, exchange, make_pdu, metadata, output_of, payload, run_chain

WORDS = 3
MERGED = ("pbch", "pdcch(1728,40)", "repeated(punctured(ebch(32,21),31),20)")
SHORTER = [ordept.Code(name) for name in (*MERGED, "rs(31,25)", "ccsds_rs(255,223)")]
CODES = [*SHORTER, ordept.Code("rs(1023,972)"), ordept.Code("bch(16383,15879)")]


def damaged_words(code):
    """Messages, and soft values with more faint errors than a hard decoder corrects."""
    random = np.random.default_rng(code.n)
    messages = random.integers(0, 2, (WORDS, code.k), np.uint8)
    soft = bpsk(code.encode(messages)) * random.uniform(8, 20, (WORDS, code.n))
    wrong = random.random(soft.shape).argsort(axis=1).argsort(axis=1) < code.distance - 1
    return messages, np.float32(np.where(wrong, soft / -8, soft))


class LongCodes(gr_unittest.TestCase):
    def test_stream_blocks(self):
        for code in CODES:
            messages, soft = damaged_words(code)
            codewords = code.encode(messages).ravel()
            assert_array_equal(output_of(messages, ordept.encoder_bb(code)), codewords)
            assert_array_equal(output_of(soft, ordept.decoder_fb(code)), messages.ravel())
            assert_array_equal(output_of(np.int8(soft), ordept.decoder_bb(code)), messages.ravel())
            assert_array_equal(output_of(soft, ordept.decoder_ff(code)) > 0, codewords)

    def test_pdu_blocks(self):
        for code in CODES:
            messages, soft = damaged_words(code)
            encoder = ordept.pdu_encoder(code, packed=True)
            (sent,), _ = exchange(encoder, [make_pdu(np.packbits(messages))])
            assert_array_equal(payload(sent), np.packbits(code.encode(messages)))
            (decoded,), _ = exchange(ordept.pdu_decoder(code, packed=True), [make_pdu(soft)])
            assert_array_equal(payload(decoded), np.packbits(messages))
            assert_array_equal(metadata(decoded)["corrected_bits"], [code.distance - 1] * WORDS)

    def test_streaming_fec_api(self):
        for code in CODES:
            messages, soft = damaged_words(code)
            encoder = fec.extended_encoder(ordept.fec_encoder.make(code), None, "11")
            assert_array_equal(output_of(messages, encoder), code.encode(messages).ravel())
            decoder = fec.extended_decoder(ordept.fec_decoder.make(code), None)
            assert_array_equal(output_of(soft, decoder), messages.ravel())

    def test_tagged_fec_api(self):
        # gr-fec needs a whole packet in one buffer, which three of the longest words overfill.
        for code in SHORTER:
            messages, soft = damaged_words(code)
            encoder = fec.extended_tagged_encoder(ordept.fec_encoder.make(code), "11", "len")
            (sent,) = run_chain(messages, encoder, tags=[(0, "len", messages.size)])
            assert_array_equal(sent.data(), code.encode(messages).ravel())
            decoder = fec.extended_tagged_decoder(ordept.fec_decoder.make(code), lentagname="len")
            (decoded,) = run_chain(soft, decoder, tags=[(0, "len", soft.size)])
            assert_array_equal(decoded.data(), messages.ravel())

    def test_async_fec_api(self):
        for code in CODES:
            messages, soft = damaged_words(code)
            mtu = messages.size // 8 + 1
            encoder = fec.async_encoder(ordept.fec_encoder.make(code), False, False, False, mtu)
            ((sent,),) = exchange(encoder, [make_pdu(messages)], ["out"])
            assert_array_equal(payload(sent), code.encode(messages).ravel())
            decoder = fec.async_decoder(ordept.fec_decoder.make(code), False, False, mtu)
            ((decoded,),) = exchange(decoder, [make_pdu(soft)], ["out"])
            assert_array_equal(payload(decoded), messages.ravel())
