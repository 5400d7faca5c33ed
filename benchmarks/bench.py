# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding time as a ratio to the floor: a vector slicer over the same buffer, in the same run.

docs/performance.md describes the method.
"""

import argparse
import contextlib
import functools
import itertools
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import ordept_bench as timers
from gnuradio import ordept
from ordept.cli.display import print_table

from low_rates import low_rates
from polar_list import time_polar_list
from reed_solomon import reed_solomon
from short_codes import least_osd_order, reference_rows
from workload import MAIN_CODE, WORDS, PythonCall, Workload, figures, workload

OSD_WORDS = 1000
# The settings that match ORBGRAND's error rate; the section "rivals" shows both rates.
TUNED = {
    (MAIN_CODE, 6): "ordept:threshold=14,max_candidates=4",
    (MAIN_CODE, 5): "ordept:threshold=9,max_candidates=4",
    ("capolar(128,116)", 6): "ordept:threshold=8,max_candidates=4",
    ("ebch(32,21)", 4): "ordept:threshold=7,max_candidates=4",
}
# Each code has an Eb/N0 for a weak signal, one for erasures, and one for fading.
PAPER_CODES = {
    MAIN_CODE: (4, 8, 17),
    "ebch(32,21)": (2, 8, 10),
    "capolar(128,116)": (4, 8, 16),
    "polar(128,116)": (4, 8, 16),
}
UNTUNED = ("ordept", "ordept-ml")
RIVALS = ("ordept-sogrand", "orbgrand:max_queries=262144", "chase2", "gcd")
OTHER_CODES = (
    ("bch(127,113)", 6),
    ("crc(512,496,0x1021)", 7),
    ("golay(24,12)", 5),
    ("bch(1023,1003)", 7.5),
)
COLUMNS = ("ns/word", "x floor", "BLER")
ALL_CORES = os.sched_getaffinity(0)


@contextlib.contextmanager
def cores(chosen: set[int]) -> Iterator[None]:
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, chosen)
    yield
    os.sched_setaffinity(0, before)


def headline(rounds: int) -> None:
    """ORDEPT against the floor"""
    lines = [
        row
        for point, tuned in TUNED.items()
        for row in workload(*point).rows([tuned, *UNTUNED, "ordept-paper"], rounds)
    ]
    print_table(("code", "decoder", *COLUMNS), lines, left=2)


def channels(rounds: int) -> None:
    """The paper's codes with erasures and fading: wrong words, and time as a ratio to ordept-ml"""
    names, lines = ("ordept-ml", "ordept", "ordept-paper"), []
    for name, (weak, strong, faded) in PAPER_CODES.items():
        for label, ebn0, channel in (
            ("white noise", weak, {}),
            ("white noise", weak + 2, {}),
            ("4 erasures", strong - 1, {"erasures": 4}),
            ("8 erasures", strong, {"erasures": 8}),
            ("Rayleigh", faded, {"fades": True}),
        ):
            load = Workload(name, ebn0, **channel)
            results = load.race([load.decoder(text) for text in names], rounds, floor=float)[1]
            cells = [f"{bler * WORDS:.0f} ({time / results[0][0]:.2f})" for time, bler in results]
            lines.append((load.label, label, *cells))
    print_table(("code", "channel", *names), lines, left=2)


def other_codes(rounds: int) -> None:
    """Codes that nothing was tuned on"""
    lines = []
    for name, ebn0 in OTHER_CODES:
        words = min(WORDS, WORDS * 256 // ordept.Code(name).n // 64 * 64)
        lines += Workload(name, ebn0, words).rows(UNTUNED, rounds)
    print_table(("code", "decoder", *COLUMNS), lines, left=2)


def short_codes(rounds: int) -> None:
    """Codes of any rate: the default, and OSD at the least order that makes as few errors"""
    lines = []
    for row in reference_rows():
        if not row["prototype_floors"]:
            continue
        load = Workload(row["code"], float(row["ebn0_db"]))
        floor = min(load.floor() for _ in range(rounds))
        # The floor needs a buffer larger than the cache, but the slow decoders only part of it.
        words = WORDS if load.code.k < 32 else WORDS // 4
        load.llr, load.messages = load.llr[:words], load.messages[:words]
        _, (result,) = load.race([load.decoder("ordept")], min(rounds, 8), floor=float)
        order, errors = least_osd_order(load.code, load.llr, load.messages)
        osd, few = load.decoder(f"osd:order={order}"), load.llr[:OSD_WORDS]
        seconds = min(osd.time_batch(few, load.output) for _ in range(3)) / len(few)
        lines += [
            (load.label, "floor", *figures(floor, floor)[:2], ""),
            ("", "ordept", *figures(floor, *result)),
            ("", f"osd:order={order}", *figures(floor, seconds, errors / words)),
        ]
    print_table(("code", "decoder", *COLUMNS), lines, left=2)


def pure_noise(rounds: int) -> None:
    """Pure noise into a decoder of ebch(128,64), at several scales"""
    load, lines = Workload("ebch(128,64)", 3), []
    floor = min(load.floor() for _ in range(rounds))
    words = np.random.default_rng(3).standard_normal((1000, load.code.n), dtype=np.float32)
    bounded = [("ordept:max_false_accept=0.001", scale) for scale in (1, 3, 5, 10, 30)]
    for text, scale in [("ordept", 1), *bounded]:
        decoder = load.decoder(text)
        seconds = min(decoder.time_batch(words * scale, load.output) for _ in range(3))
        lines.append((text, str(scale), *figures(floor, seconds / len(words))[:2]))
    print_table(("decoder", "deviation", *COLUMNS[:2]), lines, left=1)


def rivals(rounds: int) -> None:
    """The paper's rivals, on the same words"""
    # GCD alone would take longer at 5 dB than all the others.
    choices = {
        point: [text for text in RIVALS if text != "gcd" or point != (MAIN_CODE, 5)]
        for point in TUNED
    }
    lines = [
        row
        for point, texts in choices.items()
        for row in workload(*point).rows(texts, min(rounds, 2))
    ]
    print_table(("code", "decoder", *COLUMNS), lines, left=2)


def polar(rounds: int) -> None:
    """gr-fec's polar list decoder, in a flowgraph, on the same words"""
    load = Workload("polar(128,116)", 5, 20_000)
    floor, results = load.race([load.decoder(text) for text in UNTUNED], rounds)
    seconds, decoded = time_polar_list(load.code, load.llr, list_size=8)
    results.append((seconds / len(decoded), (decoded != load.messages).any(axis=1).mean()))
    names = (*UNTUNED, "polar_decoder_sc_list, list 8")
    print_table(
        ("code", "decoder", *COLUMNS),
        [
            (load.label, name, *figures(floor, *result))
            for name, result in zip(names, results, strict=True)
        ],
        left=2,
    )


def instruction_sets(rounds: int) -> None:
    """Each instruction set against the best one"""
    names, chosen, lines = ordept.instruction_sets(), ordept.instruction_set(), []
    for point, tuned in TUNED.items():
        load = workload(*point)
        for text in (tuned, "ordept-ml"):
            decoders = []
            for name in names:
                ordept.use_instruction_set(name)
                decoders.append(load.decoder(text))
            ordept.use_instruction_set(chosen)
            (best, bler), *others = load.race(decoders, min(rounds, 10), floor=float)[1]
            ratios = [f"{seconds / best:.2f}" for seconds, _ in others]
            lines.append((load.label, text, f"{best * 1e9:.1f}", *ratios, f"{bler:.1e}"))
    print_table(("code", "decoder", f"{names[0]}, ns", *names[1:], "BLER"), lines, left=2)


def threads(rounds: int) -> None:
    """Two threads against one"""
    load, lines = workload(MAIN_CODE, 5), []
    for text in (TUNED[MAIN_CODE, 5] + ",", "ordept-ml:"):
        with cores(ALL_CORES):
            (one, bler), (two, _) = load.race(
                [load.decoder(f"{text}threads={n}") for n in (1, 2)], rounds, floor=float
            )[1]
        lines.append(
            (
                load.label,
                text[:-1],
                f"{one * 1e9:.1f}",
                f"{two * 1e9:.1f}",
                f"{one / two:.2f}",
                f"{bler:.1e}",
            )
        )
    print_table(("code", "decoder", "one, ns", "two, ns", "gain", "BLER"), lines, left=2)


def variants(rounds: int) -> None:
    """What int8 input and the optional outputs cost"""
    load = workload(MAIN_CODE, 6)
    quantised = np.clip(np.round(load.llr * 4), -127, 127).astype(np.int8)
    options = (
        "max_false_accept=0.01",
        "min_confidence=0.5",
        "min_confidence=0.999",
        "soft_output=true",
    )
    names = ("ordept", "ordept", *(f"ordept:{option}" for option in options))
    inputs = (load.llr, quantised, *[load.llr] * len(options))
    floor, results = load.race([load.decoder(text) for text in names], rounds, inputs)
    lines = [
        (load.label, text, str(soft.dtype), *figures(floor, *result))
        for text, soft, result in zip(names, inputs, results, strict=True)
    ]
    print_table(("code", "decoder", "input", *COLUMNS), lines, left=3)


def python(rounds: int) -> None:
    """Calls from Python, as ratios to the C++ call"""
    lines = []
    for point in TUNED:
        load = workload(*point)
        decoder = ordept.Decoder(load.code, "ordept-ml")
        out = load.output[: load.messages.size].reshape(load.messages.shape)
        calls = (
            functools.partial(decoder.decode_messages, out=out),
            decoder.decode_messages,
            decoder.decode,
        )
        racers = [load.decoder("ordept-ml"), *map(PythonCall, calls)]
        native, *others = (seconds for seconds, _ in load.race(racers, rounds, floor=float)[1])
        ratios = [f"{seconds / native:.2f}" for seconds in others]
        lines.append((load.label, f"{native * 1e9:.1f}", *ratios))
    headings = ("code", "ordept-ml, ns", "decode_messages(out=)", "decode_messages", "decode")
    print_table(headings, lines, left=1)


def latency(rounds: int) -> None:
    """One word a call, in ns, with the clock's own time; and pure noise, the worst case"""
    load, lines = workload(MAIN_CODE, 6), []
    noise = np.random.default_rng(2).standard_normal((2000, load.code.n), dtype=np.float32) * 5
    for text in (TUNED[MAIN_CODE, 6], *UNTUNED, "ordept:max_false_accept=0.01"):
        bler = load.race([load.decoder(text)], 1, floor=float)[1][0][1]
        for label, llr, rate in ((load.label, load.llr, f"{bler:.1e}"), ("noise", noise, "")):
            decoder = load.decoder(text)
            # The least of a few rounds for each word leaves out the operating system's pauses.
            times = np.min([decoder.time_each_word(llr) for _ in range(min(rounds, 3))], axis=0)
            percentiles = np.percentile(times * 1e9, [50, 99, 99.9, 100])
            lines.append((label, text, *(f"{value:.0f}" for value in percentiles), rate))
    print_table(("input", "decoder", "median", "99%", "99.9%", "worst", "BLER"), lines, left=2)


def memory(_rounds: int) -> None:
    """Heap of a code and its decoder, after good words, poor words, noise and hard input"""
    random = np.random.default_rng(3)
    noise = random.standard_normal((3000, 256), dtype=np.float32)
    # Raising the least magnitude reaches every intercept, and so every table of patterns.
    raised = noise + np.sign(noise) * np.geomspace(1e-3, 1, len(noise), dtype=np.float32)[:, None]
    load, lines = workload(MAIN_CODE, 5), []
    inputs = (load.llr, noise, raised, np.sign(noise[:200]))
    # The second code has the largest table of pairs.
    for name, text in itertools.product((MAIN_CODE, "bch(1023,1003)"), UNTUNED):
        before = timers.heap_bytes()
        code = ordept.Code(name)
        decoder = timers.Decoder(code, ordept.make_options(code, text))
        for llr in inputs if name == MAIN_CODE else inputs[1:]:
            decoder.time_batch(llr, load.output)
        lines.append((name, text, f"{(timers.heap_bytes() - before) / 1e6:.2f}"))
        del code, decoder
    for name in ("ebch(128,64)", "bch(255,131)", "ebch(512,250)", "rs(255,223)", "rs(1023,972)"):
        before = timers.heap_bytes()
        code = ordept.Code(name)
        decoder = timers.Decoder(code, ordept.make_options(code))
        decoder.time_batch(noise.reshape(-1)[: 20 * code.n], load.output)
        lines.append((name, "ordept", f"{(timers.heap_bytes() - before) / 1e6:.2f}"))
        del code, decoder
    print_table(("code", "decoder", "MB"), lines, left=2)


def product(rounds: int) -> None:
    """Product codes, against the floor for one word of 256 floats"""
    lines = []
    for name, ebn0, frames in (("ebch(32,26)^2", 2.5, 5000), ("ebch(128,113)^2", 3, 200)):
        load = Workload(name, ebn0, frames)
        floor, [(seconds, fer)] = load.race(
            [load.decoder("ordept")], rounds, floor=workload(MAIN_CODE, 6).floor
        )
        lines.append((load.label, f"{seconds * 1e6:.1f}", f"{seconds / floor:.0f}", f"{fer:.1e}"))
    print_table(("code", "us/frame", "x floor", "FER"), lines, left=1)


def flowgraph(_rounds: int) -> None:
    """The stream block against GNU Radio's slicer"""
    run_script("flowgraph.py")


def numba(_rounds: int) -> None:
    """The numba decoder against the C++ one"""
    run_script("numba_block.py")


def published(_rounds: int) -> None:
    """Published error rates and weight counts, on all cores"""
    with cores(ALL_CORES):
        run_script("published.py")


def run_script(name: str) -> None:
    if status := subprocess.call([sys.executable, Path(__file__).with_name(name)]):
        sys.exit(status)


def main() -> None:
    parts = (
        headline,
        channels,
        other_codes,
        short_codes,
        low_rates,
        reed_solomon,
        pure_noise,
        rivals,
        polar,
        instruction_sets,
        threads,
        variants,
        python,
        latency,
        memory,
        product,
        flowgraph,
        numba,
        published,
    )
    sections = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("section", nargs="*", help=f"any of {', '.join(sections)}; default: all")
    parser.add_argument("--rounds", type=int, default=40, help="each time is the best of this many")
    arguments = parser.parse_args()
    if unknown := set(arguments.section) - set(sections):
        parser.error(f"no section {min(unknown)!r}; choose from {', '.join(sections)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")

    print(f"One core, {ordept.instruction_set()}; {WORDS} words unless the code is longer than 256")
    with cores({max(ALL_CORES)}):
        for name in arguments.section or sections:
            print(f"\n== {sections[name].__doc__} ==", flush=True)
            sections[name](arguments.rounds)
            sys.stdout.flush()


if __name__ == "__main__":
    main()
