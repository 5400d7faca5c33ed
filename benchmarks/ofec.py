# SPDX-License-Identifier: GPL-3.0-or-later
"""OFEC on one unbroken stream of BPSK in Gaussian noise: error rates, effort, speed and memory."""

import argparse
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import ordept_bench as timers
from gnuradio import ordept
from ordept.cli.display import print_table
from ordept.native import native

from bench import ALL_CORES, cores
from workload import MAIN_CODE, workload

BLOCK = 3552
WORDS_PER_BLOCK = 32
PIECE_BLOCKS = 840
#: Some bits of these first blocks have one check only. The stream's other end is never reached.
START_BLOCKS = 10
WATERFALLS = {
    "ordept:iterations=2": (2.0, 2.05, 2.1, 2.15, 2.2, 2.25, 2.3),
    "ordept": (2.35, 2.4, 2.425, 2.45, 2.475, 2.5, 2.55, 2.6),
    "ordept:iterations=8": (2.55, 2.575, 2.6, 2.625, 2.65, 2.7),
}
#: As each project reports for its own Chase decoder: pre-FEC BER in percent, and BER.
PUBLISHED = {
    "maiman, 6 passes": (2.0, 1.7e-4),
    "ofm-phy, 4 soft and 2 hard, 16QAM": (2.0, 3.9e-5),
    "zsr71/oFEC-HUAWEI, 6 soft": (2.21, 1.9e-7),
}
STOP_RULES = (
    *("ordept:", "ordept:threshold=8,", "ordept:threshold=4,"),
    *("ordept-sogrand:", "ordept-sogrand:theta=0,"),
)


def noisy_pieces(pre_fec_ber: float, blocks: int = PIECE_BLOCKS, lanes: int = 1) -> Iterator[Any]:
    """Endless pairs of message bits and their true LLRs."""
    sigma = -1 / NormalDist().inv_cdf(pre_fec_ber)
    random, noise = np.random.default_rng(1), native.GaussianNoise(1)
    encoder = ordept.OfecEncoder(lanes)
    while True:
        message = np.unpackbits(random.integers(0, 256, blocks * BLOCK // 8, np.uint8))
        sent = encoder.encode(message)
        llr = np.empty(len(sent), np.float32)
        noise.fill(llr)
        llr *= 2 / sigma
        llr += sent * np.float32(4 / sigma**2)
        llr -= 2 / sigma**2
        yield message, llr


@dataclass
class Counts:
    blocks: int = 0
    bit_errors: int = 0
    wrong: int = 0
    wrong_marked: int = 0
    right_marked: int = 0

    @property
    def ber(self) -> float:
        return self.bit_errors / (self.blocks * BLOCK)

    def add(self, sent: Any, decoded: Any, status: Any) -> None:
        errors = np.zeros(len(status), int)
        if not np.array_equal(sent, decoded):
            errors = (sent != decoded).reshape(-1, BLOCK).sum(axis=1)
        marked = status == ordept.Status.FAILED
        self.blocks += len(status)
        self.bit_errors += int(errors.sum())
        self.wrong += int((errors > 0).sum())
        self.wrong_marked += int(marked[errors > 0].sum())
        self.right_marked += int(marked[errors == 0].sum())


def count_errors(decoder: Any, pre_fec_ber: float, bits: float, wrong: float = math.inf) -> Counts:
    """Counts up to so many bits or wrong blocks."""
    counts, waiting, skipped = Counts(), np.empty(0, np.uint8), START_BLOCKS
    for message, llr in noisy_pieces(pre_fec_ber):
        decoded = decoder.decode(llr)
        sent, waiting = np.split(np.concatenate([waiting, message]), [len(decoded)])
        counts.add(sent[skipped * BLOCK :], decoded[skipped * BLOCK :], decoder.status[skipped:])
        skipped = 0
        if counts.blocks * BLOCK >= bits or counts.wrong >= wrong:
            break
    return counts


def print_counts(results: dict[tuple[str, float], Counts]) -> None:
    print_table(
        ("decoder", "pre-FEC BER", "bits", "errors", "BER", "wrong blocks", "marked", "of right"),
        [
            (
                *(text, f"{level:.3e}", f"{counts.blocks * BLOCK:.2e}", str(counts.bit_errors)),
                *(f"{counts.ber:.1e}", f"{counts.wrong} of {counts.blocks}"),
                f"{counts.wrong_marked / counts.wrong:.1%}" if counts.wrong else "",
                f"{counts.right_marked / max(counts.blocks - counts.wrong, 1):.2%}",
            )
            for (text, level), counts in results.items()
        ],
        left=1,
    )


def point(arguments: argparse.Namespace) -> None:
    """One decoder at one pre-FEC BER"""
    decoder, level = ordept.OfecDecoder(arguments.decoder), arguments.pre_fec_ber
    print_counts({(arguments.decoder, level): count_errors(decoder, level, arguments.bits)})


def waterfall(arguments: argparse.Namespace) -> None:
    """Error rates and the failure mark; each point ends at --bits or 1500 wrong blocks"""
    results = {
        (text, level / 100): count_errors(
            ordept.OfecDecoder(text), level / 100, arguments.bits, 1500
        )
        for text, levels in WATERFALLS.items()
        for level in levels
    }
    print_counts(results)
    if arguments.plot:
        plot(results, arguments.plot)


def plot(results: dict[tuple[str, float], Counts], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="tight")
    axes = figure.subplots()
    for text in WATERFALLS:
        own = {100 * level: counts for (name, level), counts in results.items() if name == text}
        rates = {level: counts.ber for level, counts in own.items() if counts.bit_errors}
        label = f"gr-ordept, {ordept.OfecDecoder(text).options.get('iterations')} iterations"
        [line] = axes.semilogy(list(rates), list(rates.values()), "o-", ms=4, label=label)
        for level in own.keys() - rates.keys():
            axes.plot(level, 1 / (own[level].blocks * BLOCK), "v", mfc="none", c=line.get_color())
    axes.plot([], [], "kv", mfc="none", label="no error; drawn at one error")
    for (label, place), marker in zip(PUBLISHED.items(), "sD^", strict=True):
        axes.plot(*place, marker, color="0.3", label=label)
    axes.axvline(2, color="0.6", linestyle="--", zorder=0, label="the standard's operating point")
    axes.set(xlabel="Pre-FEC bit error rate, %", ylabel="Bit error rate after decoding")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(path, dpi=90)


def best_times(decoders: Sequence[Any], llr: Any, rounds: int) -> tuple[float, list[float]]:
    """The floor's best time, and each decoder's for 1000 message bits. They take turns."""
    floors, times = [], [math.inf] * len(decoders)
    for _ in range(rounds):
        floors.append(workload(MAIN_CODE, 6).floor())
        for index, decoder in enumerate(decoders):
            start = time.perf_counter()
            bits = len(decoder.decode(llr)) + len(decoder.flush())
            times[index] = min(times[index], (time.perf_counter() - start) / bits * 1000)
    return min(floors), times


def stops(arguments: argparse.Namespace) -> None:
    """The stop rules: effort for each word at 2.0e-2, and errors at 2.5e-2 in --bits"""
    texts = [f"{rule}shortcuts={on}" for on in ("true", "false") for rule in STOP_RULES]
    _, llr = next(noisy_pieces(2e-2))
    floor, times = best_times([ordept.OfecDecoder(text) for text in texts], llr, 3)
    lines = []
    for text, seconds in zip(texts, times, strict=True):
        counter = ordept.OfecDecoder(text, count_operations=True)
        counter.decode(llr)
        counter.flush()
        totals, words = counter.totals(), PIECE_BLOCKS * WORDS_PER_BLOCK
        effort = (totals.queries / words, totals.operations / words, seconds / floor)
        ber = count_errors(ordept.OfecDecoder(text), 2.5e-2, arguments.bits).ber
        lines.append((text, *(f"{each:.0f}" for each in effort), f"{ber:.1e}"))
    print_table(("decoder", "queries", "operations", "floors", "BER at 2.5e-2"), lines, left=1)


def speed(arguments: argparse.Namespace) -> None:
    """OfecDecoder.decode() with the defaults, for 1000 message bits"""
    lines = []
    for level, lanes in ((2e-2, 1), (1e-2, 1), (2e-2, 4)):
        _, llr = next(noisy_pieces(level, 5 * PIECE_BLOCKS, lanes))
        with cores({max(ALL_CORES)}):
            floor, [one] = best_times([ordept.OfecDecoder(lanes=lanes)], llr, arguments.rounds)
        pair = [ordept.OfecDecoder(lanes=lanes, threads=threads) for threads in (1, 2)]
        alone, shared = best_times(pair, llr, arguments.rounds)[1]
        before = timers.heap_bytes()
        decoder = ordept.OfecDecoder(lanes=lanes, threads=2)
        decoder.decode(llr)
        megabytes = (timers.heap_bytes() - before) / 1e6
        del decoder
        figures = (f"{one / floor:.0f}", f"{1e-3 / one:.0f}", f"{alone / shared:.2f}")
        lines.append((f"{level:.1e}", str(lanes), *figures, f"{megabytes:.1f}"))
    print_table(("pre-FEC BER", "lanes", "floors", "Mbit/s", "two threads", "MB"), lines, left=1)


def main() -> None:
    parts = {part.__name__: part for part in (point, waterfall, stops, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    meanings = "; ".join(f"{name}: {part.__doc__}" for name, part in parts.items())
    parser.add_argument("part", choices=parts, help=meanings)
    parser.add_argument("--bits", type=float, default=1e8, help="message bits for each point")
    parser.add_argument("--decoder", default="ordept", help="for a point")
    parser.add_argument("--pre-fec-ber", type=float, default=2e-2, help="for a point")
    parser.add_argument("--plot", help="where to save the waterfall")
    parser.add_argument("--rounds", type=int, default=10, help="each time is the best of this many")
    arguments = parser.parse_args()
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
