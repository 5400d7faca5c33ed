# SPDX-License-Identifier: GPL-3.0-or-later
"""The false-accept bound: how much noise passes it, what it repairs, and what noise costs."""

import argparse
import functools
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import ordept

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import packet_signals as signals
from support.oracles import CHANNELS, NOISES

BOUND = 0.01
SCALES = (1e-6, 1, 30, 1e6)
CRC16, CRC24, CRC32 = map(ordept.crc_parameters, ("CRC-16/IBM-SDLC", "CRC-24", "CRC-32"))
CRC64 = CRC32._replace(num_bits=64, poly=0x42F0E1EBA9EA3693)


def print_row(name: str, *cells: object) -> None:
    print(f"{name:44}" + "".join(f"{cell!s:>13}" for cell in cells), flush=True)


def corrected(decode: Callable[[np.ndarray], Any], soft: np.ndarray) -> int:
    return int(np.sum(decode(soft).status == ordept.Status.CORRECTED))


def false_frames(soft: np.ndarray) -> int:
    """Gives each row's magnitudes to two flags with random bytes between them."""
    symbols = signals.false_hdlc_frames(np.abs(soft))
    frames = ordept.HdlcDeframer(max_false_accept=BOUND).push(symbols, flush=True)
    return sum(frame.corrected_bits > 0 for frame in frames)


def noise(words: int, rng: np.random.Generator) -> None:
    """Of each kind of noise, the share that is corrected, at the worst of four scales."""
    counters: dict[str, tuple[int, Callable[[np.ndarray], int]]] = {}
    codes = {name: ordept.Code(name) for name in ("bch(63,39)", "ebch(256,239)", "rs(15,11)")}
    codes["ebch(32,21), sent twice and merged"] = ordept.Code("ebch(32,21)").repeated(2)
    for name, code in codes.items():
        decoder = ordept.Decoder(code, max_false_accept=BOUND)
        counters[f"Decoder, {name}"] = code.n, functools.partial(corrected, decoder.decode)
    for crc, size in ((CRC16, 12), (CRC32, 34)):
        repair = ordept.PacketRepairer(*crc, max_false_accept=BOUND).repair
        name = f"crc_repair, {size} bytes, CRC-{crc.num_bits}"
        counters[name] = 8 * size, functools.partial(corrected, repair)
    repair = ordept.RsRepairer("rs(255,251)", max_false_accept=BOUND).repair
    counters["rs_repair, 40 bytes of rs(255,251)"] = 320, functools.partial(corrected, repair)
    counters["hdlc_deframer, 15 bytes"] = 160, false_frames

    print_row(f"max_false_accept={BOUND}", *NOISES)
    for name, (length, count) in counters.items():
        most = [
            max(count(scale * make((words, length), rng)) for scale in SCALES)
            for make in NOISES.values()
        ]
        print_row(name, *(f"{each / words:.4f}" for each in most))


def repairs(words: int, rng: np.random.Generator) -> None:
    """Right packets out of 500, at the worst of four scales; wrong ones at all four in brackets."""
    del words
    code = ordept.Code.from_crc("CRC-32", 30)
    bits = code.encode(rng.integers(0, 2, (500, code.k), np.uint8))
    frames = signals.random_frames(500, 36)
    sent = signals.line_symbols(signals.hdlc_bits(frames, between=2))

    def packets(soft: np.ndarray) -> tuple[int, int]:
        result = ordept.PacketRepairer(*CRC32).repair(soft)
        is_right = (result.packet == np.packbits(bits, axis=1)).all(axis=1)
        return is_right.sum(), np.sum(~is_right & (result.status != ordept.Status.FAILED))

    def hdlc(soft: np.ndarray) -> tuple[int, int]:
        found = {frame.data for frame in ordept.HdlcDeframer().push(soft, flush=True)}
        return len(found & set(frames)), len(found - set(frames))

    print_row("", *CHANNELS)
    for name, count, levels, sigma in (
        ("crc_repair, 30 bytes, sigma 0.45", packets, 2.0 * bits - 1, 0.45),
        ("hdlc_deframer, 36 bytes, sigma 0.38", hdlc, sent, 0.38),
    ):
        cells = []
        for channel in CHANNELS.values():
            soft = channel(levels, sigma, rng)
            right, wrong = zip(*(count(scale * soft) for scale in SCALES), strict=True)
            cells.append(f"{min(right)} ({sum(wrong)})")
        print_row(name, *cells)


def cost(words: int, rng: np.random.Generator) -> None:
    """Nanoseconds for each soft value of noise, at the worse of two scales."""
    takers: dict[str, tuple[int, Callable[[np.ndarray], object]]] = {}
    for crc, size in ((CRC16, 12), (CRC16, 256), (CRC24, 14), (CRC24, 34), (CRC32, 12),
                      (CRC32, 34), (CRC32, 256), (CRC32, 2000), (CRC64, 64)):  # fmt: skip
        name = f"crc_repair, {size} bytes, CRC-{crc.num_bits}"
        takers[name] = 8 * size, ordept.PacketRepairer(*crc).repair
    takers["rs_repair"] = 2040, ordept.RsRepairer().repair
    for name, deframer in (
        ("hdlc_deframer", ordept.HdlcDeframer(g3ruh=True)),
        ("ax100_deframer", ordept.Ax100Deframer()),
        ("rs_deframer", ordept.RsDeframer(bytes.fromhex("1acffc1d"), 255)),
    ):
        takers[name] = 0, deframer.push

    print_row("", *NOISES)
    for name, (length, take) in takers.items():
        cells = []
        for make in NOISES.values():
            shape = (max(words // 200, 1), length) if length else (words // 10, 256)
            soft = make(shape, rng).reshape(shape if length else -1)
            calls = (functools.partial(take, scale * soft) for scale in (1, 30))
            seconds = max(
                min(timeit.repeat(call, timer=time.thread_time, repeat=3, number=1))
                for call in calls
            )
            cells.append(f"{1e9 * seconds / soft.size:.1f}")
        print_row(name, *cells)


def main() -> None:
    parts = {part.__name__: part for part in (noise, repairs, cost)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--words", type=int, default=4000, help="sets the amount of noise")
    arguments = parser.parse_args()
    print(parts[arguments.part].__doc__)
    parts[arguments.part](arguments.words, np.random.default_rng(1))


if __name__ == "__main__":
    main()
