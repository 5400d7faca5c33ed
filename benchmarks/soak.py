# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends 10^9 words through decoder_fb, with bursts of noise, NaN and infinity among them.

The input repeats with a period that shares no factor with any buffer size. Every output word must
equal what Decoder gives for the same input, so one slipped sample spoils the rest of the run.
Exits with status 1 if a word differs or is missing, or if memory grows.
"""

import argparse
import resource
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ordept

PERIOD = 100_003  # Words; a prime.
BURSTS = 60
ALLOWED_GROWTH = 1 << 20  # Bytes.


def make_input(code: ordept.Code) -> Any:
    """LLRs at 6 dB, with bursts that start and end within words."""
    rng = np.random.default_rng(1)
    sent = code.encode(rng.integers(0, 2, (PERIOD, code.k), dtype=np.uint8))
    variance = code.n / code.k / 2 / 10**0.6
    llr = (2 / variance * rng.normal(2.0 * sent - 1, variance**0.5)).astype(np.float32).ravel()
    for number, start in enumerate(rng.integers(0, llr.size, BURSTS)):
        burst = llr[start : start + rng.integers(1, 50 * code.n)]
        noise = rng.normal(size=burst.size)
        kinds = (
            noise,
            1e37 * noise,
            np.nan,
            np.inf * noise,
            0,
            rng.choice([np.nan, np.inf], burst.size),
        )
        burst[:] = kinds[number % len(kinds)]
    return llr.reshape(PERIOD, code.n)


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def soak(code: ordept.Code, words: int) -> bool:
    llr = make_input(code)
    expected = ordept.Decoder(code).decode(llr).message

    top = gr.top_block()
    source = blocks.vector_source_f(llr.ravel().tolist(), True)
    # Tags that fall anywhere in a word, so that a leak on their path would show too.
    tagger = blocks.stream_to_tagged_stream(gr.sizeof_float, 1, PERIOD, "mark")
    decoder = ordept.decoder_fb(code, status=True)
    counter = ordept.error_counter_bf(code.k, report_every=0)
    top.connect(source, blocks.head(gr.sizeof_float, words * code.n), tagger, decoder, counter)
    top.connect((decoder, 1), blocks.null_sink(1))
    top.connect(blocks.vector_source_b(expected.ravel().tolist(), True), (counter, 1))

    start = time.monotonic()
    runner = threading.Thread(target=top.run, daemon=True)
    runner.start()
    memory = []
    while runner.is_alive():
        runner.join(timeout=0.5)
        memory.append(resident_bytes())
    settled = memory[len(memory) // 10 :]
    growth = max(settled) - settled[0]

    counts = counter.counts()
    print(f"{counts.words:,} of {words:,} words of {code.name} in {time.monotonic() - start:.0f} s")
    print(f"{counts.word_errors:,} differ from Decoder's")
    print(f"memory: {settled[0] / 1e6:.1f} MB, then at most {growth / 1e6:.2f} MB more")
    return counts.words == words and counts.word_errors == 0 and growth <= ALLOWED_GROWTH


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="hamming(7,4)", help="default: %(default)s")
    parser.add_argument("--words", type=float, default=1e9, help="default: %(default)g")
    arguments = parser.parse_args()
    sys.exit(0 if soak(ordept.Code(arguments.code), int(arguments.words)) else 1)


if __name__ == "__main__":
    main()
