// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/band_search.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! These costs make a query take about as long as in any other search.
constexpr int64_t lookups_a_query = 8;
constexpr int64_t lookups_a_weighing = 32;
constexpr int64_t lookups_a_position = 8;

int pairs_among(int count) { return count * (count - 1) / 2; }

// The table grows in steps, so that most words are spared the building of a large one.
constexpr std::array<BandSearch::Effort, 4> first_efforts{
    { { 0, 1 << 13 }, { 1 << 13, 1 << 14 }, { 1 << 16, 1 << 16 }, { 1 << 18, 1 << 20 } }
};
constexpr BandSearch::Effort later_effort{ 1 << 16, 1 << 15 };
constexpr int most_band_bits = 20;
constexpr float shake = 0.25F;

} // namespace

BandSearch::BandSearch(const SearchParts& parts, OwnBasis& basis)
    : d_word(parts.word), d_findings(parts.findings), d_interrupter(parts.interrupter),
      d_basis(basis), d_band_bits(std::min(most_band_bits, basis.rows() / 4)),
      d_shaken(kernels::padded_length(d_word.n())),
      d_unsorted_keys(2 * d_word.n() + kernels::key_slack), d_keys(d_unsorted_keys.size()),
      d_weights(d_word.n()), d_limbs(d_word.n()), d_passed(d_word.n())
{
}

void BandSearch::run(const FreePatterns::Limits& limits)
{
    d_limits = limits;
    d_work = 0;
    d_most_work = (int64_t{ limits.max_queries } - d_findings.queries) * lookups_a_query;
    d_operations = 0;
    d_changed_basis = false;
    d_reach = INFINITY;
    offer(nullptr, 0);
    follow_best();
    // Every pattern in the most reliable basis that is lighter than this has been tried.
    float tried = d_basis.free_count() > 0 && spends(1) ? d_basis.free_magnitude(0) : INFINITY;
    if (tried < d_reach) {
        list_positions();
    }
    for (const Effort effort : first_efforts) {
        tried = tried < d_reach ? std::max(tried, search_with(effort)) : tried;
        // A larger table would be the same one, and other bases then do more than further lookups.
        if (effort.pairs >= pairs_among(d_basis.free_count() + d_band_bits)) {
            break;
        }
    }
    for (uint32_t seed = 1; tried < d_reach && spends(lookups_a_position * d_word.n());) {
        shake_basis(seed);
        offer(nullptr, 0);
        list_positions();
        search_with(later_effort);
    }
    d_findings.queries += static_cast<uint32_t>(
        (std::min(d_work, d_most_work) + lookups_a_query - 1) / lookups_a_query);
}

// Every word is shaken by the same factors, so its result does not depend on the words before it.
void BandSearch::shake_basis(uint32_t& seed)
{
    for (int position = 0; position < d_word.n(); ++position) {
        seed = seed * 1664525 + 1013904223;
        // The sum of two uniform bytes has a standard deviation of 104.5.
        const float deviation =
            (static_cast<float>((seed >> 24) + (seed >> 16 & 255)) - 255) / 104.5F;
        const float root = 1 + shake / 2 * deviation;
        d_shaken[position] = d_word.magnitude(position) * root * root;
    }
    d_basis.eliminate_by(d_shaken.data());
    d_changed_basis = true;
}

void BandSearch::follow_best()
{
    const Correction& best = d_findings.best();
    if (!d_findings.any()) {
        d_reach = best.weight - d_limits.allowance_below_ceiling;
    } else if (best.weight < d_limits.threshold ||
               (!d_changed_basis && d_basis.proves_lightest(best))) {
        d_reach = -INFINITY;
    } else {
        d_reach =
            std::min(d_reach == -INFINITY ? d_reach : INFINITY, best.weight - d_limits.allowance);
    }
}

//! Says whether the limit allows this work.
bool BandSearch::spends(int64_t work)
{
    d_work += work;
    d_interrupter.spend(work / lookups_a_query + 1);
    d_reach = d_work > d_most_work ? -INFINITY : d_reach;
    return d_reach > -INFINITY;
}

void BandSearch::list_positions()
{
    d_basis.reduce_columns();
    const int free_count = d_basis.free_count();
    const int count = free_count + d_band_bits;
    const Key index_bits = d_basis.position_mask();
    const auto list = [&](const Key* from, int first, int end) {
        Key* const keys = d_unsorted_keys.data();
        for (int index = first; index < end; ++index, ++from) {
            keys[index] = (bits_of(d_word.magnitude(*from & index_bits)) & ~index_bits) | index;
        }
    };
    list(d_basis.free_keys(), 0, free_count);
    if (d_changed_basis) {
        d_selection.sort(d_unsorted_keys.data(), free_count);
    }
    list(d_basis.pivot_keys(), free_count, count);
    const auto band = d_unsorted_keys.begin() + free_count;
    std::sort(band, band + d_band_bits);
    std::merge(d_unsorted_keys.begin(), band, band, band + d_band_bits, d_keys.begin());

    const uint64_t* const limbs = d_basis.columns(0);
    for (int place = 0; place < count; ++place) {
        const int index = d_keys[place] & index_bits;
        d_weights[place] = magnitude_of(d_keys[place] & ~index_bits);
        d_limbs[place] = index < free_count ? limbs[index] : uint64_t{ 1 } << (index - free_count);
    }
    d_weights[count] = INFINITY;
    d_limbs[count] = 0;
    d_columns = { d_weights.data(), d_limbs.data(), count };
}

//! Returns the weight below which it has tried every pattern.
float BandSearch::search_with(Effort effort)
{
    const int count = d_columns.count;
    const int pairs = std::min(effort.pairs, pairs_among(count));
    if (!spends(pairs + count)) {
        return 0;
    }
    d_table.build(d_columns, d_band_bits, pairs, d_reach);
    complete(0, d_basis.syndrome()[0]);

    d_last_flip_times = pairs > 0 ? 3 : 2;
    d_done = -1;
    d_next_weight = d_round_end = d_last_flip_times * d_columns.weights[0];
    float round_step = 0.1F * d_last_flip_times * d_columns.weights[d_band_bits];
    const int64_t start = d_work;
    d_end_of_effort = start + effort.lookups;
    while (d_next_weight < d_reach && d_work < d_end_of_effort) {
        const int64_t earlier = d_work - start;
        d_round_end = std::min(std::max(d_round_end + round_step, d_next_weight), FLT_MAX);
        d_next_weight = INFINITY;
        visit_children({ 0, 0, 0, d_basis.syndrome()[0] });
        d_done = d_round_end;
        // Each round walks the whole tree again, so it should about double the lookups.
        const double growth =
            static_cast<double>(d_work - start + 64) / static_cast<double>(earlier + 64);
        round_step = growth > 3     ? 0.7F * round_step
                     : growth < 1.7 ? std::max(1.4F * round_step, 0.02F * d_round_end)
                                    : round_step;
    }
    return d_next_weight;
}

void BandSearch::visit_children(const Node& node)
{
    const RankedColumns columns = d_columns;
    const float times = d_last_flip_times;
    const float round_end = std::min(d_round_end, d_reach);
    const int first = columns.end_of_weight(node.next, (d_done - node.weight) / times);
    const int end = columns.end_of_weight(first, (round_end - node.weight) / times);
    d_next_weight = std::min(d_next_weight, node.weight + times * columns.weights[end]);
    look_up(node, first, end);
    for (int index = node.next; index < end && node.size + 1 < most_flips; ++index) {
        const float weight = node.weight + columns.weights[index];
        const float least = weight + times * columns.weights[index + 1];
        if (!(least <= std::min(d_round_end, d_reach)) || d_work >= d_end_of_effort) {
            d_next_weight = std::min(d_next_weight, least);
            return;
        }
        d_indices[node.size] = static_cast<uint16_t>(index);
        visit_children({ node.size + 1, index + 1, weight, node.syndrome ^ columns.limbs[index] });
    }
}

//! Looks up the patterns that add one of the positions in [first, end) to a node.
void BandSearch::look_up(const Node& node, int first, int end)
{
    // Finding the range costs a few lookups even if it is empty.
    constexpr int lookups_a_range = 8;
    if (!spends(end - first + lookups_a_range)) {
        return;
    }
    const int count = d_table.filter(d_columns.limbs, first, end, node.syndrome, d_passed.data());
    for (int i = 0; i < count; ++i) {
        d_indices[node.size] = d_passed[i];
        complete(node.size + 1, node.syndrome ^ d_columns.limbs[d_passed[i]]);
    }
}

//! Completes the pattern of the first `size` indices with each entry that clears the band.
void BandSearch::complete(int size, uint64_t syndrome)
{
    const uint64_t band_mask = (uint64_t{ 1 } << d_band_bits) - 1;
    const int most_ones = (std::min(d_basis.rows(), 64) - d_band_bits) / 3;
    for (uint32_t link = d_table.first_entry(syndrome); link != BandTable::no_entry && spends(1);) {
        const BandTable::Entry& entry = d_table.entry(link);
        link = entry.next;
        const uint64_t rest =
            syndrome ^ d_columns.limbs[entry.first] ^ d_columns.limbs[entry.second];
        if ((rest & band_mask) == 0 && __builtin_popcountll(rest) <= most_ones) {
            d_indices[size] = entry.first;
            d_indices[size + 1] = entry.second;
            weigh(size + (entry.second < d_columns.count ? 2 : 1));
        }
    }
}

void BandSearch::weigh(int size)
{
    // The flips in the band come back as flips of pivots. A position that is in both the pattern
    // and its completion is not flipped.
    std::array<uint16_t, most_flips + 2> free_indices;
    int count = 0;
    for (int i = 0; i < size; ++i) {
        const int index = d_keys[d_indices[i]] & d_basis.position_mask();
        if (index < d_basis.free_count() &&
            std::count(&d_indices[0], &d_indices[size], d_indices[i]) == 1) {
            free_indices[count++] = static_cast<uint16_t>(index);
        }
    }
    int ones = 0;
    for (int limb = 0; limb < d_basis.limbs(); ++limb) {
        uint64_t flips = d_basis.syndrome()[limb];
        std::for_each_n(
            free_indices.begin(), count, [&](int index) { flips ^= d_basis.columns(limb)[index]; });
        ones += __builtin_popcountll(flips);
    }
    if (spends(lookups_a_weighing) && ones <= (d_basis.rows() - d_band_bits) / 3 + size - count) {
        offer(free_indices.data(), count);
    }
}

void BandSearch::offer(const uint16_t* free_indices, int count)
{
    Correction& candidate = d_findings.draft();
    d_basis.write_candidate(free_indices, count, candidate);
    d_operations += candidate.size;
    if (d_findings.offer_draft()) {
        follow_best();
    }
}

} // namespace gr::ordept
