# SPDX-License-Identifier: GPL-3.0-or-later
"""Busy channels. Each function gives the arguments of `gr_ordept receive`, and raw samples."""

import numpy as np

from support import packet_signals as packets
from support import radio_signals as radio

AIRCRAFT = 0x4840D6


def as_audio(levels, rate, *arguments):
    samples = radio.noisy(np.pad(levels / np.abs(levels).max(), rate // 10), 0.01)
    arguments = [*arguments, "--format", "ri16", "--sample-rate", str(rate)]
    return arguments, (8000 * samples).astype("<i2").tobytes()


def ax25(frames):
    symbols = packets.line_symbols(packets.hdlc_bits(frames, before=40, after=8), g3ruh=True)
    return as_audio(packets.gaussian_fsk(symbols, 48000, 9600), 48000, "ax25", "--baud", "9600")


def ax100(frames):
    symbols = packets.levels(b"".join(b"\xaa" * 32 + packets.ax100_frame(f) for f in frames))
    return as_audio(packets.gaussian_fsk(symbols, 48000, 9600), 48000, "ax100", "--baud", "9600")


def ais(messages):
    bursts = [np.pad(packets.ais_burst(message, 48000), 60) for message in messages]
    return as_audio(np.concatenate(bursts), 48000, "ais")


def pocsag(pages):
    levels = radio.nrz(radio.pocsag_bits(pages), 12000, 2400)
    return as_audio(levels, 12000, "pocsag", "--baud", "2400")


def adsb(frames):
    iq = radio.noisy(np.pad(radio.squitter_iq(frames, 4e6), 4000), 0.01)
    return ["adsb", "--all-formats", "--sample-rate", "4M"], radio.to_cu8(iq).tobytes()


def ship_messages(count):
    """Every fifth takes two sentences."""
    rng = np.random.default_rng(1)
    return [b"\x04" + rng.bytes(20) if n % 5 else b"\x14" + rng.bytes(52) for n in range(count)]


def mode_s_frames(rounds):
    """In each round, one aircraft sends every downlink format that the receiver takes."""
    rng, frames = np.random.default_rng(1), []
    for squitter in radio.squitters(rounds):
        frames += [squitter, f"*{radio.with_crc(0x5D << 24 | AIRCRAFT, 0x1FFF409):014x};"]
        frames += radio.squitters(1, len(frames), 0x90ABCDEF)
        for downlink_format in (0, 4, 5, 16, 20, 21):
            data = bytes([downlink_format << 3]) + rng.bytes(3 if downlink_format < 16 else 10)
            frame = radio.with_crc(int.from_bytes(data, "big"), 0x1FFF409) ^ AIRCRAFT
            frames.append(f"*{frame:0{2 * len(data) + 6}x};")
    return frames
