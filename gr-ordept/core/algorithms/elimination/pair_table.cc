// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/pair_table.h"

namespace gr::ordept {
namespace {

int pair_count(int positions) { return positions * (positions - 1) / 2; }

int band_size_for(const OwnBasis& basis)
{
    int size = 1;
    while (size < basis.rows() && Weigher::block_size << size < pair_count(basis.free_count())) {
        ++size;
    }
    return size;
}

} // namespace

uint32_t PairTable::queries_worth_building(const OwnBasis& basis)
{
    // The table has about 64 pairs a bucket, so it needs several buckets to save anything, and
    // pivots enough to leave most of them outside the band. Its memory grows with the square of the
    // positions, which sets the upper limit.
    constexpr int least_positions = 20;
    constexpr int most_positions = 256;
    constexpr int least_pivots = 16;
    // The table is built once the queries so far have cost about as much as building it does.
    constexpr int pairs_built_a_block_weighed = 24;
    constexpr int least_queries = 16;
    const int count = basis.free_count();
    if (count < least_positions || count > most_positions || basis.rows() < least_pivots) {
        return 0;
    }
    const auto blocks_a_query = static_cast<int>(limbs_for(count));
    return std::max(pair_count(count) / pairs_built_a_block_weighed / blocks_a_query,
                    least_queries);
}

PairTable::PairTable(const OwnBasis& basis)
    : d_basis(basis), d_count(basis.free_count()), d_band_size(band_size_for(basis)),
      d_band_mask((1U << d_band_size) - 1), d_band_flips((1 << d_band_size) + 1),
      d_spare_flips(d_band_flips.size()),
      d_next_blocks((1 << d_band_size) + pair_count(d_count) / Weigher::block_size + 1),
      d_buckets(1 << d_band_size), d_pairs(d_next_blocks.size() * block_stride),
      d_weights(d_pairs.size()), d_pair_columns(basis.limbs() * d_pairs.size())
{
}

CompletionList PairTable::list() const
{
    return { { d_pair_columns.data(), d_pairs.size() },
             d_weights.data(),
             d_block_count * Weigher::block_size,
             block_stride };
}

void PairTable::build(const float* magnitudes, float heaviest)
{
    list_band_flips();
    d_block_count = 0;
    for (Bucket& bucket : d_buckets) {
        bucket = open_block();
    }
    d_basis.limbs() == 1 ? fill_buckets<true>(magnitudes, heaviest)
                         : fill_buckets<false>(magnitudes, heaviest);
}

// Each row doubles the list: the sets without it are merged with the same sets with it.
void PairTable::list_band_flips()
{
    constexpr BandFlips end{ INFINITY, 0 };
    d_band_flips[0] = { 0, 0 };
    d_band_flips[1] = end;
    for (int row = 0; row < d_band_size; ++row) {
        const float magnitude = d_basis.magnitude(d_basis.pivot_keys()[row]);
        const BandFlips* without = d_band_flips.data();
        const BandFlips* with = without;
        for (int place = 0; place < 2 << row; ++place) {
            const BandFlips added{ with->weight + magnitude, with->bits | 1U << row };
            const bool takes_row = added.weight < without->weight;
            d_spare_flips[place] = takes_row ? added : *without;
            with += takes_row ? 1 : 0;
            // Once all that is left is infinite, the end is simply repeated.
            without += !takes_row && without->weight < INFINITY ? 1 : 0;
        }
        d_spare_flips[2 << row] = end;
        d_band_flips.swap(d_spare_flips);
    }
}

//! A block's entries are infinitely heavy until they are filled.
PairTable::Bucket PairTable::open_block()
{
    const uint32_t first = d_block_count * block_stride;
    d_next_blocks[d_block_count++] = { 0, INFINITY };
    std::fill_n(&d_weights[first], Weigher::block_size, bits_of(INFINITY));
    return { first, first + Weigher::block_size };
}

template <bool one_limb>
void PairTable::fill_buckets(const float* magnitudes, float heaviest)
{
    const int limbs = one_limb ? 1 : d_basis.limbs();
    const auto [from, from_stride] = d_basis.columns();
    const uint64_t band_mask = d_band_mask;
    const std::size_t stride = d_pairs.size();
    uint64_t* const to = d_pair_columns.data();
    Key* const weights = d_weights.data();
    Bucket* const buckets = d_buckets.data();
    auto* const pairs = d_pairs.data();
    for (int low = 0, end = d_count; low < end; ++low) {
        const float low_weight = magnitudes[low];
        const uint64_t low_column = from[low];
        while (end > low && !(low_weight + magnitudes[end - 1] < heaviest)) {
            --end;
        }
        for (int high = low + 1; high < end; ++high) {
            const uint64_t column = low_column ^ from[high];
            Bucket& bucket = buckets[column & band_mask];
            const uint32_t entry = bucket.next_entry++;
            const bool is_full = bucket.next_entry == bucket.end_of_block;
            weights[entry] = bits_of(low_weight + magnitudes[high]);
            pairs[entry] = low << 16 | high;
            to[entry] = column;
            for (int limb = 1; limb < limbs; ++limb) {
                to[limb * stride + entry] =
                    from[limb * from_stride + low] ^ from[limb * from_stride + high];
            }
            if (__builtin_expect(is_full, false)) {
                d_next_blocks[entry / block_stride] = { d_block_count, 2 * low_weight };
                bucket = open_block();
            }
        }
    }
}

} // namespace gr::ordept
