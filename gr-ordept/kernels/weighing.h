// SPDX-License-Identifier: GPL-3.0-or-later
// Weighs 64 candidates at once: a partial pattern with each of 64 last flips.
//
// Weights are rounded down to a byte, so a result is a lower bound. The flipped pivots are weighed
// four at a time, by a byte shuffle into a table of 16 sums.
#pragma once

#include "kernels/elimination.h"

namespace gr::ordept::kernels {

inline constexpr std::size_t weighed_at_once = 64;
inline constexpr std::size_t nibbles_in_a_limb = 16;

//! One byte for each of the 64 columns of a block.
struct alignas(weighed_at_once) Plane {
    uint8_t bytes[weighed_at_once];
};

//! The weight of the flips among four neighbouring pivots, by the syndrome's nibble and the
//! column's. With a row for each of the former, a query need not add the two.
struct alignas(weighed_at_once) NibbleWeights {
    uint8_t sums[16][16];
};

//! The tables of a word's pivot weights, which serve all of its blocks.
struct PivotWeights {
    const NibbleWeights* tables;
    std::size_t rows;
    //! Past the first limb, the tables' unit is finer than that of the result by this many bits.
    int extra_bits;
};

/*!
 * Weighs each column of a block: its own position, and the pivots in its sum with `syndrome`.
 * A block is a plane of its 64 positions' weights, and then the planes of their columns' nibbles.
 * Returns the bits of `wanted` whose columns weigh at most `bound`, and if any, writes the weights.
 */
using Weigh = uint64_t(const PivotWeights& pivots,
                       const Plane* block,
                       const uint64_t* syndrome,
                       uint64_t wanted,
                       uint8_t bound,
                       Plane& weights);

struct WeighingKernels {
    //! Writes `scale` times each key's magnitude, rounded down and capped to a byte. It rounds
    //! `count` up to a multiple of 16 at most.
    void (*quantise)(
        const Key* keys, std::size_t count, Key position_mask, float scale, uint8_t* weights);
    //! Builds a table for each four pivots from their quantised weights. It reads up to a multiple
    //! of 16 weights.
    void (*tabulate)(const uint8_t* weights, std::size_t count, NibbleWeights* tables);
    //! Splits the first `rows` bits of one limb of `count` columns into planes of four rows each.
    //! It may go on to 64 of either.
    void (*split)(const uint64_t* limbs, std::size_t count, std::size_t rows, Plane* planes);
    //! Returns the quickest kernel for this many rows in any order.
    Weigh& (*weigh_for)(std::size_t rows);
    //! Returns a kernel that may give up on a block once the first rows rule it out. That is
    //! right for any order of rows, and quick where the heaviest come first.
    Weigh& (*weigh_ordered_for)(std::size_t rows, std::size_t free_count);
};

const WeighingKernels& weighing_kernels();

} // namespace gr::ordept::kernels
