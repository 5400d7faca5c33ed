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
      d_next_entries(1 << d_band_size), d_pairs(d_next_blocks.size() * Weigher::block_size),
      d_weights(d_pairs.size()), d_pair_columns(basis.limbs() * d_pairs.size())
{
}

CompletionList PairTable::list() const
{
    return { { d_pair_columns.data(), d_pairs.size() },
             d_weights.data(),
             d_block_count * Weigher::block_size };
}

void PairTable::build(float heaviest)
{
    list_band_flips();
    d_block_count = 0;
    for (int& next : d_next_entries) {
        next = open_block();
    }
    d_basis.limbs() == 1 ? fill_buckets<true>(heaviest) : fill_buckets<false>(heaviest);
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

//! Returns the block's first entry. Its entries are infinitely heavy until they are filled.
int PairTable::open_block()
{
    const int block = d_block_count++;
    d_next_blocks[block] = { 0, INFINITY };
    std::fill_n(&d_weights[static_cast<std::size_t>(block) * Weigher::block_size],
                Weigher::block_size,
                bits_of(INFINITY));
    return block * Weigher::block_size;
}

template <bool one_limb>
void PairTable::fill_buckets(float heaviest)
{
    const int limbs = one_limb ? 1 : d_basis.limbs();
    const auto [from, from_stride] = d_basis.columns();
    const Key* const keys = d_basis.free_keys();
    const Key magnitude_bits = ~d_basis.position_mask();
    const auto magnitude = [=](int index) { return magnitude_of(keys[index] & magnitude_bits); };
    const uint64_t band_mask = d_band_mask;
    const std::size_t stride = d_pairs.size();
    uint64_t* const to = d_pair_columns.data();
    Key* const weights = d_weights.data();
    int* const next_entries = d_next_entries.data();
    auto* const pairs = d_pairs.data();
    for (int low = 0, end = d_count; low < end; ++low) {
        const float low_weight = magnitude(low);
        const uint64_t low_column = from[low];
        while (end > low && !(low_weight + magnitude(end - 1) < heaviest)) {
            --end;
        }
        for (int high = low + 1; high < end; ++high) {
            const uint64_t column = low_column ^ from[high];
            int& next = next_entries[column & band_mask];
            const int entry = next++;
            weights[entry] = bits_of(low_weight + magnitude(high));
            pairs[entry] = { static_cast<uint16_t>(low), static_cast<uint16_t>(high) };
            to[entry] = column;
            for (int limb = 1; limb < limbs; ++limb) {
                to[limb * stride + entry] =
                    from[limb * from_stride + low] ^ from[limb * from_stride + high];
            }
            if ((entry + 1) % Weigher::block_size == 0) {
                next = open_block();
                d_next_blocks[entry / Weigher::block_size] = { next / Weigher::block_size,
                                                               2 * low_weight };
            }
        }
    }
}

} // namespace gr::ordept
