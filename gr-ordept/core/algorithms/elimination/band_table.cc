// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/band_table.h"

#include "core/support/packed_bits.h"

#include <algorithm>
#include <cfloat>
#include <cstring>
#include <utility>

namespace gr::ordept {
namespace {

//! The filter has 16 bits for each list of entries, so that about one lookup in 16 passes it.
constexpr int filter_bits_a_list = 4;

//! Visits each index with the end of the higher indices that it makes a pair of `bound` or less
//! with.
template <typename Visit>
void for_each_row_of_pairs(const RankedColumns& columns, float bound, Visit visit)
{
    for (int low = 0, end = columns.count_up_to(bound - columns.weights[0]);
         low + 1 < (end = columns.count_up_to(bound - columns.weights[low], end));
         ++low) {
        visit(low, end);
    }
}

//! Returns a weight up to `heaviest` that just takes in the `wanted` lightest pairs.
float weight_of_pairs(const RankedColumns& columns, int wanted, float heaviest)
{
    constexpr int halvings = 7;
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

int BandTable::band_for(int entries)
{
    return std::min(32 - __builtin_clz(entries * 2 / 3 + 1) + filter_bits_a_list, widest_band);
}

void BandTable::build(
    const RankedColumns& columns, uint64_t syndrome, int pairs, float heaviest, int most_band_bits)
{
    const int capacity = columns.count + pairs;
    const int band_bits = std::min(band_for(capacity), most_band_bits);
    d_columns = columns;
    d_syndrome = syndrome;
    d_band_mask = low_mask(band_bits);
    d_head_mask = d_band_mask & low_mask(band_for(capacity) - filter_bits_a_list);
    d_most_ones = (columns.rows - band_bits) / 3;
    d_filter.assign(d_band_mask / 64 + 1, 0);
    d_heads.assign(d_head_mask + 1, no_entry);
    d_entries.resize(std::max<std::size_t>(d_entries.size(), capacity));
    d_waiting.resize(std::max(d_waiting.size(), enough_waiting + columns.count + 1));
    d_lookups.resize(d_waiting.size());
    d_waiting_count = 0;
    d_size = 0;
    add_pairs(columns.count, 0, columns.count);
    if (pairs > 0) {
        // Among equal weights there may be more pairs than were asked for.
        for_each_row_of_pairs(
            columns, weight_of_pairs(columns, pairs, heaviest), [&](int low, int end) {
                add_pairs(
                    low, low + 1, std::min(end, low + 1 + capacity - static_cast<int>(d_size)));
            });
    }
}

//! Adds the pairs of `second` with each index in [first, end).
void BandTable::add_pairs(int second, int first, int end)
{
    const uint64_t* const limbs = d_columns.limbs;
    const uint64_t limb = limbs[second];
    const uint64_t band_mask = d_band_mask;
    const uint64_t head_mask = d_head_mask;
    uint64_t* const filter = d_filter.data();
    uint32_t* const heads = d_heads.data();
    Entry* const entries = d_entries.data();
    uint32_t link = d_size;
    for (; first < end; ++first, ++link) {
        const uint64_t band = (limb ^ limbs[first]) & band_mask;
        filter[band / 64] |= uint64_t{ 1 } << band % 64;
        entries[link] = { static_cast<uint16_t>(first),
                          static_cast<uint16_t>(second),
                          heads[band & head_mask] };
        heads[band & head_mask] = link;
    }
    d_size = link;
}

int64_t BandTable::finish_lookups(int64_t most_entries, std::vector<Match>& matches)
{
    const uint64_t* const limbs = d_columns.limbs;
    const Entry* const entries = d_entries.data();
    const uint64_t band_mask = d_band_mask;
    const int most_ones = d_most_ones;
    Lookup* const lookups = d_lookups.data();
    std::size_t count = std::exchange(d_waiting_count, 0);
    for (uint32_t i = 0; i < count; ++i) {
        uint64_t syndrome = d_syndrome;
        for (int flip = 0; flip < most_pattern_flips; ++flip) {
            syndrome ^= limbs[d_waiting[i] >> 16 * flip & UINT16_MAX];
        }
        lookups[i] = { syndrome, d_heads[syndrome & d_head_mask], i };
    }
    // Each pass takes one step along every list, so that no branch depends on a list's length.
    matches.clear();
    int64_t compared = 0;
    while (count > 0 && compared < most_entries && matches.size() < d_waiting.size()) {
        compared += static_cast<int64_t>(count);
        std::size_t kept = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const Lookup lookup = lookups[i];
            const Entry entry = entries[lookup.link];
            const uint64_t rest = lookup.syndrome ^ limbs[entry.first] ^ limbs[entry.second];
            if (count_ones(rest) + ((rest & band_mask) != 0 ? 64 : 0) <= most_ones) {
                Match& match = matches.emplace_back(Match{ entry.first, entry.second });
                std::memcpy(&match[2], &d_waiting[lookup.waiting_index], sizeof(Pattern));
            }
            lookups[kept] = { lookup.syndrome, entry.next, lookup.waiting_index };
            kept += entry.next != no_entry ? 1 : 0;
        }
        count = kept;
    }
    return compared;
}

} // namespace gr::ordept
