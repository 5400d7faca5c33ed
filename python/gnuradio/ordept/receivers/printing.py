# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receivers share in printing."""

from collections.abc import Callable
from typing import Any


def announcer(print_frames: bool, on_frame: Callable[[Any], None] | None) -> Callable[[Any], None]:
    """What a receiver's last block does with a frame, besides publishing it."""

    def announce(frame: Any) -> None:
        if print_frames:
            print(frame, flush=True)
        if on_frame:
            on_frame(frame)

    return announce


def escaped(text: str) -> str:
    """Safe for a terminal: control characters and backslashes are spelt as Python spells them."""
    return "".join(
        c if c.isprintable() and c != "\\" else c.encode("unicode_escape").decode() for c in text
    )


def in_hertz(frequency: float) -> str:
    """As 22.05 kHz or 439.9875 MHz."""
    for scale, unit in ((1e6, "MHz"), (1e3, "kHz")):
        if abs(frequency) >= scale:
            return f"{frequency / scale:.9g} {unit}"
    return f"{frequency:.9g} Hz"
