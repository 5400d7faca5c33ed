# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of ./run bench that times Reed-Solomon codes, beside libfec's hard decoder."""

import ctypes
import ctypes.util
from typing import Any

import numpy as np
import ordept_bench as timers
from ordept.cli.display import print_table

from workload import MAIN_CODE, Workload, figures, workload

WORDS = 20_000
CCSDS = "rs(255,223,0x187,112,11)"
POINTS = (
    (CCSDS, 6.5),
    (CCSDS, 5.5),
    (CCSDS, 5),
    (CCSDS, 4.5),
    ("rs(255,239)", 5),
    ("rs(128,96,0x187,112,11)", 3.75),
    ("rs(64,32,0x187,112,11)", 3),
    ("rs(544,514,0x409,0)", 5.5),
)
HOPELESS_WORDS = 20


class Libfec:
    """libfec's quickest decoder of the CCSDS code, in the place of ours for Workload.race().

    It is given bytes that were sliced beforehand, and its time leaves out unpacking its result.
    """

    def __init__(self, library: str, llr: Any) -> None:
        self.decode = ctypes.cast(ctypes.CDLL(library).decode_rs_8, ctypes.c_void_p).value
        self.received = np.packbits(llr > 0, axis=1)

    def time_batch(self, _llr: Any, output: Any) -> float:
        words = self.received.copy()
        seconds = timers.time_libfec(self.decode, words)
        messages = np.unpackbits(words[:, :223]).ravel()
        output[: messages.size] = messages
        return seconds


def reed_solomon(rounds: int) -> None:
    """Reed-Solomon codes, against the floor for one word of 256 floats"""
    floor_for_256, lines = workload(MAIN_CODE, 6).floor, []
    if not (library := ctypes.util.find_library("fec")):
        print("libfec is not installed, so it is left out. Debian's package is libfec0.")
    for name, ebn0 in POINTS:
        load = Workload(name, ebn0, WORDS)
        racers = {text: load.decoder(text) for text in ("ordept", "chase2:flips=0")}
        if library and name == CCSDS:
            racers["libfec, from bytes"] = Libfec(library, load.llr)
        floor, results = load.race(list(racers.values()), min(rounds, 5), floor=floor_for_256)
        lines += [
            (load.label if text == "ordept" else "", text, *figures(floor, *result))
            for text, result in zip(racers, results, strict=True)
        ]
    load = Workload(CCSDS, 0, HOPELESS_WORDS)
    decoder = load.decoder("ordept")
    worst = np.min([decoder.time_each_word(load.llr) for _ in range(3)], axis=0).max()
    lines.append((load.label, "ordept, the slowest word", *figures(floor, worst, 1)))
    lines.append(("256 floats", "floor", *figures(floor, floor)[:2], ""))
    print_table(("code", "decoder", "ns/word", "x floor", "BLER"), lines, left=2)
