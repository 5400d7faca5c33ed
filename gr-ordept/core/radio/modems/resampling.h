// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>

namespace gr::ordept::radio {

//! Equal spans of time, end to end. Times count samples, and sample i lasts from i to i + 1.
struct Spans {
    double start;
    double width;
    std::size_t count;
};

/*!
 * Writes the mean of the samples over each span, scaled so that the largest magnitude is 1.
 *
 * A sample has `parts` floats: 1 for audio, or 2 for IQ. A float that is NaN or huge counts as 0.
 * Beyond each end, the signal keeps the mean of the `edge` samples at that end, since a step to
 * zero would disturb the averages that are taken there.
 */
ORDEPT_API void resample(const float* samples,
                         std::size_t count,
                         std::size_t parts,
                         std::size_t edge,
                         const Spans& spans,
                         float* means);

} // namespace gr::ordept::radio
