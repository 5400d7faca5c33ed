// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/filter.h"

#include "core/soft/flush_to_zero.h"
#include "kernels/fir.h"

#include <algorithm>
#include <cstdint>

namespace gr::ordept::radio {

void filter_rows(const float* values,
                 std::size_t rows,
                 std::size_t count,
                 const std::vector<float>& taps,
                 float* out)
{
    [[maybe_unused]] const FlushToZero flush;
    std::vector<float> padded(count + taps.size() + kernels::fir_block);
    std::vector<float> sums(count + kernels::fir_block);
    for (std::size_t row = 0; row < rows; ++row) {
        std::copy_n(values + row * count, count, &padded[taps.size() / 2]);
        kernels::fir_kernel()(padded.data(), count, taps.data(), taps.size(), sums.data());
        std::copy_n(sums.begin(), count, out + row * count);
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
