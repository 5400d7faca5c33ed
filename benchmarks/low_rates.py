# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of ./run bench that decodes low rates and hard bits, beside reference/low-rates.csv."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
import ordept
import ordept_bench as timers
from ordept.cli.display import print_table

from signals import flipped_words, noisy_words, wrong_words
from workload import MAIN_CODE, workload

WORDS_A_BATCH = 20_000


def measure(row: dict[str, str], scale: float) -> tuple[int, int, float]:
    """The wrong words, the maximum-likelihood bound, and the seconds a word."""
    code, words = ordept.Code(row["code"]), int(row["words"])
    decoder: Any = timers.Decoder(code, ordept.make_options(code))
    errors = bound = 0
    seconds = 0.0
    for first in range(0, words, WORDS_A_BATCH):
        count = min(WORDS_A_BATCH, words - first)
        if row["ebn0_db"]:
            messages, soft = noisy_words(code, float(row["ebn0_db"]), count, seed=first)
        else:
            messages, soft = flipped_words(code, float(row["wrong_bits"]), count, seed=first)
        decoded = np.empty(soft.size, np.uint8)
        seconds += decoder.time_batch(soft * np.float32(scale), decoded)
        decoded = decoded[: messages.size].reshape(messages.shape)
        wrong, unavoidable = wrong_words(code, messages, soft, decoded)
        errors, bound = errors + wrong, bound + unavoidable
    return errors, bound, seconds / words


def low_rates(_rounds: int, scale: float = 1) -> None:
    """Low rates and hard bits, against the floor for one word of 256 floats"""
    floor_for_256, lines = workload(MAIN_CODE, 6).floor, []
    with open(Path(__file__).parent / "reference" / "low-rates.csv") as file:
        for row in csv.DictReader(file):
            floor = min(floor_for_256() for _ in range(3))
            errors, bound, seconds = measure(row, scale)
            level = f"{row['ebn0_db']} dB" if row["ebn0_db"] else f"{float(row['wrong_bits']):.0%}"
            counts = (row["words"], str(errors), str(bound), row["prototype_errors"])
            share = seconds / floor / float(row["prototype_floors"])
            times = (f"{seconds * 1e6:.1f}", f"{seconds / floor:.0f}", f"{share:.2f}")
            lines.append((f"{row['code']}, {level}", *counts, *times))
    headings = ("words", "errors", "bound", "prototype", "us/word", "x floor", "x prototype")
    print_table(("code", *headings), lines, left=1)
