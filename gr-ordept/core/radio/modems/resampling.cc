// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/resampling.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace gr::ordept::radio {

namespace {

// This limit keeps squares finite, whatever a broken file holds.
constexpr float largest_sample = 1e15F;

//! Resamples every `stride`-th float, and returns the largest magnitude that it wrote.
float resample_part(const float* samples,
                    std::size_t count,
                    std::size_t stride,
                    std::size_t edge,
                    const Spans& spans,
                    float* sums)
{
    std::vector<double> before(count + 1);
    double total = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const float sample = samples[i * stride];
        total += std::abs(sample) < largest_sample ? sample : 0;
        before[i + 1] = total;
    }
    const double first_level = before[edge] / edge;
    const double last_level = (total - before[count - edge]) / edge;
    const double end = count;
    const auto integral = [&](double time) {
        if (time < 0 || time >= end) {
            return time < 0 ? time * first_level : total + (time - end) * last_level;
        }
        const auto whole = static_cast<int64_t>(time);
        return before[whole] + (time - whole) * (before[whole + 1] - before[whole]);
    };

    float peak = 0;
    double last = integral(spans.start);
    for (int64_t i = 0; i < static_cast<int64_t>(spans.count); ++i) {
        const double next = integral(spans.start + (i + 1) * spans.width);
        sums[i * stride] = static_cast<float>(next - last);
        peak = std::max(peak, std::abs(sums[i * stride]));
        last = next;
    }
    return peak;
}

} // namespace

void resample(const float* samples,
              std::size_t count,
              std::size_t parts,
              std::size_t edge,
              const Spans& spans,
              float* means)
{
    if (count == 0) {
        std::fill_n(means, spans.count * parts, 0);
        return;
    }
    edge = std::clamp<std::size_t>(edge, 1, count);
    float peak = std::numeric_limits<float>::min();
    if (spans.start == 0 && spans.width == 1 && spans.count == count) {
        for (std::size_t i = 0; i < count * parts; ++i) {
            means[i] = std::abs(samples[i]) < largest_sample ? samples[i] : 0;
            peak = std::max(peak, std::abs(means[i]));
        }
    } else {
        for (std::size_t part = 0; part < parts; ++part) {
            peak = std::max(peak,
                            resample_part(samples + part, count, parts, edge, spans, means + part));
        }
    }
    const float scale = 1 / peak;
    std::transform(means, means + spans.count * parts, means, [=](float x) { return x * scale; });
}

} // namespace gr::ordept::radio
