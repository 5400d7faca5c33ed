# SPDX-License-Identifier: GPL-3.0-or-later
"""Times decoder_fb against binary_slicer_fb in a flowgraph pinned to one core.

The flowgraph is a repeating vector source, head, the block and a null sink. The blocks take
turns, and the best time of each is kept.
"""

import argparse
import functools
import os
import time
from typing import Any

import numpy as np
from gnuradio import blocks, digital, gr, ordept

from signals import noisy_words

CODES = ("ebch(256,239)", "capolar(128,116)")
DECODERS = ("ordept", "ordept-ml")
ROW = "{:<18}{:<18}{:>10}{:>8}{:>10}"


def seconds_to_run(source: Any, block: Any, values: int, clock: Any) -> float:
    source.rewind()
    top = gr.top_block()
    top.connect(source, blocks.head(gr.sizeof_float, values), block, blocks.null_sink(1))
    start = clock()
    top.run()
    seconds = clock() - start
    top.disconnect_all()
    return seconds


def compare(code: ordept.Code, arguments: argparse.Namespace) -> None:
    messages, llr = noisy_words(code, arguments.ebn0, arguments.distinct_words)
    source = blocks.vector_source_f(llr.ravel().tolist(), True)
    makers = {"binary_slicer_fb": digital.binary_slicer_fb}
    makers |= {name: functools.partial(ordept.decoder_fb, code, name) for name in DECODERS}
    clock = time.process_time if arguments.cpu_time else time.perf_counter
    rounds = [
        [
            seconds_to_run(source, make(), arguments.words * code.n, clock)
            for make in makers.values()
        ]
        for _ in range(arguments.rounds)
    ]
    best = np.min(rounds, axis=0)

    wrong = [(llr > 0) != code.encode(messages)]
    wrong += [ordept.Decoder(code, name).decode(llr).message != messages for name in DECODERS]
    for name, seconds, errors in zip(makers, best, wrong, strict=True):
        figures = (f"{1e9 * seconds / arguments.words:.0f}", f"{seconds / best[0]:.2f}")
        print(ROW.format(code.name, name, *figures, f"{errors.any(axis=1).mean():.1e}"), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", action="append", help=f"default: {' and '.join(CODES)}")
    parser.add_argument("--ebn0", type=float, default=6)
    parser.add_argument("--words", type=int, default=1_000_000, help="words in each run")
    parser.add_argument("--distinct-words", type=int, default=20_000, help="words in the source")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--cpu-time", action="store_true", help="steadier on a busy machine")
    arguments = parser.parse_args()

    # The scheduler's threads inherit this.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(f"Flowgraph on one core, {arguments.ebn0:g} dB, {ordept.instruction_set()}")
    print(ROW.format("code", "block", "ns/word", "ratio", "BLER"))
    for name in arguments.code or CODES:
        compare(ordept.Code(name), arguments)


if __name__ == "__main__":
    main()
