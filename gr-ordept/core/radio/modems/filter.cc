// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/filter.h"

#include "core/soft/flush_to_zero.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace gr::ordept::radio {

void filter_rows(const float* values,
                 std::size_t rows,
                 std::size_t count,
                 const std::vector<float>& taps,
                 float* out)
{
    [[maybe_unused]] const FlushToZero flush;
    // The sums of one block stay in vector registers while the taps pass.
    constexpr std::size_t block = 32;
    std::vector<float> padded(count + taps.size() + block);
    for (std::size_t row = 0; row < rows; ++row) {
        std::copy_n(values + row * count, count, &padded[taps.size() / 2]);
        for (std::size_t first = 0; first < count; first += block) {
            std::array<float, block> sums{};
            const float* window = &padded[first];
            for (const float tap : taps) {
#pragma GCC unroll 8
                for (std::size_t i = 0; i < block; ++i) {
                    sums[i] += tap * window[i];
                }
                ++window;
            }
            std::copy_n(sums.begin(), std::min(block, count - first), out + row * count + first);
        }
    }
}

void sample_at(const float* signal,
               std::size_t length,
               const double* instants,
               std::size_t count,
               const std::vector<int>& lags,
               float* out)
{
    const auto last = static_cast<int64_t>(length) - 1;
    for (std::size_t i = 0; i < count; ++i) {
        // In this order, the limits also turn NaN into a place in the signal.
        const double instant = std::min<double>(std::max(0.0, instants[i]), last);
        const auto whole = static_cast<int64_t>(instant);
        const auto fraction = static_cast<float>(instant - whole);
        for (std::size_t row = 0; row < lags.size(); ++row) {
            const float before = signal[std::clamp<int64_t>(whole + lags[row], 0, last)];
            const float after = signal[std::clamp<int64_t>(whole + lags[row] + 1, 0, last)];
            out[row * count + i] = before + fraction * (after - before);
        }
    }
}

} // namespace gr::ordept::radio
