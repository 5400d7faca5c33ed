// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

namespace gr::ordept {

//! Of the magnitudes of soft values. Erasures and certain bits say nothing about the noise.
struct MagnitudeMoments {
    double count = 0;
    double mean = 1;
    double variance = 1e-6;

    double snr() const { return mean * mean / variance; }
};

MagnitudeMoments magnitude_moments(const float* soft, std::size_t count);

//! Throws std::invalid_argument unless the scale is empty, which means "auto", or usable.
void check_llr_scale(std::optional<float> scale);

//! The factor that turns a packet's soft values into LLRs, as near as their magnitudes tell. The
//! false-accept bound does not need it, but confidences and thresholds do.
float estimate_llr_scale(const float* soft, std::size_t count);

//! Multiplies soft values by a gain and limits their magnitude. NaN becomes an erasure.
struct Limiter {
    double gain = 1;
    double limit = INFINITY;

    float operator()(float soft) const
    {
        return std::isnan(soft) ? 0 : static_cast<float>(std::clamp(gain * soft, -limit, limit));
    }
};

//! The limiter that takes the median magnitude, erasures aside, to 1.
Limiter limiter_to_median(const float* soft, std::size_t count, double limit);

//! Applies estimate_llr_scale(). Clicks are limited first, so that they do not
//! pass for sure bits.
Limiter limiter_to_llrs(const float* soft, std::size_t count);

} // namespace gr::ordept
