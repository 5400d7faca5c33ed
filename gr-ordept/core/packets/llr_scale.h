// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

namespace gr::ordept {

//! The vector kernels read and write whole vectors, so a buffer needs this many spare values.
inline constexpr std::size_t llr_padding = 64;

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

/*!
 * The factor that turns a packet's soft values, none of them NaN, into LLRs.
 *
 * It looks at magnitudes alone, so the false-accept bound holds whatever it returns.
 * `soft` must be readable up to the next multiple of 64.
 */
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

//! As estimate_llr_scale(), for any soft values. Clicks are limited first, so that they neither
//! upset the estimate nor pass for sure bits.
Limiter limiter_to_llrs(const float* soft, std::size_t count);

} // namespace gr::ordept
