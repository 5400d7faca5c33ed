// SPDX-License-Identifier: GPL-3.0-or-later
// What the SoapySDR drivers of real radios report, and their quirks.
#pragma once

#include <SoapySDR/Types.hpp>

#include <map>
#include <string>
#include <vector>

struct Stage {
    std::string name;
    double least;
    double most;
    //! Whether automatic gain drives it.
    bool automatic;
};

enum class Correction : char { none, whole_ppm, exact };

struct Model {
    std::vector<std::string> antennas;
    //! The key of its setting, or empty if it has none.
    std::string bias_tee;
    SoapySDR::RangeList rates;
    SoapySDR::Range frequencies;
    std::vector<Stage> stages;
    //! Whether it has the frequency component CORR, and in what steps that goes.
    Correction correction;
    bool removes_dc;
    //! Below this rate, aliases drown the signal.
    double least_good_rate = 0;
    bool gain_is_reduction = false;
};

inline SoapySDR::RangeList only(const std::vector<double>& rates)
{
    SoapySDR::RangeList ranges;
    for (const double rate : rates) {
        ranges.emplace_back(rate, rate);
    }
    return ranges;
}

inline const std::map<std::string, Model> models = {
    { "rtlsdr",
      { { "RX" },
        "biastee",
        { { 225001, 300000 }, { 900001, 3200000 } },
        { 24e6, 1764e6 },
        { { "TUNER", 0, 49.6, true } },
        Correction::whole_ppm,
        false } },
    { "hackrf",
      { { "TX/RX" },
        "bias_tx",
        only({ 1e6, 2e6, 4e6, 8e6, 10e6, 20e6 }),
        { 0, 7250e6 },
        { { "LNA", 0, 40, false }, { "AMP", 0, 14, false }, { "VGA", 0, 62, false } },
        Correction::none,
        false,
        2e6 } },
    { "airspy",
      { { "RX" },
        "biastee",
        only({ 10e6, 2.5e6 }),
        { 24e6, 1800e6 },
        { { "LNA", 0, 15, true }, { "MIX", 0, 15, true }, { "VGA", 0, 15, false } },
        Correction::none,
        false } },
    { "sdrplay",
      { { "Antenna A", "Antenna B", "Hi-Z" },
        "biasT_ctrl",
        { { 62500, 62500 }, { 250e3, 250e3 }, { 1e6, 1e6 }, { 2e6, 10.66e6 } },
        { 1e3, 2000e6 },
        { { "IFGR", 20, 59, true }, { "RFGR", 0, 9, true } },
        Correction::exact,
        true,
        0,
        true } },
    { "plutosdr",
      { { "A_BALANCED" },
        "",
        { { 2083334, 61.44e6 } },
        { 70e6, 6000e6 },
        { { "PGA", 0, 73, true } },
        Correction::none,
        true } },
};
