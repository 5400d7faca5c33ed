# SPDX-License-Identifier: GPL-3.0-or-later
"""The default decoder on codes of any rate: against the maximum-likelihood bound, and against OSD.

bench.py prints the times. Run by itself, this checks the rows of reference/short-codes.csv at three
scales.
"""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import ordept
from ordept.cli.display import print_table

from signals import noisy_words, wrong_words

SCALES = (0.01, 1, 100)
HIGHEST_ORDER = 8
WORDS_A_BATCH = 10_000


def reference_rows() -> list[dict[str, str]]:
    with open(Path(__file__).parent / "reference" / "short-codes.csv") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def count_errors(
    decoder: Any, ebn0: float, words: int, scale: float = 1, seed: int = 0
) -> tuple[int, int]:
    """The wrong words, and the bound: those of them that are no heavier than the sent word."""
    errors = bound = 0
    for first in range(0, words, WORDS_A_BATCH):
        messages, llr = noisy_words(
            decoder.code, ebn0, min(WORDS_A_BATCH, words - first), seed + first
        )
        decoded = decoder.decode_messages(llr * np.float32(scale))
        wrong, unavoidable = wrong_words(decoder.code, messages, llr, decoded)
        errors, bound = errors + wrong, bound + unavoidable
    return errors, bound


def least_osd_order(code: Any, llr: Any, messages: Any) -> tuple[int, int]:
    """The least order at which OSD makes no more errors than the default does, and those errors."""
    is_hard = (ordept.Decoder(code).decode_messages(llr) != messages).any(axis=1)
    wrong = np.arange(len(llr))
    for order in range(HIGHEST_ORDER + 1):
        # High orders are slow. A word that a lower order and the default got right stays right.
        tried = np.union1d(wrong, np.flatnonzero(is_hard))
        decoded = ordept.Decoder(code, "osd", order=order).decode_messages(llr[tried])
        wrong = tried[(decoded != messages[tried]).any(axis=1)]
        if len(wrong) <= is_hard.sum():
            break
    return order, len(wrong)


def check_reference() -> None:
    lines = []
    for row in reference_rows():
        decoder, words = ordept.Decoder(row["code"]), int(row["words"])
        counts = [count_errors(decoder, float(row["ebn0_db"]), words, scale) for scale in SCALES]
        errors, bound = counts[SCALES.index(1)]
        ratios = [f"{wrong / least:.3f}" if least else "" for wrong, least in counts]
        rates = (f"{bound / words:.2e}", f"{errors / words:.2e}")
        lines.append((row["code"], row["ebn0_db"], str(words), *rates, *ratios))
    ratio_columns = (f"x bound at {scale:g}" for scale in SCALES)
    print_table(("code", "Eb/N0", "words", "bound", "BLER", *ratio_columns), lines, left=1)


if __name__ == "__main__":
    check_reference()
