# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio, through GNU Radio's Soapy source."""

import math
from collections.abc import Sequence
from typing import Any

from .source import Source


def supported_rate(radio: Any, preferred: Sequence[float]) -> float:
    """The first preferred rate that the radio has; else its lowest above them, or its highest."""
    ranges = [(span.minimum(), span.maximum()) for span in radio.get_sample_rate_range(0)]
    if not ranges:
        raise ValueError("it reports no sample rates")
    for rate in preferred:
        if any(low <= rate <= high for low, high in ranges):
            return rate
    above = [low for low, _ in ranges if low >= min(preferred)]
    return min(above) if above else max(high for _, high in ranges)


def open_device(
    device: str,
    frequency: float,
    preferred_rates: Sequence[float],
    *,
    sample_rate: float | None = None,
    gain: float | None = None,
    offset: float = 0.0,
) -> Source:
    """Opens a SoapySDR device, such as "rtlsdr" or "driver=hackrf,serial=1234".

    It is tuned `offset` Hz below `frequency`. With no `gain`, it gets automatic gain if it has any.
    """
    from gnuradio import soapy

    if not device.strip():
        raise ValueError("name the device's SoapySDR driver, such as rtlsdr")
    if not 0 < frequency < math.inf:
        raise ValueError(f"the frequency must be above 0 Hz, not {frequency:g}")
    arguments = device if "=" in device.split(",")[0] else f"driver={device}"
    try:
        radio = soapy.source(arguments, "fc32", 1, "", "", [""], [""])
        rate = supported_rate(radio, preferred_rates) if sample_rate is None else sample_rate
        radio.set_sample_rate(0, rate)
        radio.set_frequency(0, frequency - offset)
        if radio.has_gain_mode(0):
            radio.set_gain_mode(0, gain is None)
        if gain is not None:
            radio.set_gain(0, gain)
        if radio.has_dc_offset_mode(0):
            radio.set_dc_offset_mode(0, True)
    except (RuntimeError, ValueError) as error:
        raise ValueError(f"cannot use the device {arguments!r}: {error}") from None
    return Source(radio, radio.get_sample_rate(0) or rate, is_iq=True, offset=offset)
