# SPDX-License-Identifier: GPL-3.0-or-later
"""What a recording's name says of its format, sample rate and centre frequency."""

import re
from dataclasses import dataclass
from pathlib import Path

from .formats import PATTERN, SOUND_AS_IQ, plain_name

GQRX_IQ = re.compile(r"gqrx_\d{8}_\d{6}_(?P<centre>\d+)_(?P<rate>\d+)_fc")
# The baseband recordings of SDR#, HDSDR, SDR++, SatDump and SDRuno. SDRuno's audio differs only in
# that its time has no Z and its frequency is in Hz.
NAME_OF_IQ = re.compile(
    r"[_-]IQ(?![a-z])|Hz_RF\b|^baseband_\d+Hz|\dSPS_\d+Hz|SDRuno_\d+_\d+(Z|_\d+kHz)", re.IGNORECASE
)
# Universal Radio Hacker writes the centre, the rate and a bandwidth, with _ for the decimal point.
URH_NUMBER = r"\d+(?:_\d+)?[kKMG]?"
URH_TUNING = re.compile(rf"(-{URH_NUMBER}Hz-{URH_NUMBER}Sps)(?:-{URH_NUMBER}Hz)?")
# As in 439987500Hz, 2.4Msps, and rtl_433's g001_433.92M_250k.
QUANTITY = re.compile(
    r"(?<![a-z\d.])(?P<number>\d+(?:\.\d+)?)(?P<prefix>[kMG]?)(?P<unit>Hz|sps|)(?![a-z\d])",
    re.IGNORECASE,
)
PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
HIGHEST_RATE = 20e6  # A higher quantity is a frequency, unless its unit says otherwise


@dataclass(frozen=True)
class NameFacts:
    sample_format: str | None = None
    sample_rate: float | None = None
    centre: float | None = None


def format_of_suffix(suffix: str, is_iq: bool) -> str | None:
    """A suffix such as .s16 or .f32 could be IQ or audio, so it counts only in a name of IQ."""
    match = PATTERN.fullmatch(plain_name(suffix))
    if match and "c" in (match["domain"], match["complex"]):
        return match[0]
    return f"c{match[0]}" if match and is_iq and not match["domain"] else None


def read_name(path: str) -> NameFacts:
    stem, suffix = Path(path).stem, Path(path).suffix.lower()
    stem = URH_TUNING.sub(lambda match: match[1].replace("_", "."), stem)
    is_iq = bool(NAME_OF_IQ.search(stem))
    sample_format = format_of_suffix(suffix, is_iq)
    if gqrx := GQRX_IQ.search(stem):
        sample_format = SOUND_AS_IQ if suffix == ".wav" else sample_format or "cf32"
        return NameFacts(sample_format, float(gqrx["rate"]), float(gqrx["centre"]))
    rate = centre = None
    for match in QUANTITY.finditer(stem):
        value, unit = float(match["number"]) * PREFIXES[match["prefix"].lower()], match["unit"]
        # Without a unit, 100k could be anything, except in the names that rtl_433 gives.
        if not (unit or (match["prefix"] and sample_format)):
            continue
        if unit.lower() == "sps" or (not unit and value <= HIGHEST_RATE):
            rate = value
        else:
            centre = max(value, centre or 0)
    if suffix in (".wav", ".flac", ".rf64") and is_iq:
        sample_format = SOUND_AS_IQ
    return NameFacts(sample_format, rate, centre)
