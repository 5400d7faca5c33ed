// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/own_basis.h"
#include "kernels/weighing.h"

namespace gr::ordept {

//! Ways to complete a partial pattern. The arrays are readable up to a multiple of 64 entries.
struct CompletionList {
    kernels::Columns<const uint64_t> columns;
    //! Each entry's own weight, in the form of a key.
    const Key* weights;
    int count;
    //! Each block's entries begin this far after those of the block before.
    std::size_t block_stride = kernels::weighed_at_once;
};

/*!
 * Completes a partial pattern with each entry of a block of 64, and tells which of those
 * candidates may be light enough. Its weights are lower bounds, in about 250 steps.
 */
class Weigher
{
public:
    static constexpr int block_size = kernels::weighed_at_once;

    Weigher(const OwnBasis& basis, int most_blocks);

    //! Starts on a list for the present basis.
    void start(const CompletionList& list)
    {
        d_list = list;
        d_weigh = d_basis.has_ordered_rows() ? d_weigh_ordered : d_weigh_unordered;
        d_split_blocks = 0;
        d_heaviest = INFINITY;
    }
    //! Makes the steps suit weights up to `heaviest`, which must be finite, and may only fall.
    void suit_steps_to(float heaviest)
    {
        if (heaviest < 0.6F * d_heaviest) {
            quantise(heaviest);
        }
    }
    //! `weight` must not be negative.
    uint8_t steps_within(float weight) const
    {
        // The margin covers rounding in the sums that `weight` comes from.
        return static_cast<uint8_t>(std::min(weight, d_heaviest) * d_scale + 0.01F);
    }

    //! The bits of `wanted` whose entry in the block, with its pivots, may weigh `weight` or less.
    uint64_t find(int block, uint64_t wanted, const uint64_t* syndrome, float weight)
    {
        if (block >= d_split_blocks) {
            split_up_to(block);
        }
        return d_weigh(d_pivots, planes_of(block), syndrome, wanted, steps_within(weight), d_found);
    }
    /*!
     * Takes the lightest entry out of what find() gave, and returns its place in the block. Also
     * drops those that are above `weight`, and returns -1 if that leaves none.
     */
    int take_lightest(uint64_t& light, float weight) const;

private:
    kernels::Plane* planes_of(int block) { return &d_planes[block * d_planes_a_block]; }
    int entries_in(int block) const
    {
        return std::min(d_list.count - block * block_size, block_size);
    }
    void quantise(float heaviest);
    void split_up_to(int block);

    const OwnBasis& d_basis;
    const kernels::WeighingKernels& d_kernels;
    kernels::Weigh* const d_weigh_unordered;
    kernels::Weigh* const d_weigh_ordered;
    kernels::Weigh* d_weigh = nullptr;
    CompletionList d_list{};
    //! This is odd, so that the same plane of many blocks does not crowd a few sets of the cache.
    std::size_t d_planes_a_block;
    int d_split_blocks = 0;
    float d_heaviest = 0;
    float d_scale = 0;
    std::vector<kernels::Plane> d_planes;
    std::vector<kernels::Plane> d_pivot_weights;
    std::vector<kernels::NibbleWeights> d_tables;
    kernels::PivotWeights d_pivots;
    kernels::Plane d_found{};
};

} // namespace gr::ordept
