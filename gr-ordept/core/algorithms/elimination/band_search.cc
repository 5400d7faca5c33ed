// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/band_search.h"

#include "core/soft/chance.h"

#include <cfloat>

namespace gr::ordept {
namespace {

// These costs, in lookups, make a query take about as long as in any other search.
constexpr int64_t lookups_a_query = 12;
constexpr int64_t lookups_a_range = 6;
constexpr int64_t lookups_a_match = 16;
constexpr int64_t lookups_an_entry = 2;
//! Elimination costs this much for each position and each limb of its column.
constexpr int64_t lookups_a_limb = 4;

//! After a long search, the candidate is often merely the best of many random ones, with three
//! times the wrong bits of the hard decision. The word fails if chance would give e to this power
//! lighter codewords or more, of which about e^3 are the slack of the bound.
constexpr double log_of_many_codewords = 6;
constexpr int64_t lookups_of_a_long_search = 1 << 17;
//! Each erasure that is no pivot doubles the number of equally likely codewords. A word fails with
//! more than these.
constexpr int most_free_erasures = 2;

int pairs_among(int count) { return count * (count - 1) / 2; }

} // namespace

//! A table is made of so many of the least reliable free positions, and so many pairs.
struct BandSearch::Effort {
    int positions;
    int pairs;
    int lookups;
};

BandSearch::BandSearch(const SearchParts& parts, OwnBasis& basis, Allowance& allowance)
    : d_word(parts.word), d_findings(parts.findings), d_interrupter(parts.interrupter),
      d_basis(basis), d_allowance(allowance), d_unsorted_keys(OwnBasis::room_for_keys(d_word.n())),
      d_keys(d_unsorted_keys.size()), d_weights(d_word.n()), d_limbs(d_word.n())
{
}

bool BandSearch::run(uint32_t max_queries, float threshold)
{
    constexpr Effort in_a_shaken_basis{ max_length, 3 << 14, 1 << 16 };
    d_allowance.refine();
    d_threshold = std::max(threshold, d_allowance.threshold());
    d_word_allowance = d_allowance.value();
    d_work = 0;
    d_most_work = (int64_t{ max_queries } - d_findings.queries) * lookups_a_query;
    d_operations = 0;
    d_changed_basis = false;
    d_listed = 0;
    if (d_basis.free_count() > most_free_erasures &&
        d_basis.free_magnitude(most_free_erasures) == 0) {
        d_findings.drop_best();
        return false;
    }
    d_reach = reach_of_search(d_findings, d_word_allowance);
    if (d_findings.any()) {
        follow_best();
    }
    offer(nullptr, 0);
    // Every pattern in the most reliable basis that is lighter than this has been tried.
    float tried = spends(1) && d_basis.free_count() > 0 ? d_basis.free_magnitude(0) : INFINITY;
    search_first_basis(tried);
    for (uint32_t seed = 1;
         tried < d_reach && spends(lookups_a_limb * d_basis.limbs() * d_word.n());
         ++seed) {
        d_shaker.shake(seed, {});
        d_changed_basis = true;
        d_listed = 0;
        offer(nullptr, 0);
        search_with(in_a_shaken_basis);
    }
    if (d_work > std::min(d_most_work, lookups_of_a_long_search) && d_findings.any() &&
        log_codewords_by_chance(d_word, d_findings.best().weight) > log_of_many_codewords) {
        d_findings.drop_best();
    }
    const int64_t work = std::min(d_work, d_most_work);
    d_findings.queries += static_cast<uint32_t>((work + lookups_a_query - 1) / lookups_a_query);
    return d_findings.any();
}

void BandSearch::search_first_basis(float& tried)
{
    // Each effort costs about five times the one before, and most words end with the first. The
    // optimum is broad: with half of the last table, rs(255,223) makes a sixth more errors.
    constexpr std::array<Effort, 5> efforts{ { { 256, 0, 1 << 10 },
                                               { 1024, 0, 1 << 13 },
                                               { max_length, 1 << 13, 1 << 15 },
                                               { max_length, 3 << 14, 1 << 17 },
                                               { max_length, 1 << 18, 1 << 20 } } };
    for (const Effort& effort : efforts) {
        if (!(tried < d_reach)) {
            return;
        }
        tried = std::max(tried, search_with(effort));
        // Once the table holds all pairs, other bases do more than further lookups would.
        if (d_listed == d_basis.free_count() && effort.pairs >= pairs_among(d_columns.count)) {
            return;
        }
    }
}

//! Lists so many of the least reliable free positions, and the band, by their true magnitudes.
void BandSearch::list_positions(int free_count)
{
    d_basis.reduce_columns(free_count);
    d_listed = free_count;
    // The band must leave most pivots outside it, to tell the right candidate from the others.
    d_band_bits = std::min(BandTable::band_for(pairs_among(free_count)), d_basis.rows() / 4);
    const int count = free_count + d_band_bits;
    const Key index_bits = d_basis.position_mask();
    Key* const keys = d_unsorted_keys.data();
    const auto list = [&](const Key* from, int first, int end) {
        for (int index = first; index < end; ++index, ++from) {
            keys[index] = (bits_of(d_word.magnitude(*from & index_bits)) & ~index_bits) | index;
        }
    };
    list(d_basis.free_keys(), 0, free_count);
    list(d_basis.pivot_keys(), free_count, count);
    d_kernels.sort(keys, count, d_keys.data());

    const uint64_t* const limbs = d_basis.columns(0);
    for (int place = 0; place < count; ++place) {
        const int index = d_keys[place] & index_bits;
        d_weights[place] = magnitude_of(d_keys[place] & ~index_bits);
        d_limbs[place] = index < free_count ? limbs[index] : uint64_t{ 1 } << (index - free_count);
    }
    d_weights[count] = INFINITY;
    d_limbs[count] = 0;
    d_columns = { d_weights.data(), d_limbs.data(), count, std::min(d_basis.rows(), 64) };
}

//! Returns the weight below which it has tried every pattern that its table can complete.
float BandSearch::search_with(const Effort& effort)
{
    if (const int wanted = std::min(effort.positions, d_basis.free_count()); wanted > d_listed) {
        list_positions(wanted);
    }
    const int pairs = std::min(effort.pairs, pairs_among(d_columns.count));
    if (!spends(lookups_an_entry * (pairs + d_columns.count))) {
        return 0;
    }
    const uint64_t syndrome = d_basis.syndrome()[0];
    d_table.build(d_columns, syndrome, pairs, d_reach, d_band_bits);
    d_last_flip_times = pairs > 0 ? 3 : 2;
    d_left_out_weight =
        d_listed < d_basis.free_count() ? d_basis.free_magnitude(d_listed) : INFINITY;
    walk({ d_table.empty_pattern(), syndrome, 0, 0, 0, 0, 0 }, effort.lookups);
    return std::min(d_next_weight, d_left_out_weight);
}

// Patterns come in rounds, each a depth-first walk up to a higher weight than the round before.
void BandSearch::walk(Node root, int64_t lookups)
{
    d_table.look_up(root.flips, root.syndrome, d_columns.count, d_columns.count + 1);
    finish_lookups();
    d_done = -1;
    d_next_weight = d_round_end = d_last_flip_times * d_columns.weights[0];
    float step = 0.2F * d_last_flip_times * d_columns.weights[d_band_bits];
    const int64_t start = d_work;
    d_end_of_effort = start + lookups;
    while (d_next_weight < d_reach && d_work < d_end_of_effort) {
        const int64_t earlier = d_work;
        d_round_end = std::min(std::max(d_round_end + step, d_next_weight), FLT_MAX);
        d_next_weight = INFINITY;
        set_ends(root, false);
        visit(root);
        finish_lookups();
        d_done = d_round_end;
        // A round walks the whole tree again, so it should about double the lookups.
        const auto growth =
            static_cast<float>(d_work - start + 64) / static_cast<float>(earlier - start + 64);
        if (growth > 3) {
            step *= 0.7F;
        } else if (growth < 1.7F) {
            step = std::max(1.4F * step, 0.02F * d_round_end);
        }
    }
}

//! Looks up this round's patterns that add one flip to a node, and then those that add more.
void BandSearch::visit(const Node& node)
{
    const RankedColumns columns = d_columns;
    const float times = d_last_flip_times;
    const int first = std::max(node.done_end, node.next);
    const int end = std::max(node.round_end, first);
    d_next_weight = std::min(d_next_weight, node.weight + times * columns.weights[end]);
    if (!spends(end - first + lookups_a_range)) {
        return;
    }
    d_table.look_up(node.flips, node.syndrome, first, end);
    if (d_table.is_due()) {
        finish_lookups();
    }
    Node child{};
    for (int index = node.next; index < end; ++index) {
        child.weight = node.weight + columns.weights[index];
        const float least = child.weight + times * columns.weights[index + 1];
        if (node.size + 1 == BandTable::most_pattern_flips) {
            d_left_out_weight = std::min(d_left_out_weight, least);
            return;
        }
        if (!(least <= std::min(d_round_end, d_reach)) || d_work >= d_end_of_effort) {
            d_next_weight = std::min(d_next_weight, least);
            return;
        }
        child.flips = BandTable::with_flip(node.flips, index);
        child.size = node.size + 1;
        child.next = index + 1;
        child.syndrome = node.syndrome ^ columns.limbs[index];
        set_ends(child, index > node.next);
        visit(child);
    }
}

[[gnu::always_inline]] inline void BandSearch::set_ends(Node& node,
                                                        bool holds_lighter_sibling) const
{
    const auto end_for = [&](float weight, int siblings_end) {
        const float bound = (weight - node.weight) / d_last_flip_times;
        return holds_lighter_sibling ? d_columns.count_up_to(bound, siblings_end)
                                     : d_columns.count_up_to(bound);
    };
    node.done_end = end_for(d_done, node.done_end);
    node.round_end = end_for(std::min(d_round_end, d_reach), node.round_end);
}

void BandSearch::finish_lookups()
{
    // Where H is sparse, most entries are in a few long lists. Those must not outlast the limit.
    constexpr int64_t most_entries = 1 << 16;
    spends(lookups_an_entry * d_table.finish_lookups(most_entries, d_matches));
    for (std::size_t i = 0; i < d_matches.size() && spends(lookups_a_match); ++i) {
        weigh(d_matches[i]);
    }
}

void BandSearch::weigh(const BandTable::Match& match)
{
    // The flips in the band come back as flips of pivots. A position that is in both the pattern
    // and its completion is not flipped.
    BandTable::Match free_indices;
    int count = 0;
    for (const uint16_t place : match) {
        const int index = d_keys[place] & d_basis.position_mask();
        if (place < d_columns.count && index < d_listed &&
            std::count(match.begin(), match.end(), place) == 1) {
            free_indices[count++] = static_cast<uint16_t>(index);
        }
    }
    int ones = 0;
    for (int limb = 0; limb < d_basis.limbs(); ++limb) {
        uint64_t flips = d_basis.syndrome()[limb];
        std::for_each_n(
            free_indices.begin(), count, [&](int index) { flips ^= d_basis.columns(limb)[index]; });
        ones += count_ones(flips);
    }
    // Even in pure noise, fewer than a third of the least reliable bits are wrong in the likeliest
    // codeword.
    if (ones <= d_basis.rows() / 3) {
        offer(free_indices.data(), count);
    }
}

void BandSearch::offer(const uint16_t* free_indices, int count)
{
    Correction& candidate = d_findings.draft();
    d_basis.write_candidate(free_indices, count, candidate);
    d_operations += candidate.size;
    d_work += candidate.size;
    if (d_findings.offer_draft() && d_reach > -INFINITY) {
        follow_best();
    }
}

void BandSearch::follow_best()
{
    const Correction& best = d_findings.best();
    d_reach = best.weight - d_word_allowance;
    if (best.weight < d_threshold || (d_reach > 0 && d_basis.proves_lightest(best))) {
        d_reach = -INFINITY;
    }
}

//! Says whether the search goes on after this work.
bool BandSearch::spends(int64_t work)
{
    d_work += work;
    d_interrupter.spend(work / lookups_a_query + 1);
    d_reach = d_work > d_most_work ? -INFINITY : d_reach;
    return d_reach > -INFINITY;
}

} // namespace gr::ordept
