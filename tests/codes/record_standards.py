# SPDX-License-Identifier: GPL-3.0-or-later
"""Records what other programs' encoders send, so that the tests need none of them.

    python tests/codes/record_standards.py PEER...

replaces the rows of those peers in standards.csv. It uses nothing of ordept. gr-rds is a Debian
package, and the others are on PyPI.
"""

import csv
import hashlib
import importlib.metadata
import subprocess
import sys
import types
from pathlib import Path

import numpy as np

RECORDS = Path(__file__).with_name("standards.csv")
#: `messages` is in hex, or empty for those of seeded_messages().
COLUMNS = ["code", "peer", "version", "digest", "messages"]

UPLINK_SIZES = [
    (E, A)
    for A in (20, 32, 53, 100, 359, 360)
    for E in (32, 48, 72, 73, 108, 144, 145, 216, 288, 432, 512, 560, 700, 860)
    if A + 11 <= E <= A + 512
] + [(2000, 20), (8192, 53), (1024, 600), (1087, 700), (1088, 1012)]
SEGMENTED_SIZES = [(1088, 600), (1089, 701), (1100, 1013), (1501, 1200), (2048, 1706)]
PARITY_CHECK_SIZES = [(E, A) for A in (12, 15, 16, 19) for E in (28, 32, 48, 64, 108, 144, 200)]
DOWNLINK_SIZES = [(E, A) for E in (108, 216, 432, 864, 1728) for A in (12, 24, 40, 70, 84, 140)]


def seeded_messages(k):
    """The zero message, which shows a code's offset, and seven that are the same everywhere."""
    bits = np.unpackbits(np.frombuffer(hashlib.shake_128(b"ordept").digest(k), np.uint8))
    return bits.reshape(8, k) * (np.arange(8) > 0)[:, None]


def digest(words):
    return hashlib.sha256(np.asarray(words, np.uint8).tobytes()).hexdigest()[:16]


def row(code, k, encode):
    return code, digest([encode(message) for message in seeded_messages(k)]), ""


def pyft8():
    sys.modules["pyaudio"] = types.ModuleType("pyaudio")  # Its encoder needs no sound card.
    from PyFT8.transmitter import append_crc, ldpc_encode

    def encode(bits, add_crc):
        number = int("".join(map(str, bits)), 2)
        word = ldpc_encode(append_crc(number)[0] if add_crc else number)[0]
        return list(map(int, f"{word:0174b}"))

    yield row("ft8", 77, lambda bits: encode(bits, add_crc=True))
    yield row("ft8_ldpc", 91, lambda bits: encode(bits, add_crc=False))


def ok_dmrlib():
    from bitarray import bitarray
    from okdmr.dmrlib.etsi.fec.bptc_196_96 import BPTC19696

    yield row("dmr_bptc", 96, lambda bits: BPTC19696.encode(bitarray(bits.tolist())).tolist())


def komm():
    import komm

    for k, polynomials in (
        (40, (0o133, 0o171, 0o165)),
        (64, (0o133, 0o171)),
        (64, (0o75063, 0o56711)),
        (12, (0o7, 0o5)),
        (20, (0o23, 0o15)),
    ):
        # In komm, the lowest bit multiplies the newest input.
        width = max(polynomials).bit_length()
        taps = [int(f"{each:0{width}b}"[::-1], 2) for each in polynomials]
        code = komm.TerminatedConvolutionalCode(komm.ConvolutionalCode([taps]), k, "tail-biting")
        yield row(f"tbcc({k},{','.join(map(oct, polynomials))})", k, code.encode)


def galois():
    import galois

    bch = galois.BCH(63, 16, extension_field=galois.GF(64, irreducible_poly=0x43))
    yield row("punctured(p25_nid,63)", 16, lambda bits: bch.encode(galois.GF2(bits)))


def py3gpp():
    """It can repeat, but neither puncture nor shorten."""
    from py3gpp import nrCRCEncode, nrPolarEncode, nrRateMatchPolar

    def encode(bits, E, ones=0):
        block = nrCRCEncode(np.r_[[1] * ones, bits].astype(int), "24C")[ones:, 0]
        return nrRateMatchPolar(nrPolarEncode(block, E, nmax=9, iil=True), len(block), E)

    yield row("pbch", 32, lambda bits: encode(bits, 864))
    yield row("pdcch(864,40)", 40, lambda bits: encode(bits, 864, ones=24))
    yield row("pdcch(1728,140)", 140, lambda bits: encode(bits, 1728, ones=24))


def sionna():
    """It has no parity-check bits or segments, and freezes other bits than 5G when it punctures."""
    import torch
    from sionna.phy.fec.polar import Polar5GEncoder

    for E, A in (size for size in UPLINK_SIZES if size[0] < 1088):
        encoder = Polar5GEncoder(A, E)
        if encoder.n_polar <= E or 16 * encoder.k_polar > 7 * E:
            words = encoder(torch.tensor(seeded_messages(A), dtype=torch.float32))
            yield f"pucch({E},{A})", digest(words.numpy()), ""


def neoradium_departs(encoder):
    """Whether one of its two departures from TS 38.212 bears on this size.

    When it punctures, it leaves out the last of each of the two runs of frozen bits (5.4.1.1). And
    it puts parity-check bits on the lowest indices, not on the least reliable ones (5.3.1.2).
    """
    from neoradium.polar import reliabilitySeq

    N, E = encoder.polarCodeSize, encoder.rateMatchedBlockLen
    used = [index for index in reliabilitySeq if index in {*encoder.msgBits, *encoder.pcBits}]
    if N > E and 16 * encoder.codeBlockSize <= 7 * E:
        run = np.ceil(3 * N / 4 - E / 2 if 4 * E >= 3 * N else 9 * N / 16 - E / 4)
        if run - 1 in used or encoder.sbInterleaveIndexes[N - E - 1] in used:
            return True
    return set(encoder.pcBits) != set(used[: encoder.nPC])


def neoradium_rows(channel, E, A, rnti=0):
    from neoradium.polar import PolarEncoder

    encoder = PolarEncoder(A, E, "uci" if channel == "pucch" else "dci")

    def encode(bits):
        if channel == "pucch":
            blocks = encoder.doSegmentation(bits)
        else:  # It leaves the leading ones and the RNTI to its caller.
            blocks = encoder.appendCrc(np.int8([1] * 24 + list(bits)), "24C")[None, 24:]
            blocks[0, -16:] ^= np.int8(list(f"{rnti:016b}"))
        word = encoder.rateMatch(encoder.encode(blocks)).ravel()
        return np.pad(word, (0, E - len(word)))

    if not neoradium_departs(encoder):
        yield row(f"{channel}({E},{A}{f',{rnti:#x}' if rnti else ''})", A, encode)


def neoradium():
    recorded_by_sionna = {each["code"] for each in read_records() if each["peer"] == "sionna"}
    for E, A in UPLINK_SIZES + SEGMENTED_SIZES + PARITY_CHECK_SIZES:
        if f"pucch({E},{A})" not in recorded_by_sionna:
            yield from neoradium_rows("pucch", E, A)
    for E, A in (size for size in DOWNLINK_SIZES if size[0] >= size[1] + 24):
        yield from neoradium_rows("pdcch", E, A, rnti=0x4601 * (A % 8 == 0))


def gr_rds():
    """Its encoder makes up its own groups, all of version A."""
    import rds
    from gnuradio import blocks, gr

    encoder = rds.encoder(0, 14, True, "ORDEPT", 89.8e6, True, False, 13, 3, 147, "Soft decisions")
    sink, graph = blocks.vector_sink_b(), gr.top_block()
    graph.connect(encoder, blocks.head(1, 104 * 12), sink)
    graph.run()
    groups = np.array(sink.data(), np.uint8).reshape(-1, 4, 26)
    yield "rds(A,B,C,D)", digest(groups), np.packbits(groups[..., :16]).tobytes().hex()


def version(peer):
    if peer == "gr-rds":
        return subprocess.getoutput("apt-cache show gr-rds | sed -n 's/^Version: //p'")
    return importlib.metadata.version(peer)


def read_records():
    return list(csv.DictReader(RECORDS.read_text().splitlines())) if RECORDS.exists() else []


def main(peers):
    for peer in peers:
        rows = [list(each.values()) for each in read_records() if each["peer"] != peer]
        made = globals()[peer.replace("-", "_")]()
        rows += [[code, peer, version(peer), *rest] for code, *rest in made]
        with RECORDS.open("w") as file:
            csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])


if __name__ == "__main__":
    main(sys.argv[1:])
