# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks importance sampling: its time, its intervals over many seeds, and plain simulation.

usage: rare_errors.py times | coverage [SEEDS] | plain
"""

import sys
import time

import numpy as np
import ordept
from ordept.cli.display import print_table
from ordept.simulation import Channel, Experiment, Limits, open_workers, simulate
from scipy import stats

HARD = "chase2:flips=0"
#: The code, the decoder and the Eb/N0.
RARE_ROWS = [
    ("ebch(256,239)", "ordept-ml", 8),
    ("ebch(32,21)", "ordept-ml", 9),
    ("ebch(256,239)", HARD, 10),
    ("ebch(128,64)", "ordept", 5),
]
#: Here the error rate is near 1e-5, which plain simulation still reaches.
COMMON_ROWS = [
    ("ebch(256,239)", "ordept-ml", 6.35),
    ("ebch(32,21)", "ordept-ml", 6),
    ("ebch(256,239)", HARD, 8.6),
    ("ebch(128,64)", "ordept", 3.35),
    ("capolar(128,64)", "ordept", 3.6),
    ("rs(31,25)", "ordept", 4.9),
]


def run(row, workers, limits=None, rare=True, seed=1):
    code, decoder, ebn0 = row
    return simulate(Experiment(code, decoder, [ebn0], seed, False, rare=rare), limits, workers)[0]


def theory(name, decoder, ebn0):
    """The exact rate of hard decoding, or the union bound on that of maximum likelihood."""
    code = ordept.Code(name)
    if decoder != HARD:
        return ordept.bounds.union_bound(code, ebn0)
    # It corrects two errors, and one more in the parity bit.
    return stats.binom.sf(2, code.n - 1, Channel().pre_fec_ber(code.rate, ebn0))


def times():
    for row in RARE_ROWS:
        with open_workers(1) as workers:
            start = time.monotonic()
            result = run(row, workers)
            seconds = time.monotonic() - start
        estimate = f"{result['bler']:.2e} ± {result['relative_error']:.0%}"
        yield *row, estimate, f"{result['ml_bound']:.2e}", f"{theory(*row):.2e}", f"{seconds:.1f}"


def coverage(seeds="100"):
    with open_workers() as workers:
        for row in RARE_ROWS:
            # No formula gives the default decoder's rate, so a long run with another seed does.
            is_known = row[1] != "ordept"
            truth = (
                theory(*row) if is_known else run(row, workers, Limits(words=6e7), seed=-1)["bler"]
            )
            results = [run(row, workers, seed=seed) for seed in range(int(seeds))]
            held = sum(each["bler_low"] <= truth <= each["bler_high"] for each in results)
            ratios = np.array([each["bler"] for each in results]) / truth
            yield (
                *row,
                f"{truth:.2e}",
                f"{held} of {seeds}",
                f"{ratios.mean():.3f}",
                f"{ratios.std():.1%}",
            )


def plain():
    with open_workers() as workers:
        for row in COMMON_ROWS:
            counted, weighted = (
                run(row, workers, Limits(200), rare=False),
                run(row, workers, Limits(200)),
            )
            ratio = weighted["bler"] / counted["bler"]
            error = np.hypot(weighted["relative_error"], counted["word_errors"] ** -0.5)
            yield (
                *row,
                f"{counted['bler']:.2e}",
                f"{weighted['bler']:.2e}",
                f"{ratio:.2f} ± {error:.2f}",
            )


CHECKS = {
    "times": (times, "estimate", "its ML bound", "theory", "seconds on one core"),
    "coverage": (coverage, "truth", "intervals that hold it", "mean ÷ truth", "scatter"),
    "plain": (plain, "plain", "weighted", "ratio"),
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in CHECKS:
        sys.exit(__doc__)
    check, *headings = CHECKS[sys.argv[1]]
    lines = [list(map(str, line)) for line in check(*sys.argv[2:])]
    print_table(["code", "decoder", "Eb/N0", *headings], lines, left=2)
