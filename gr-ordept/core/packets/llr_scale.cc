// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/llr_scale.h"

#include "kernels/odds.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

namespace gr::ordept {

namespace {

constexpr int newton_steps = 3;

//! A Newton step, from below, towards the scale at which one error is expected.
double step_towards_one_error(const float* soft, std::size_t count, double scale)
{
    const auto [errors, slope] = kernels::odds_kernels().sum_with_slope(
        soft,
        count,
        static_cast<float>(std::min<double>(scale, std::numeric_limits<float>::max())));
    return errors > 1 && slope > 0 ? scale + std::log(errors) * errors / slope : scale;
}

} // namespace

MagnitudeMoments magnitude_moments(const float* soft, std::size_t count)
{
    double sum = 0;
    double squares = 0;
    double used = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double magnitude = std::fabs(soft[i]);
        if (magnitude > std::numeric_limits<float>::min() && std::isfinite(magnitude)) {
            sum += magnitude;
            squares += magnitude * magnitude;
            ++used;
        }
    }
    if (sum == 0) {
        return {};
    }
    const double mean = sum / used;
    return { used, mean, std::max(squares / used - mean * mean, 1e-6 * mean * mean) };
}

void check_llr_scale(std::optional<float> scale)
{
    if (scale && !(*scale > 0 && std::isfinite(*scale))) {
        throw std::invalid_argument("llr_scale must be \"auto\" or a positive number");
    }
}

float estimate_llr_scale(const float* soft, std::size_t count)
{
    const auto [used, mean, variance] = magnitude_moments(soft, count);
    if (used == 0) {
        return 1;
    }
    const double gaussian = 2 * mean / variance;

    // A packet that needs repair has an error, however clean its magnitudes look: think of hard
    // decisions, or of a click. So the scale stops where one error is still expected.
    double scale = std::log(used + 1) / mean;
    for (int step = 0; step < newton_steps && scale < gaussian; ++step) {
        scale = step_towards_one_error(soft, count, scale);
    }
    return static_cast<float>(
        std::min({ scale, gaussian, double{ std::numeric_limits<float>::max() } }));
}

Limiter limiter_to_median(const float* soft, std::size_t count, double limit)
{
    // A sample gives the median well enough. An odd stride meets every bit of a byte.
    constexpr std::size_t least_sample = 256;
    std::vector<float> magnitudes;
    magnitudes.reserve(2 * least_sample);
    for (std::size_t i = 0; i < count; i += count / least_sample | 1) {
        if (std::fabs(soft[i]) > 0) {
            magnitudes.push_back(std::min(std::fabs(soft[i]), std::numeric_limits<float>::max()));
        }
    }
    if (magnitudes.empty()) {
        return { 1, limit };
    }
    const auto middle = magnitudes.begin() + magnitudes.size() / 2;
    std::nth_element(magnitudes.begin(), middle, magnitudes.end());
    return { 1.0 / *middle, limit };
}

Limiter limiter_to_llrs(const float* soft, std::size_t count)
{
    // Gaussian noise in which a packet can be read hardly ever reaches three times the median.
    const Limiter to_median = limiter_to_median(soft, count, 3);
    std::vector<float> limited(count + llr_padding);
    std::transform(soft, soft + count, limited.begin(), to_median);
    const double scale = estimate_llr_scale(limited.data(), count);
    return { scale * to_median.gain, scale * to_median.limit };
}

} // namespace gr::ordept
