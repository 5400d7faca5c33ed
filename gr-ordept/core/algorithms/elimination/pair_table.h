// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/weigher.h"

namespace gr::ordept {

/*!
 * Every pair of free positions, to complete a pattern with two flips at once.
 *
 * A light candidate flips few of the most reliable pivots, the band. So the pairs are sorted into
 * buckets by their columns' bits in the band. Once the flips in the band are guessed too, the
 * pattern's syndrome names the one bucket that can complete it, of about 64 pairs.
 *
 * The basis must have its rows in order, so that the band is a column's lowest bits.
 */
class PairTable
{
public:
    struct BandFlips {
        float weight;
        uint32_t bits;
    };
    //! A bucket's first block has the bucket's number. The later ones hold ever heavier pairs.
    struct NextBlock {
        int block;
        //! Infinite if there is no such block.
        float least_weight;
    };

    explicit PairTable(const OwnBasis& basis);

    //! After about this many single queries, building the table pays. 0 if it never does.
    static uint32_t queries_worth_building(const OwnBasis& basis);
    //! Takes the free positions' magnitudes, and leaves out the pairs that weigh `heaviest` or
    //! more.
    void build(const float* magnitudes, float heaviest);

    int position_count() const { return d_count; }
    CompletionList list() const;
    int bucket(uint64_t first_limb) const { return static_cast<int>(first_limb & d_band_mask); }
    //! Every set of flips in the band, lightest first, and then an infinite weight.
    const BandFlips* band_flips() const { return d_band_flips.data(); }

    NextBlock next_block(int block) const { return d_next_blocks[block]; }
    //! The indices of an entry's two free positions, the lower first.
    std::array<uint16_t, 2> pair(int block, int place) const
    {
        const uint32_t both = d_pairs[block * block_stride + place];
        return { static_cast<uint16_t>(both >> 16), static_cast<uint16_t>(both) };
    }
    int most_blocks() const { return static_cast<int>(d_next_blocks.size()); }

private:
    //! The buckets fill at the same pace. Without gaps between blocks, the entries being written
    //! would crowd a few sets of the cache.
    static constexpr uint32_t block_stride = Weigher::block_size + 8;
    struct Bucket {
        uint32_t next_entry;
        uint32_t end_of_block;
    };

    void list_band_flips();
    template <bool one_limb>
    void fill_buckets(const float* magnitudes, float heaviest);
    Bucket open_block();

    const OwnBasis& d_basis;
    const int d_count;
    const int d_band_size;
    const uint64_t d_band_mask;
    std::vector<BandFlips> d_band_flips;
    std::vector<BandFlips> d_spare_flips;

    int d_block_count = 0;
    std::vector<NextBlock> d_next_blocks;
    std::vector<Bucket> d_buckets;
    std::vector<uint32_t> d_pairs;
    AlignedVector<Key> d_weights;
    AlignedVector<uint64_t> d_pair_columns;
};

} // namespace gr::ordept
