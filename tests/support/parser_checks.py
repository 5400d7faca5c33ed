# SPDX-License-Identifier: GPL-3.0-or-later
"""What must hold for any input to our three parsers. The property tests and the fuzzer share it."""

import numpy as np
import ordept

PRODUCT = ordept.ProductCode("hamming(8,4)")
SAMPLE_NAMES = (
    "ebch(256,239)",
    "BCH(31, 21)",
    "hamming(72,64)",
    "golay(24,12)",
    "rm(2,5)",
    "polar(64,40)",
    "capolar(32,12)",
    "crc(48,32,0x11021)",
    "crc(CRC-16/X-25,12,big)",
    "pocsag",
    "rs(31,25,0x25,0,3)",
    "ccsds_rs(40,8)",
    "extended(shortened(bch(15,7),2))",
    "pucch(108,14)",
    "pdcch(216,40,0x4601)",
    "tbcc(12,0o133,0o171)",
    "pac(32,16,0o133)",
    "random(24,12,1)",
    "differential(rds(A,C'))",
    "offset(punctured(p25_nid,1,5-9:2),0xff)",
    "concatenated(permuted(bch(7,4),6-0),repeated(bch(15,7),2,0-3))",
    "G:matrix.alist",
    "ebch(16,11)^2",
    "hamming(7,4)xebch(8,4)",
)
SAMPLE_SPECS = (
    "ordept:threshold=auto,max_candidates=8,max_queries=4096,parity_skip=true",
    "ordept:threshold=14.5,min_confidence=0.9,max_false_accept=1e-3,soft_output=1",
    "ordept-ml:max_queries=65536,positive_bit=0,threads=2",
    "ordept-sogrand:theta=0.001,count_operations=true",
    "orbgrand:max_candidates=1",
    "chase2:flips=6",
    "gcd",
    "ordept:iterations=4,extrinsic_weight=0.5",
)


def attempt(parse, *arguments):
    """The result, or None after a refusal, which must be a ValueError of one readable line."""
    try:
        return parse(*arguments)
    except ValueError as error:
        assert not isinstance(error, UnicodeError), error
        assert str(error) and str(error).isprintable(), repr(str(error))
        return None


def check_code(code):
    message = np.arange(code.k) % 3 % 2
    word = code.encode(message)
    assert word.shape == (code.n,)
    if isinstance(code, ordept.Code):
        assert not (code.H @ (word ^ code.offset) % 2).any()
        assert np.array_equal(code.extract(word), message)


def check_matrix_file(content, path, kind=None):
    path.write_bytes(content)
    if code := attempt(ordept.Code.from_file, path, kind):
        check_code(code)
    return code


def check_code_name(text):
    if code := attempt(ordept.parse_code, text):
        check_code(code)
        assert ordept.parse_code(code.name).fingerprint == code.fingerprint
    return code


def check_decoder_spec(text):
    """Returns the component's decoder, or else the product's, or None."""
    accepted = None
    for code in (PRODUCT, PRODUCT.row_code):
        if decoder := attempt(ordept.make_decoder, code, text):
            canonical = str(decoder.options)
            assert str(ordept.make_decoder(code, canonical).options) == canonical
            sent = code.encode(np.arange(code.k) % 2)
            llr = (8.0 * sent - 4) * (1 if decoder.options.get("positive_bit") == "1" else -1)
            llr[0] *= -0.1
            result = decoder.decode(llr)
            is_codeword = np.array_equal(code.encode(result.message), result.codeword)
            assert is_codeword or result.status == ordept.Status.FAILED
            accepted = decoder
    return accepted
