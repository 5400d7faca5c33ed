# SPDX-License-Identifier: GPL-3.0-or-later
"""HDLC, AX.25, AIS and AX100 transmitters for the tests, made without the module's own code."""

import binascii
import ctypes
import ctypes.util
import functools
import unittest

import numpy as np
from scipy import ndimage, signal

from support.flowgraphs import finish, source_of
from support.gnuradio_or_skip import blocks, gr

FLAG = "01111110"
AX100_SYNC = bytes.fromhex("930b51de")
GOLAY_MASKS = (0x8ED, 0x1DB, 0x3B5, 0x769, 0xED1, 0xDA3, 0xB47, 0x68F, 0xD1D, 0xA3B, 0x477, 0xFFE)
#: CCSDS's randomiser, from the generator of the standard, x^8 + x^7 + x^5 + x^3 + 1
RANDOMISER = np.packbits(np.tile(signal.max_len_seq(8, taps=[7, 5, 3])[0], 8 * 8))


def pdus_from(values, *chain, piece=None, then=None):
    """The PDUs on "out" of the last block, or on the port of the (block, port) `then` behind it."""
    top, cutter, store = gr.top_block(), blocks.copy(gr.sizeof_float), blocks.message_debug()
    if piece:
        cutter.set_max_noutput_items(piece)
    top.connect(source_of(np.asarray(values, np.float32)), cutter, *chain)
    if then:
        top.msg_connect(chain[-1], "out", then[0], "in")
    top.msg_connect(*(then or (chain[-1], "out")), store, "store")
    top.start()
    finish(top)
    return [store.get_message(index) for index in range(store.num_messages())]


def reflected(data):
    return np.packbits(np.unpackbits(np.frombuffer(data, np.uint8)), bitorder="little").tobytes()


def stuffed(frame):
    """The bits between a frame's flags, as text. They include its FCS."""
    as_sent = reflected(frame)
    as_sent += (binascii.crc_hqx(as_sent, 0xFFFF) ^ 0xFFFF).to_bytes(2, "big")
    return "".join(f"{byte:08b}" for byte in as_sent).replace("11111", "111110")


def hdlc_bits(frames, before=4, between=1, after=2):
    return FLAG * before + (FLAG * between).join(map(stuffed, frames)) + FLAG * after


def line_symbols(text, g3ruh=False, nrzi=True):
    """Levels of ±1 for bits given as text."""
    bits = [0] * 17 + [int(bit) for bit in text]
    if g3ruh:
        for index in range(17, len(bits)):
            bits[index] ^= bits[index - 12] ^ bits[index - 17]
    levels = np.array(bits[17:])
    if nrzi:
        levels = np.cumsum(1 - levels) % 2
    return (2 * levels - 1).astype(np.float32)


def false_hdlc_frames(magnitudes, seed=1):
    """For each row of magnitudes, two flags with random bytes between them, and so a random FCS."""
    rng, length = np.random.default_rng(seed), magnitudes.shape[1]
    rows = []
    for data in rng.integers(0, 2, (len(magnitudes), length - 24), np.uint8) + ord("0"):
        text = FLAG + data.tobytes().decode().replace("11111", "111110") + FLAG
        rows.append(text.ljust(length, "1")[:length])
    bits = np.frombuffer("".join(rows).encode(), np.uint8) - ord("0")
    return (2.0 * (np.cumsum(1 - bits) % 2) - 1) * magnitudes.ravel()


def ax25_frame(source, destination, information, via=(), control=b"\x03\xf0"):
    """Addresses are written as in a monitor line, such as "N0CALL-7" or "WIDE1-1*"."""
    frame = bytearray()
    for address in (destination, source, *via):
        call, _, ssid = address.rstrip("*").partition("-")
        frame += bytes(ord(letter) << 1 for letter in call.ljust(6))
        frame.append(0x60 | int(ssid or 0) << 1 | address.endswith("*") << 7)
    frame[-1] |= 1
    return bytes(frame) + control + information


def random_frames(count, length=40, seed=1):
    rng = np.random.default_rng(seed)
    return [ax25_frame("N0CALL-1", "CQ", rng.bytes(length - 16)) for _ in range(count)]


def held(symbols, rate, baud):
    """The symbols' levels, averaged over each sample."""
    area = np.concatenate([[0], np.cumsum(symbols, dtype=float)])
    edges = np.arange(len(symbols) * rate / baud) * baud / rate
    return np.diff(np.interp(edges, np.arange(len(area)), area)) * rate / baud


def gaussian_fsk(symbols, rate, baud, bt=0.5):
    """What an FM discriminator gives for Gaussian FSK."""
    deviation = np.sqrt(np.log(2)) / (2 * np.pi * bt) * rate / baud
    return ndimage.gaussian_filter1d(held(symbols, rate, baud), deviation)


def afsk(symbols, rate, baud=1200, tones=(1200, 2200)):
    frequency = np.interp(held(symbols, rate, baud), (-1, 1), tones[::-1])
    return np.sin(2 * np.pi * np.cumsum(frequency) / rate)


def fm_iq(frequency, rate):
    return np.exp(2j * np.pi * np.cumsum(frequency) / rate)


def ais_message(payload, fill_bits=0):
    """The bytes of an !AIVDM payload."""
    values = [ord(c) - 48 - 8 * (c > "W") for c in payload]
    bits = "".join(f"{value:06b}" for value in values)[: 6 * len(values) - fill_bits]
    return np.packbits(np.array(list(bits), np.uint8)).tobytes()


def position_reports(count, seed=1):
    """AIS messages of type 1, with random contents."""
    rng = np.random.default_rng(seed)
    return [b"\x04" + rng.bytes(20) for _ in range(count)]


def ais_burst(message, rate, training="01", baud=9600):
    """The frequency in Hz, from the ramp before the training sequence to that after the flag."""
    symbols = line_symbols("11" + training * 12 + hdlc_bits([message], 1, after=1) + "11")
    return 2400 * gaussian_fsk(symbols, rate, baud, bt=0.4)


def ais_traffic(messages, rate, ebn0, centre=0, seed=1, index_error=0.05):
    """IQ in which each slot holds a burst from another ship, with its own timing and tuning."""
    rng = np.random.default_rng(seed)
    slot, parts = 256 * rate / 9600, []
    for message in messages:
        # Made at four times the rate, so that it can start between samples.
        frequency = ais_burst(message, 4 * rate, rng.choice(["01", "10"]))
        frequency = frequency * (1 + index_error * rng.uniform(-1, 1)) + rng.uniform(-500, 500)
        burst = fm_iq(frequency + centre, 4 * rate)[rng.integers(4) :: 4]
        parts.append(np.zeros(int(np.ceil(len(burst) / slot) * slot), complex))
        start = rng.integers(min(len(parts[-1]) - len(burst), slot // 20) + 1)
        parts[-1][start : start + len(burst)] = burst * np.exp(2j * np.pi * rng.random())
    iq = np.concatenate(parts)
    sigma = np.sqrt(rate / 9600 / 10 ** (ebn0 / 10) / 2)
    return iq + sigma * rng.standard_normal(2 * len(iq)).view(complex)


def discriminated(iq, rate, bandwidth=14e3):
    """The audio of a plain FM receiver, in Hz."""
    filtered = signal.fftconvolve(iq, signal.firwin(61, bandwidth / 2, fs=rate), "same")
    return np.angle(filtered[1:] * filtered[:-1].conj()) * rate / (2 * np.pi)


def levels(data, bitorder="big"):
    """Levels of ±1 for the bits of bytes."""
    bits = np.unpackbits(np.frombuffer(bytes(data), np.uint8), bitorder=bitorder)
    return 2 * bits.astype(np.float32) - 1


@functools.cache
def libfec():
    if not (name := ctypes.util.find_library("fec")):
        raise unittest.SkipTest("libfec is not installed; Debian's package is libfec0")
    return ctypes.CDLL(name)


def rs_frame(data, dual_basis=False, interleaving=1):
    """The data and its check bytes under CCSDS's Reed-Solomon code, by libfec."""
    encode = libfec().encode_rs_ccsds if dual_basis else libfec().encode_rs_8
    checks = np.zeros((interleaving, 32), np.uint8)
    for index, row in enumerate(checks):
        message = bytes(data[index::interleaving])
        encode(message, row.ctypes, 223 - len(message))
    return bytes(data) + checks.T.tobytes()


def randomised(data):
    return (np.frombuffer(data, np.uint8) ^ RANDOMISER[: len(data)]).tobytes()


def golay_header(value):
    parity = "".join(str(bin(value & mask).count("1") % 2) for mask in GOLAY_MASKS)
    return (int(parity, 2) << 12 | value).to_bytes(3, "big")


def ax100_frame(data, randomiser=True, sync=AX100_SYNC, flags=0):
    """The bytes from the sync word on."""
    body = rs_frame(data)
    return sync + golay_header(flags << 8 | len(body)) + (randomised(body) if randomiser else body)


def idle_signals(count):
    """What a receiver hears between frames, as `count` symbols of each kind."""
    time = np.arange(count)
    return {
        "silence": np.zeros(count),
        "low carrier": -np.ones(count),
        "high carrier": np.ones(count),
        "preamble": 1 - 2.0 * (time % 2),
        "flags": np.resize(levels(b"\x7e"), count),
        # Periods that divide a codeword's 2040 bits make codewords, and the others do not.
        **{f"tone {n}": np.sin(2 * np.pi * (time + 0.3) / n) for n in (3, 4, 7.3, 10, 24, 40)},
    }
