// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/band_table.h"

#include <algorithm>
#include <cfloat>

namespace gr::ordept {
namespace {

//! Visits each index with the end of the higher indices that it makes a pair of `bound` or less
//! with.
template <typename Visit>
void for_each_row_of_pairs(const RankedColumns& columns, float bound, Visit visit)
{
    int end = columns.end_of_weight(0, bound - columns.weights[0]);
    for (int low = 0; low + 1 < end; ++low) {
        while (end > low + 1 && !(columns.weights[low] + columns.weights[end - 1] <= bound)) {
            --end;
        }
        visit(low, end);
    }
}

//! Returns a weight up to `heaviest` that just takes in the `wanted` lightest pairs.
float weight_of_pairs(const RankedColumns& columns, int wanted, float heaviest)
{
    constexpr int halvings = 10;
    // The pairs among so many positions are enough.
    int positions = 2;
    while (positions < columns.count && positions * (positions - 1) / 2 < wanted) {
        ++positions;
    }
    float low = 2 * columns.weights[0];
    float high = std::min({ 2 * columns.weights[positions - 1], heaviest, FLT_MAX });
    for (int step = 0; step < halvings && low < high; ++step) {
        const float middle = low + (high - low) / 2;
        int pairs = 0;
        for_each_row_of_pairs(
            columns, middle, [&](int first, int end) { pairs += end - first - 1; });
        (pairs < wanted ? low : high) = middle;
    }
    return high;
}

} // namespace

void BandTable::build(const RankedColumns& columns, int band_bits, int most_pairs, float heaviest)
{
    const auto capacity = static_cast<uint32_t>(columns.count + most_pairs);
    const int head_bits = std::min(32 - __builtin_clz(capacity * 2 / 3 + 1), band_bits);
    d_filter_mask = (uint64_t{ 1 } << std::min(head_bits + 4, band_bits)) - 1;
    d_head_mask = (uint64_t{ 1 } << head_bits) - 1;
    d_filter.assign(d_filter_mask / 64 + 1, 0);
    d_heads.assign(d_head_mask + 1, no_entry);
    d_entries.resize(std::max<std::size_t>(d_entries.size(), capacity));

    uint32_t size = 0;
    const auto add_row = [&size,
                          capacity,
                          limbs = columns.limbs,
                          filter = d_filter.data(),
                          heads = d_heads.data(),
                          entries = d_entries.data(),
                          filter_mask = d_filter_mask,
                          head_mask = d_head_mask](int second, int first, int end) {
        const uint64_t limb = limbs[second];
        uint32_t link = size;
        size = std::min(size + (end - first), capacity);
        for (const uint32_t last = size; link < last; ++link, ++first) {
            const uint64_t band = (limb ^ limbs[first]) & filter_mask;
            filter[band / 64] |= uint64_t{ 1 } << band % 64;
            entries[link] = { static_cast<uint16_t>(first),
                              static_cast<uint16_t>(second),
                              heads[band & head_mask] };
            heads[band & head_mask] = link;
        }
    };
    add_row(columns.count, 0, columns.count);
    if (most_pairs > 0 && columns.count > 1) {
        for_each_row_of_pairs(columns,
                              weight_of_pairs(columns, most_pairs, heaviest),
                              [&](int low, int end) { add_row(low, low + 1, end); });
    }
}

} // namespace gr::ordept
