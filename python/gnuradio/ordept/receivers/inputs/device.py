# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio, through GNU Radio's Soapy source."""

import math
import re
from collections.abc import Sequence
from typing import Any

from ..printing import in_hertz
from ..source import Source
from .drivers import habits_of, missing_driver, set_bias_tee, set_gain
from .tuning import clock_factor

# For a narrow channel: rates that common radios offer, best first.
NARROW_RATES = (240e3, 250e3, 192e3, 1.024e6, 1e6, 2e6)
WIDE = 2e6  # A receiver that wants no lower rate than this fills the band
# For a narrow and a wide signal: the least rate with room to tune beside it, and how far to go.
BESIDE_NARROW, BESIDE_WIDE = (192e3, 100e3), (8e6, 2e6)


def supported_rate(radio: Any, preferred: Sequence[float]) -> float:
    """The first preferred rate that the radio has; else its lowest above them, or its highest."""
    ranges = [(span.minimum(), span.maximum()) for span in radio.get_sample_rate_range(0)]
    if not ranges:
        raise ValueError("it reports no sample rates")
    least = habits_of(radio).least_good_rate
    ranges = [(max(low, least), high) for low, high in ranges if high >= least] or ranges
    for rate in preferred:
        if any(low <= rate <= high for low, high in ranges):
            return rate
    above = [low for low, _ in ranges if low >= min(preferred)]
    return min(above) if above else max(high for _, high in ranges)


def offset_from_spike(sample_rate: float, preferred_rates: Sequence[float]) -> float:
    """How far to tune below the signal, so that the channel filter removes the spike at 0 Hz."""
    wide = min(preferred_rates, default=sample_rate) >= WIDE
    least_rate, distance = BESIDE_WIDE if wide else BESIDE_NARROW
    return min(distance, sample_rate / 4) if sample_rate >= least_rate else 0.0


def tune(radio: Any, centre: float, ppm: float) -> None:
    """Some drivers would only log a frequency that is out of range, and stay where they were."""
    ranges = [(span.minimum(), span.maximum()) for span in radio.get_frequency_range(0)]
    if ranges and not any(low <= centre <= high for low, high in ranges):
        spans = " and ".join(f"from {in_hertz(low)} to {in_hertz(high)}" for low, high in ranges)
        raise ValueError(f"it tunes {spans}, not to {in_hertz(centre)}")
    factor = clock_factor(ppm)
    # The radio's own correction mends the sample rate too, but an RTL-SDR takes only whole ppm.
    correction = round(ppm) if radio.has_frequency_correction(0) else 0
    # SoapySDR overwrites the correction with what the tuner leaves over of the frequency. So the
    # frequency is in whole hertz, which leaves nothing over, and the correction is set after it.
    radio.set_frequency(0, round(centre / factor * clock_factor(correction)))
    if correction:
        radio.set_frequency_correction(0, correction)


def set_antenna(radio: Any, name: str) -> None:
    antennas = {antenna.casefold(): antenna for antenna in radio.list_antennas(0)}
    if name.casefold() not in antennas:
        known = ", ".join(map(repr, antennas.values())) or "none to choose from"
        raise ValueError(f"it has no antenna {name!r}; it has {known}")
    radio.set_antenna(0, antennas[name.casefold()])


def open_device(
    device: str,
    frequency: float,
    preferred_rates: Sequence[float] = NARROW_RATES,
    *,
    sample_rate: float | None = None,
    gain: float | None = None,
    offset: float = 0.0,
    ppm: float = 0.0,
    antenna: str | None = None,
    bias_tee: bool | None = None,
) -> Source:
    """Opens a SoapySDR `device`, such as "rtlsdr" or "driver=hackrf,serial=1234".

    It runs at `sample_rate`, or else at the best of `preferred_rates` that it has. It is tuned
    `offset` Hz below `frequency`; with no offset, a radio that does not remove DC gets one. With no
    `gain`, it gets one that suits it. `ppm` is how fast its clock is. `antenna` names its input,
    and `bias_tee` switches the power for an amplifier on that; None leaves it as it is.
    """
    from .watched_radio import WatchedRadio

    if not device.strip():
        raise ValueError("name the device's SoapySDR driver, such as rtlsdr")
    if not 0 < frequency < math.inf:
        raise ValueError(f"the frequency must be above 0 Hz, not {frequency:g}")
    arguments = device if "=" in device.split(",")[0] else f"driver={device}"
    try:
        radio = WatchedRadio(arguments)
        if antenna:
            set_antenna(radio, antenna)
        rate = supported_rate(radio, preferred_rates) if sample_rate is None else sample_rate
        radio.set_sample_rate(0, rate)
        rate = radio.get_sample_rate(0) or rate
        if radio.has_dc_offset_mode(0):
            radio.set_dc_offset_mode(0, True)
        elif not offset:
            offset = offset_from_spike(rate, preferred_rates)
        tune(radio, frequency - offset, ppm)
        description = f"IQ sampled at {in_hertz(rate)}, with {set_gain(radio, gain)}"
        # The voltage can do damage, so it is switched on only once nothing else can be refused.
        if bias_tee is not None:
            set_bias_tee(radio, bool(bias_tee))
    except (RuntimeError, ValueError) as error:
        driver = re.search(r"\bdriver=([^,\s]*)", arguments)
        cause = missing_driver(driver[1]) if driver and "no match" in str(error) else error
        raise ValueError(f"cannot use the device {arguments!r}: {cause}") from None
    advice = "check the antenna, --gain and --ppm"
    return Source(radio, rate, True, 1, offset, frequency - offset, description, advice, True)
