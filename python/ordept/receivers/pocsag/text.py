# SPDX-License-Identifier: GPL-3.0-or-later
"""Numeric and alphanumeric messages, to and from their bits."""

import math

import numpy as np

from .protocol import PAYLOAD_BITS

NUMERIC_CHARACTERS = "0123456789.U -]["
TEXT_PADDING = "\x00\x03\x04"  # NUL, ETX, EOT
MESSAGE_TYPES = ("auto", "numeric", "alpha")
# By convention function 0 is numeric and function 3 is text, but not every network follows it.
ALPHA_LOG_PRIOR = (-10.0, 3.0, 3.0, math.inf)


def unpack(bits: np.ndarray, width: int) -> list[int]:
    """Characters are sent least significant bit first."""
    whole = len(bits) // width * width
    return (bits[:whole].reshape(-1, width) @ (1 << np.arange(width))).tolist()


def pack(values: list[int], width: int) -> np.ndarray:
    return ((np.array(values, int)[:, None] >> np.arange(width)) & 1).astype(np.uint8).ravel()


def read_numeric(bits: np.ndarray) -> str:
    return "".join(NUMERIC_CHARACTERS[value] for value in unpack(bits, 4)).rstrip(" ")


def read_alpha(bits: np.ndarray) -> str:
    return "".join(map(chr, unpack(bits, 7))).rstrip(TEXT_PADDING)


def alpha_log_likelihood_ratio(alpha: str, numeric: str) -> float:
    """How much more the first reading looks like text than the second like a number."""
    as_text = (70 if c.isalnum() or c == " " else 300 if c.isprintable() else 5000 for c in alpha)
    as_number = (13 if c.isdigit() or c in " -" else 100 for c in numeric)
    return sum(map(math.log, as_number)) - sum(map(math.log, as_text))


def read_message(bits: np.ndarray, function: int, message_type: str) -> tuple[str, str]:
    """The page's type, which is "tone", "numeric" or "alpha", and its text without padding."""
    if not len(bits):
        return "tone", ""
    readings = {"alpha": read_alpha(bits), "numeric": read_numeric(bits)}
    if message_type == "auto":
        log_odds = ALPHA_LOG_PRIOR[function] + alpha_log_likelihood_ratio(**readings)
        message_type = "alpha" if log_odds > 0 else "numeric"
    return message_type, readings[message_type]


def message_bits(text: str, numeric: bool) -> np.ndarray:
    """The bits of a message, padded to whole words."""
    alphabet = NUMERIC_CHARACTERS if numeric else "".join(map(chr, range(128)))
    if unknown := sorted(set(text) - set(alphabet)):
        raise ValueError(f"{'a numeric' if numeric else 'a text'} page cannot hold {unknown[0]!r}")
    if numeric:
        text += " " * (-len(text) % (PAYLOAD_BITS // 4))
    bits = pack([alphabet.index(character) for character in text], 4 if numeric else 7)
    return np.pad(bits, (0, -len(bits) % PAYLOAD_BITS))
