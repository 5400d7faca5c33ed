# SPDX-License-Identifier: GPL-3.0-or-later
"""Formats of raw samples, under the names that other programs give them."""

import re
from dataclasses import dataclass

import numpy as np

SOUND, SOUND_AS_IQ = "wav", "iq-wav"
MAX_CHANNELS = 32
OTHER_NAMES = {
    "flac": SOUND,
    "wav-iq": SOUND_AS_IQ,
    "cfile": "cf32",
    "complex": "cf32",
    "complex64": "cf32",
    "complex128": "cf64",
    "gr-complex": "cf32",
    "fc": "cf32",
    "complex16u": "cu8",  # Universal Radio Hacker counts the bits of both parts
    "complex16s": "ci8",
    "complex32u": "cu16",
    "complex32s": "ci16",
    "sc16q11": "ci16",
    "short": "i16",
    "float": "f32",
    "double": "f64",
}
KINDS = {"f": "f", "float": "f", "i": "i", "s": "i", "int": "i", "u": "u", "uint": "u"}
# SigMF puts c before the kind, as in cu8; UHD and dump1090 put it after, as in sc16 and UC8.
PATTERN = re.compile(
    rf"(?P<domain>[cr]?)(?P<kind>{'|'.join(KINDS)})(?P<complex>c?)(?P<bits>8|16|32|64)"
    r"-?(?P<order>le|be)?"
)


def plain_name(name: str) -> str:
    name = name.strip().lower().lstrip(".").replace("_", "-")
    return OTHER_NAMES.get(name, name)


def finite(values: np.ndarray) -> np.ndarray:
    """Puts zeros for NaN and infinity, since one of those would spread through every filter."""
    is_finite = np.isfinite(values)
    return values if is_finite.all() else np.where(is_finite, values, np.float32(0))


@dataclass(frozen=True)
class SampleFormat:
    is_iq: bool
    number: np.dtype
    channels: int = 1
    unused_bits: int = 0  # At the top of a signed integer

    def __post_init__(self) -> None:
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise ValueError(f"channels must be from 1 to {MAX_CHANNELS}, not {self.channels}")
        if self.is_iq and self.channels > 1:
            raise ValueError(
                f"IQ can be read with one channel only, not {self.channels}; "
                f"if this is audio, give the format r{self.number_name}"
            )

    @classmethod
    def parse(cls, name: str, needs_iq: bool = False, channels: int = 1) -> "SampleFormat":
        """A bare number type, such as s16, is audio, unless it has 8 bits or IQ is needed."""
        match = PATTERN.fullmatch(plain_name(name))
        kind, bits = (KINDS[match["kind"]], int(match["bits"])) if match else ("", 0)
        if not match or bits not in ((32, 64) if kind == "f" else (8, 16, 32)):
            raise ValueError(
                f"unknown sample format {name!r}: IQ is cu8, ci8, ci16 or cf32, "
                f"audio is ri16 or rf32, and {SOUND_AS_IQ} is IQ in a stereo sound file"
            )
        domain = match["domain"] or match["complex"] or ("c" if needs_iq or bits == 8 else "r")
        order = ">" if match["order"] == "be" else "<"
        return cls(domain == "c", np.dtype(f"{order}{kind}{bits // 8}"), channels)

    def __str__(self) -> str:
        audio = "audio" if self.channels == 1 else f"audio in {self.channels} channels"
        return f"c{self.number_name} IQ" if self.is_iq else f"r{self.number_name} {audio}"

    @property
    def number_name(self) -> str:
        order = "_be" if self.number.str[0] == ">" else ""
        return f"{self.number.kind}{8 * self.number.itemsize}{order}"

    @property
    def size(self) -> int:
        return self.number.itemsize * (2 if self.is_iq else self.channels)

    def convert(self, data: bytes) -> np.ndarray:
        """Integers are scaled to ±1. Several channels get a column each."""
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.frombuffer(data, self.number).astype(np.float32, copy=False)
        if self.number.kind == "f":
            values = finite(values)
        else:
            full_scale = 2.0 ** (8 * self.number.itemsize - self.unused_bits - 1)
            if self.number.kind == "u":
                full_scale -= 0.5
                values -= full_scale
            values *= 1 / full_scale
        if self.is_iq:
            return values.view(np.complex64)
        return values.reshape(-1, self.channels) if self.channels > 1 else values
