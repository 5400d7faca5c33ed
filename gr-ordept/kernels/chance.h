// SPDX-License-Identifier: GPL-3.0-or-later
// Sums over a word's magnitudes, for the false-accept bound. They read nothing past its n values.
#pragma once

#include <cfloat>
#include <cstddef>

namespace gr::ordept::kernels {

//! NaN and smaller magnitudes are erasures. That includes FLT_MIN, by which packets mark theirs.
inline constexpr float least_magnitude = 2 * FLT_MIN;

//! The errors that a word would have if its values, times some scale, were true LLRs.
struct ErrorMoments {
    float log_mass; //!< The sum of ln(1 + exp(-|LLR|))
    float mean;     //!< The mean of the sum of |LLR| over the wrong bits
    float variance; //!< The variance of that sum
};

//! Compares magnitudes that lie a few positions apart, so clicks and slow fading hardly change it.
struct MagnitudeProfile {
    float level;  //!< The geometric mean of (a + b) / 2, or 1 if no pair has a finite one
    float spread; //!< The mean of ((a - b) / (a + b))^2, without erasures and certain bits
};

struct ChanceKernels {
    ErrorMoments (*error_moments)(const float* soft, std::size_t n, float scale);
    MagnitudeProfile (*profile)(const float* soft, std::size_t n);
};

const ChanceKernels& chance_kernels();

} // namespace gr::ordept::kernels
