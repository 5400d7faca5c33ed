// SPDX-License-Identifier: GPL-3.0-or-later
// Random bits, normal samples and channels. Every target gives the same bits: the lane count is
// fixed, and each floating-point step is one correctly rounded operation.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! This many generators run side by side. A row is one 32-bit draw from each of them.
constexpr std::size_t random_lanes = 16;
//! A block of normals takes three rows: the radius's high bits, its low bits, and the angle.
constexpr std::size_t rows_per_block = 3;
constexpr std::size_t normals_per_block = 2 * random_lanes;

//! The state is four rows, which hold a xoshiro128++ generator (Blackman and Vigna) in each lane.
using RandomState = std::array<uint32_t, 4 * random_lanes>;

RandomState seeded_state(uint64_t seed, uint64_t stream);

struct NoiseKernels {
    void (*draw_rows)(RandomState& state, std::size_t rows, uint32_t* out);
    //! Turns blocks of random rows into standard normal samples, by the Box-Muller transform.
    void (*to_normals)(const uint32_t* rows, std::size_t blocks, float* out);
    //! Turns each normal sample z into deviation * z + mean where its bit is 1, and into deviation
    //! * z - mean where its bit is 0.
    void (*add_symbols)(
        const uint8_t* bits, std::size_t count, float mean, float deviation, float* values);
    /*!
     * Writes the two exact LLRs of each sample of the levels -3, -1, 1 and 3 times its `spacing`,
     * in noise of variance 1. `count` is a multiple of random_lanes.
     */
    void (*demap_four_levels)(const float* samples,
                              const float* spacings,
                              std::size_t count,
                              float* llrs);
    //! Writes ln(exp(constant) + exp(offset + factor * value)) for each value. `count` is a
    //! multiple of random_lanes.
    void (*log_sums)(const float* values,
                     std::size_t count,
                     float constant,
                     float offset,
                     float factor,
                     float* sums);
};

const NoiseKernels& noise_kernels();

} // namespace gr::ordept::kernels
