// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/llr_scale.h"

#include "core/soft/chance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

namespace gr::ordept {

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
    // A packet that needs repair has an error, however clean its magnitudes look: think of hard
    // decisions. So the scale stops where one error is still expected.
    ChanceBound bound(soft, count, 0);
    bound.stay_below_apparent_scale();
    return bound.scale_of_one_error();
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
    std::vector<float> limited(count);
    std::transform(soft, soft + count, limited.begin(), to_median);
    const double scale = estimate_llr_scale(limited.data(), count);
    return { scale * to_median.gain, scale * to_median.limit };
}

} // namespace gr::ordept
