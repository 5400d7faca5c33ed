// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/timing_line.h"

#include "core/radio/modems/filter.h"

#include <algorithm>
#include <numeric>

namespace gr::ordept::radio {

void spectral_line(const float* strengths, std::size_t symbols, std::complex<float>* line)
{
    static_assert(symbol_phases == 8);
    constexpr float root_half = 0.70710678F;
    constexpr std::size_t reach = 8;
    std::vector<float> sums(symbols);
    for (std::size_t i = 0; i < symbols; ++i) {
        const float* at = strengths + i * symbol_phases;
        const float rising = root_half * (at[1] - at[5]);
        const float falling = root_half * (at[3] - at[7]);
        line[i] = { at[0] - at[4] + rising - falling, at[2] - at[6] + rising + falling };
        sums[i] = std::accumulate(at, at + symbol_phases, 0.0F);
    }
    // An FM receiver's noise, before and after a burst, can be far louder than the signal.
    std::vector<float> means(symbols);
    const std::vector<float> taps(2 * reach + 1, 1.0F / (2 * reach + 1));
    filter_rows(sums.data(), 1, symbols, taps, means.data());
    for (std::size_t i = 0; i < symbols; ++i) {
        line[i] /= std::max(means[i], sums[i] / reach) + tiny_power;
    }
}

} // namespace gr::ordept::radio
