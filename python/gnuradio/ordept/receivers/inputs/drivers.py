# SPDX-License-Identifier: GPL-3.0-or-later
"""What SoapySDR does not tell of a radio: its package, and the settings with which it works."""

from dataclasses import dataclass, field
from typing import Any

# Debian's and Ubuntu's modules, by the name of the driver. Others come from their makers.
MODULES = {
    name: name
    for name in ("airspy", "audio", "bladerf", "hackrf", "osmosdr", "rtlsdr", "uhd", "xtrx")
} | {"lime": "lms7", "miri": "mirisdr"}
MAKERS_MODULES = {
    "sdrplay": "SoapySDRPlay3",
    "plutosdr": "SoapyPlutoSDR",
    "airspyhf": "SoapyAirspyHF",
}
# Of its range, the gain of an unknown radio that has no automatic gain.
USUAL_GAIN = 0.6
# The settings of RTL-SDR and Airspy, of HackRF, of SDRplay and of bladeRF.
BIAS_TEE_KEYS = ("biastee", "bias_tx", "biasT_ctrl", "biastee_rx")


@dataclass(frozen=True)
class Habits:
    stage_gains: dict[str, float] = field(default_factory=dict)  # To set if the user gives no gain
    gain_is_reduction: bool = False
    least_good_rate: float = 0.0


# By the names of the gain stages, which also tell a radio that is opened by its serial number.
HABITS = {
    # HackRF has no automatic gain, and its filters let in aliases at the lower rates that it lists.
    frozenset({"LNA", "AMP", "VGA"}): Habits({"AMP": 0, "LNA": 32, "VGA": 32}, least_good_rate=8e6),
    # Airspy's automatic gain leaves its last stage at 0.
    frozenset({"LNA", "MIX", "VGA"}): Habits({"VGA": 10}),
    # SDRplay
    frozenset({"IFGR", "RFGR"}): Habits(gain_is_reduction=True),
}


def habits_of(radio: Any) -> Habits:
    return HABITS.get(frozenset(radio.list_gains(0)), Habits())


def missing_driver(driver: str) -> str:
    """What to do when SoapySDR knows no driver of this name."""
    if driver in MODULES:
        return f"its driver is not installed; install soapysdr0.8-module-{MODULES[driver]} with apt"
    if driver in MAKERS_MODULES:
        return f"its driver is not installed; build and install {MAKERS_MODULES[driver]}"
    known = ", ".join(sorted(MODULES | MAKERS_MODULES))
    return f"SoapySDR has no such driver; the usual ones are {known}"


def set_bias_tee(radio: Any, is_on: bool) -> None:
    keys = [setting.key for setting in radio.get_setting_info() if setting.key in BIAS_TEE_KEYS]
    if is_on and not keys:
        raise ValueError("its driver offers no bias tee")
    for key in keys:
        radio.write_setting(key, is_on)


def set_gain(radio: Any, gain: float | None) -> str:
    """More `gain` is always louder, and None is one that works. Returns the setting in words."""
    habits, span = habits_of(radio), radio.get_gain_range(0)
    low, high = span.minimum(), span.maximum()
    if gain is not None and not low <= gain <= high:
        raise ValueError(f"its gain must be from {low:g} to {high:g} dB, not {gain:g}")
    automatic = gain is None and radio.has_gain_mode(0)
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, automatic)
    if gain is None:
        for stage, value in habits.stage_gains.items():
            radio.set_gain(0, stage, value)
        if automatic:
            return "automatic gain"
        if habits.stage_gains:
            return f"a gain of {sum(habits.stage_gains.values()):g} dB"
        gain = low + USUAL_GAIN * (high - low)
    radio.set_gain(0, low + high - gain if habits.gain_is_reduction else gain)
    return f"a gain of {gain:g} dB"
