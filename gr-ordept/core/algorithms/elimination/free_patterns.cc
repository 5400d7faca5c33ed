// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/free_patterns.h"

#include "core/algorithms/elimination/allowance.h"

#include <cfloat>

namespace gr::ordept {
namespace {

constexpr int block_size = Weigher::block_size;
constexpr float before_all_rounds = -1;
//! A small query limit must not end the search at its first few heavy candidates.
constexpr uint32_t least_false_alarms = 4096;
constexpr int infinities_at_the_end = 3;
//! Ordering the rows costs about as much as these queries, and then spares weighing most of the
//! later rows. With few rows that gains nothing.
constexpr uint32_t queries_worth_ordering = 24;
constexpr int most_rows_in_any_order = 48;

} // namespace

FreePatterns::FreePatterns(const SearchParts& parts, OwnBasis& basis, RivalList* rivals)
    : d_word(parts.word), d_findings(parts.findings), d_interrupter(parts.interrupter),
      d_basis(basis), d_rivals(rivals),
      d_additions_a_block(uint64_t{ block_size } * ((basis.rows() + 3) / 4 + 1)),
      d_singles(basis, static_cast<int>(limbs_for(basis.free_count()))),
      d_magnitudes(basis.free_count() + infinities_at_the_end)
{
}

void FreePatterns::start(const Limits& limits)
{
    d_limits = limits;
    d_limits.max_flips = std::min(limits.max_flips, most_flips);
    d_queries = 0;
    d_false_alarms = 0;
    d_uses_pairs = false;
    d_has_ended = false;
    d_left_patterns_out = false;
    d_operations = 0;
    d_next_weight = d_basis.free_count() > 0 ? d_basis.free_magnitude(0) : INFINITY;
    follow_best();
    // A clean word is in the findings already.
    if (d_word.syndrome() != 0) {
        offer(0);
    }
    if (limits.max_flips == 0) {
        end_early();
    }
}

void FreePatterns::end_early()
{
    d_has_ended = true;
    d_left_patterns_out = true;
    d_reach = -INFINITY;
}

void FreePatterns::follow_best()
{
    const float best = d_findings.best().weight;
    if (d_has_ended || (best < d_limits.threshold && d_findings.any())) {
        return end_early();
    }
    // A codeword above the ceiling cannot be accepted, but is still a rival of one below it.
    d_bar = d_rivals != nullptr ? best + d_rivals->margin() : best;
    d_reach = d_rivals != nullptr ? d_bar : reach_of_search(d_findings, d_limits.allowance);
}

void FreePatterns::offer(int size)
{
    Correction& candidate = d_findings.draft();
    d_basis.write_candidate(d_indices.data(), size, candidate);
    d_operations += candidate.size;
    d_interrupter.spend(candidate.size);
    if (candidate.weight < d_bar) {
        if (d_rivals != nullptr) {
            d_rivals->add(candidate);
        }
        d_findings.offer_draft();
        follow_best();
    } else if (++d_false_alarms > std::max(d_limits.max_queries, least_false_alarms)) {
        end_early();
    }
}

// The lightest completion is offered first, since it usually rules out the others.
void FreePatterns::offer_singles(const Node& node, int block, uint64_t light)
{
    for (int place = 0;
         !d_has_ended && (place = d_singles.take_lightest(light, d_bar - node.weight)) >= 0;) {
        d_indices[node.size] = static_cast<uint16_t>(block * block_size + place);
        offer(node.size + 1);
    }
}

void FreePatterns::offer_pairs(const Node& node, int block, uint64_t light)
{
    Weigher& weigher = d_pairs->weigher;
    for (int place = 0;
         !d_has_ended && (place = weigher.take_lightest(light, d_bar - node.weight)) >= 0;) {
        const auto pair = d_pairs->table.pair(block, place);
        // A pair that reaches below the pattern's top gives a candidate of some lighter pattern.
        if (pair[0] >= node.next) {
            std::copy(pair.begin(), pair.end(), &d_indices[node.size]);
            offer(node.size + 2);
        }
    }
}

[[gnu::always_inline]] inline bool FreePatterns::spends_query()
{
    if (d_findings.queries >= d_limits.max_queries) {
        end_early();
        return false;
    }
    ++d_findings.queries;
    ++d_queries;
    return true;
}

[[gnu::always_inline]] inline void FreePatterns::query_singles(const Node& node)
{
    const auto first = static_cast<unsigned>(node.next);
    auto block = static_cast<int>(first / block_size);
    for (uint64_t wanted = UINT64_MAX << first % block_size;; wanted = UINT64_MAX) {
        const bool is_last = block == d_last_block;
        const uint64_t light = d_singles.find(block,
                                              is_last ? wanted & d_last_entries : wanted,
                                              d_syndromes[node.size].data(),
                                              d_bar - node.weight);
        d_operations += d_additions_a_block;
        if (light != 0) {
            offer_singles(node, block, light);
        }
        if (is_last || !(node.weight + d_magnitudes[++block * block_size] < d_reach)) {
            return;
        }
    }
}

[[gnu::always_inline]] inline void FreePatterns::query_pairs(const Node& node,
                                                             const PairTable::BandFlips& band)
{
    const PairTable& table = d_pairs->table;
    PairTable::NextBlock next{ table.bucket(d_syndromes[node.size][0] ^ band.bits), 0 };
    do {
        const int block = next.block;
        const uint64_t light = d_pairs->weigher.find(
            block, UINT64_MAX, d_syndromes[node.size].data(), d_bar - node.weight);
        d_operations += d_additions_a_block;
        if (light != 0) {
            offer_pairs(node, block, light);
        }
        next = table.next_block(block);
    } while (node.weight + band.weight + next.least_weight < d_reach);
}

template <FreePatterns::Mode mode>
float FreePatterns::least_weight(float weight, int next) const
{
    const float with_one = weight + d_magnitudes[next];
    return mode == Mode::pairs ? with_one + d_magnitudes[next + 1] : with_one;
}

//! Whether a pattern of this least weight belongs to this round or an earlier one. The lightest
//! pattern that does not is where the next round will begin.
[[gnu::always_inline]] inline bool FreePatterns::is_in_round(float least_weight)
{
    if (least_weight <= d_round_end && least_weight < d_reach) {
        return true;
    }
    d_next_weight = std::min(d_next_weight, least_weight);
    return false;
}

//! Makes this round's queries of a pattern, and of those that add flips to it.
template <FreePatterns::Mode mode, bool one_limb>
[[gnu::always_inline]] inline void FreePatterns::visit(const Node& node)
{
    const float least = least_weight<mode>(node.weight, node.next);
    if constexpr (mode == Mode::pairs) {
        for (const auto* band = d_pairs->table.band_flips(); is_in_round(least + band->weight);
             ++band) {
            if (least + band->weight > d_done && spends_query()) {
                query_pairs(node, *band);
            }
        }
    } else if (least > d_done && spends_query()) {
        query_singles(node);
        if (mode == Mode::listed_singles && !d_has_ended) {
            d_rivals->cover(node.mass, node.next);
        }
    }
    const float least_child =
        least_weight<mode>(node.weight + d_magnitudes[node.next], node.next + 1);
    if (node.size + (mode == Mode::pairs ? 2 : 1) >= d_limits.max_flips) {
        d_left_patterns_out |= least_child < d_reach;
    } else if (is_in_round(least_child)) {
        visit_children<mode, one_limb>(node);
    }
}

template <FreePatterns::Mode mode, bool one_limb>
[[gnu::noinline]] void FreePatterns::visit_children(const Node& node)
{
    const int limbs = one_limb ? 1 : d_basis.limbs();
    int index = node.next;
    do {
        d_indices[node.size] = static_cast<uint16_t>(index);
        for (int limb = 0; limb < limbs; ++limb) {
            d_syndromes[node.size + 1][limb] =
                d_syndromes[node.size][limb] ^ d_columns.limbs[limb * d_columns.stride + index];
        }
        visit<mode, one_limb>(
            { node.size + 1,
              index + 1,
              node.weight + d_magnitudes[index],
              mode == Mode::listed_singles ? node.mass * d_rivals->odds(index) : 0 });
        ++index;
    } while (is_in_round(least_weight<mode>(node.weight + d_magnitudes[index], index + 1)));
    d_interrupter.spend(64);
}

//! The most that a candidate worth offering can weigh. Before the first candidate, that is a little
//! more than all finite magnitudes together.
float FreePatterns::heaviest_candidate() const
{
    if (d_bar < INFINITY) {
        return d_bar;
    }
    double sum = FLT_MIN;
    for (int position = 0; position < d_word.n(); ++position) {
        sum += d_word.magnitude(position) < INFINITY ? d_word.magnitude(position) : 0;
    }
    return static_cast<float>(std::min<double>(1.01 * sum, FLT_MAX));
}

void FreePatterns::start_weighing()
{
    std::copy_n(d_basis.syndrome(), kernels::most_column_limbs, d_syndromes[0].begin());
    d_columns = d_basis.columns();
    d_singles.start({ d_columns, d_basis.free_keys(), d_basis.free_count() });
}

void FreePatterns::run_first_round()
{
    const int count = d_basis.free_count();
    const Key magnitude_bits = ~d_basis.position_mask();
    std::transform(d_basis.free_keys(),
                   d_basis.free_keys() + count,
                   d_magnitudes.begin(),
                   [=](Key key) { return magnitude_of(key & magnitude_bits); });
    std::fill_n(&d_magnitudes[count], infinities_at_the_end, INFINITY);
    d_last_block = (count - 1) / block_size;
    d_last_entries = UINT64_MAX >> (-count & (block_size - 1));
    start_weighing();
    d_singles.suit_steps_to(heaviest_candidate());
    if (spends_query()) {
        query_singles({});
    }
    if (d_rivals != nullptr && !d_has_ended) {
        d_rivals->cover(1, 0);
    }
    d_done = before_all_rounds;
    d_next_weight = d_round_end = d_magnitudes[0] + d_magnitudes[1];
    d_round_step = 0.2F * d_next_weight;
    if (d_limits.max_flips == 1) {
        end_early();
    }
}

void FreePatterns::start_over_with_pairs()
{
    // A shortened word may have another length than the one before it.
    if (!d_pairs || d_pairs->table.position_count() != d_basis.free_count()) {
        d_pairs = std::make_unique<Pairs>(d_basis);
    }
    d_pairs->table.build(d_magnitudes.data(), d_bar);
    d_pairs->weigher.start(d_pairs->table.list());
    d_uses_pairs = true;
    d_done = before_all_rounds;
    d_queries /= 4;
}

void FreePatterns::run_round()
{
    if (d_queries == 0) {
        return run_first_round();
    }
    const uint32_t worth_pairs =
        d_limits.takes_pairs && d_rivals == nullptr && d_limits.max_flips > 2
            ? PairTable::queries_worth_building(d_basis)
            : 0;
    const bool takes_pairs = !d_uses_pairs && worth_pairs > 0 && d_queries >= worth_pairs;
    if (!d_basis.has_ordered_rows() && (takes_pairs || (d_basis.rows() > most_rows_in_any_order &&
                                                        d_queries >= queries_worth_ordering))) {
        d_basis.order_rows();
        start_weighing();
    }
    if (takes_pairs) {
        start_over_with_pairs();
    }
    (d_uses_pairs ? d_pairs->weigher : d_singles).suit_steps_to(heaviest_candidate());
    d_round_end = std::max(d_round_end + d_round_step, d_next_weight);
    // A last small round would walk the whole tree again for little.
    const bool is_last = d_rivals == nullptr && d_round_end + d_round_step / 2 > d_reach;
    d_round_end = std::min(is_last ? d_reach : d_round_end, FLT_MAX);
    d_next_weight = INFINITY;

    const uint32_t earlier = d_queries;
    const Node root{ 0, 0, 0, 1 };
    const bool one_limb = d_basis.limbs() == 1;
    if (d_rivals != nullptr) {
        visit_children<Mode::listed_singles, false>(root);
    } else if (d_uses_pairs) {
        one_limb ? visit<Mode::pairs, true>(root) : visit<Mode::pairs, false>(root);
    } else {
        one_limb ? visit_children<Mode::singles, true>(root)
                 : visit_children<Mode::singles, false>(root);
    }
    d_done = d_round_end;
    const double growth = (d_queries + 4.0) / (earlier + 4.0);
    if (growth > 5) {
        d_round_step *= 0.7F;
    } else if (growth < 2.5) {
        d_round_step = std::max(1.4F * d_round_step, 0.02F * d_round_end);
    }
}

} // namespace gr::ordept
