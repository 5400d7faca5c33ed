# SPDX-License-Identifier: GPL-3.0-or-later
"""The default decoder against the maximum-likelihood bound, on four families of codes to n = 256.

Each code gets a line, and each family its median and worst. Give families to sweep only those.
"""

import argparse
import math
import timeit
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import ordept
from ordept.cli.display import print_table
from ordept.simulation import Experiment, Limits, simulate
from ordept.simulation.workers import THIS_PROCESS

from signals import noisy_words

COMMON_BLER = 1e-3
RARE_WORDS = 200_000
TIMED_WORDS = 10_000
CONVOLUTIONAL_CODES = ("7,5", "0o23,0o35", "0o133,0o171", "0o561,0o753", "0o133,0o171,0o165")
#: Each code's Eb/N0 gives maximum likelihood an error rate near 1e-7.
RARE_POINTS = {
    "bch": {
        "bch(63,16)": 5.5,
        "bch(63,39)": 5.7,
        "bch(127,22)": 4.7,
        "bch(127,36)": 4.1,
        "bch(127,64)": 4.1,
        "bch(127,85)": 4.7,
        "bch(255,207)": 4.8,
        "bch(255,223)": 5.6,
    },
    "rm": {"rm(2,6)": 5.6, "rm(2,7)": 4.9, "rm(3,7)": 4.9, "rm(4,7)": 6.1, "rm(5,8)": 6},
    "capolar": {
        "capolar(64,32)": 5.9,
        "capolar(128,32)": 4.7,
        "capolar(128,64)": 4.3,
        "capolar(128,96)": 5.6,
        "capolar(256,40)": 4.1,
        "capolar(256,200)": 5.1,
    },
    "tbcc": {
        "tbcc(32,0o133,0o171)": 5.9,
        "tbcc(64,0o133,0o171)": 6,
        "tbcc(128,0o133,0o171)": 6.1,
        "tbcc(64,0o561,0o753)": 5.3,
        "tbcc(40,0o133,0o171,0o165)": 5.7,
    },
}


class Outcome(NamedTuple):
    code: str
    times_the_bound: float
    microseconds: float


def existing(names: Iterable[str]) -> Iterator[Any]:
    for name in names:
        try:
            code = ordept.Code(name)
        except ValueError:
            continue
        if code.n <= 256:
            yield code


def common_codes(family: str) -> Iterator[Any]:
    lengths = [2**m for m in range(4, 9)]
    names = {
        "bch": (f"bch({n - 1},{k})" for n in lengths for k in range(n, 1, -1)),
        "rm": (f"rm({r},{m})" for m in range(4, 9) for r in range(m - 2, 0, -1)),
        "capolar": (f"capolar({n},{n * i // 12})" for n in lengths[1:] for i in range(11, 0, -1)),
        "tbcc": (
            f"tbcc({k},{taps})" for taps in CONVOLUTIONAL_CODES for k in (16, 32, 48, 64, 85, 128)
        ),
    }
    return existing(names[family])


def run(code: Any, ebn0: float, limits: Limits, seed: int = 1, rare: bool = False) -> Any:
    experiment = Experiment(code, "ordept", [ebn0], seed, count_operations=False, rare=rare)
    return simulate(experiment, limits, THIS_PROCESS)[0]


def common_level(code: Any, start: float) -> float:
    """About the Eb/N0 of COMMON_BLER, from short runs with another seed."""
    # The error rate falls tenfold in this many dB, which is fewer for longer messages.
    decade = 0.4 + 2.4 / math.sqrt(code.k)
    ebn0 = start
    for _ in range(6):
        row = run(code, ebn0, Limits(errors=12, words=12_000), seed=2)
        decades = math.log10((row["word_errors"] + 0.5) / row["words"] / COMMON_BLER)
        ebn0 = round(ebn0 + decade * decades, 2)
        if abs(decades) < 0.4:
            break
    return ebn0


def report(row: Any, microseconds: float, certainty: str) -> Outcome:
    ratio = row["bler"] / row["ml_bound"] if row["ml_bound"] else math.inf
    print(
        f"{row['code']}, {row['ebn0_db']:g} dB: {row['bler']:.2e} ({certainty}), "
        f"{ratio:.2f} times the bound, {microseconds:.2f} us a word",
        flush=True,
    )
    return Outcome(row["code"], ratio, microseconds)


def sweep_common(family: str, errors: int) -> Iterator[Outcome]:
    ebn0 = 5.0
    for code in common_codes(family):
        ebn0 = common_level(code, ebn0)
        row = run(code, ebn0, Limits(errors=errors, words=round(2 * errors / COMMON_BLER)))
        yield report(row, row["ns_per_word"] / 1000, f"{row['word_errors']} errors")


def sweep_rare(family: str) -> Iterator[Outcome]:
    for name, ebn0 in RARE_POINTS[family].items():
        code = ordept.Code(name)
        row = run(code, ebn0, Limits(words=RARE_WORDS), rare=True)
        # Importance sampling sends harder words than the channel does, so others are timed.
        decoder, llr = ordept.Decoder(code), noisy_words(code, ebn0, TIMED_WORDS)[1]
        seconds = min(timeit.repeat(partial(decoder.decode_messages, llr), number=1, repeat=3))
        yield report(row, seconds / TIMED_WORDS * 1e6, f"± {row['relative_error']:.0%}")


def summary(family: str, outcomes: list[Outcome]) -> tuple[str, ...]:
    worst = max(outcomes, key=lambda outcome: outcome.times_the_bound)
    slowest = max(outcomes, key=lambda outcome: outcome.microseconds)
    ratio, microseconds = np.median([outcome[1:] for outcome in outcomes], axis=0)
    return (
        family,
        str(len(outcomes)),
        f"{ratio:.2f}",
        f"{worst.times_the_bound:.2f}, {worst.code}",
        f"{microseconds:.1f}",
        f"{slowest.microseconds:.0f}, {slowest.code}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", nargs="*", help=f"any of {', '.join(RARE_POINTS)}; default: all")
    parser.add_argument("--rare", action="store_true", help="near 1e-7, in place of 1e-3")
    parser.add_argument("--errors", type=int, default=100, help="for each code, near 1e-3")
    arguments = parser.parse_args()
    if unknown := set(arguments.family) - set(RARE_POINTS):
        parser.error(f"no family {min(unknown)!r}; choose from {', '.join(RARE_POINTS)}")
    lines = []
    for family in arguments.family or RARE_POINTS:
        outcomes = sweep_rare(family) if arguments.rare else sweep_common(family, arguments.errors)
        lines.append(summary(family, list(outcomes)))
    print_table(("family", "codes", "median x bound", "worst", "median us", "worst"), lines, left=1)


if __name__ == "__main__":
    main()
