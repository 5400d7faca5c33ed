# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts a short measurement into words, which claim no more than its counts support."""

import math
import shlex
from collections.abc import Iterator

from ..simulation.channels import BPSK_OVER_AWGN
from ..simulation.probe import Count, Measurement
from ..simulation.remarks import FAR_ABOVE, ratio_interval
from ..simulation.tally import Tally

#: A decoder is called close to maximum likelihood if it is surely within this factor of the bound.
CLOSE = 1.25
#: Above this error rate, even a decoder that falls far behind later can be close.
HIGH_RATE = 0.05


def describe_measurement(
    measured: Measurement, code: str, decoder: str
) -> Iterator[tuple[str, str]]:
    """`code` and `decoder` are as the command line takes them."""
    level, tally = measured.ebn0_db, measured.there.tally
    is_soft = measured.channel == BPSK_OVER_AWGN
    if tally.words == 0:
        yield "measured", "nothing, since one word takes too long. --seconds allows more time"
    else:
        channel = "BPSK" if is_soft else "hard decisions on BPSK"
        yield "measured", f"at Eb/N0 = {level:g} dB, with {channel} in white noise"
        yield "word errors", describe_errors(measured.there)
        yield "ML bound", describe_gap(tally)
        times = (
            f"{describe_time(measured.there)} at {level:g} dB",
            f"{describe_time(measured.good)} at {measured.good_ebn0_db:g} dB",
            f"{describe_time(measured.noise)} on noise",
        )
        yield "time a word", ", ".join(times)
    command = ["gr_ordept", "simulate", "--code", code]
    command += [] if decoder == "ordept" else ["--decoder", decoder]
    command += [] if is_soft else ["--channel", measured.channel.model]
    command += [f"--ebn0={level:g}:{measured.good_ebn0_db:g}:0.5", "--seconds", "60"]
    yield (
        "find out more",
        "the gap to the bound can widen as errors get rarer. Run, perhaps with --rare:",
    )
    yield "", shlex.join(command)


def describe_errors(count: Count) -> str:
    errors, words = count.tally.word_errors, count.tally.words
    low, high = count.tally.bler_interval()
    if count.is_cut_off:
        return f"{errors:,} in {words:,}, but slower words were abandoned, so the rate is not known"
    if errors == 0:
        return f"none in {words:,}, so the rate is probably under {high:.1e}"
    rate = f"a rate of {errors / words:.1e} (95% interval {low:.1e} to {high:.1e})"
    return f"{errors:,} in {words:,}, {rate}"


def describe_gap(tally: Tally) -> str:
    errors, unavoidable = tally.word_errors, tally.ml_errors
    if errors == 0:
        return "no errors to compare with it"
    least, most = ratio_interval(errors, unavoidable)
    # Both ends are rounded outwards.
    at_least = f"{math.floor(10 * least) / 10:g}"
    at_most = f"{math.ceil(100 * most) / 100:g}" if math.isfinite(most) else ""
    known = f"{unavoidable:,} known to be unavoidable"
    if most <= CLOSE:
        caveat = ". At so high a rate, that says little" if errors > HIGH_RATE * tally.words else ""
        return f"{known}: close to maximum likelihood here, within {at_most} times{caveat}"
    mostly_fails = 2 * tally.failures > errors
    if least > FAR_ABOVE:
        caveat = ". It may be loose, as FAILED words never count" if mostly_fails else ""
        return f"{known}: far above the bound, by {at_least} times or more{caveat}"
    if most <= 2 * least:
        return f"{known}: {at_least} to {at_most} times the bound here"
    return f"{known}, but the counts are too small for a comparison"


def describe_time(count: Count) -> str:
    if count.is_cut_off:
        return "too slow to time"
    seconds = float(f"{count.tally.seconds / count.tally.words:.2g}")
    units = (("s", 1), ("ms", 1e-3), ("us", 1e-6))
    unit, size = next((each for each in units if seconds >= each[1]), ("ns", 1e-9))
    return f"{seconds / size:g} {unit}"
