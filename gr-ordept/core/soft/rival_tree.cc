// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/rival_tree.h"

namespace gr::ordept {
namespace {

//! The kernels may touch this many values past the end of an array.
constexpr std::size_t kernel_slack = 16;
//! The bounds read up to this many places past the last cheap one, besides the distance.
constexpr int places_past_distance = 5;

} // namespace

RivalTree::RivalTree(const CodeTables& code, uint32_t max_nodes)
    : d_code(code), d_densities(density_table(code)), d_pairs(table_of_all_pairs(code)),
      d_max_nodes(max_nodes), d_distance(code.distance.bound),
      d_parity_mask(code.syndromes.parity_bit() != 0 ? 1 : 0),
      d_costs(kernels::padded_length(kernels::position_mask_for(code.n) + 1)),
      d_place_of(d_costs.size(), not_cheap), d_positions(code.n + kernels::key_slack),
      d_columns(code.n), d_cheap_costs(code.n + kernel_slack),
      d_costs_before(code.n + d_distance + places_past_distance), d_odds(d_cheap_costs.size()),
      d_cuts(code.n + 1), d_nodes(max_nodes), d_found(max_nodes + 1),
      d_found_costs(max_nodes + kernel_slack), d_found_masses(d_found_costs.size())
{
}

int RivalTree::completing_flips(std::size_t n) const
{
    // A shortened word lacks some of the positions in the table of pairs.
    return d_pairs != nullptr && static_cast<int>(n) == d_code.n ? 2 : 1;
}

std::optional<kernels::Competition> RivalTree::weigh(const kernels::DecidedWord& word,
                                                     float cheap_cost)
{
    d_shortened_by = d_code.n - static_cast<int>(word.n);
    d_completing_flips = completing_flips(word.n);
    order_cheap_positions(word, cheap_cost);
    // The survey sees only some of the positions, so its limit is too low now and then.
    if (const double needed = std::min<double>(needed_limit(), kernels::highest_cost);
        needed > d_limit) {
        order_cheap_positions(word, static_cast<float>(needed));
    }
    d_kernels.masses(d_cheap_costs.data(), d_cheap, kernels::largest_log_odds, d_odds.data());
    d_kernels.expect_cuts(d_split, d_odds.data(), d_densities, d_completing_flips, d_cuts.data());

    d_margin = rival_margin;
    d_gave_up = false;
    d_nodes[0] = {};
    d_node_count = 1;
    d_queries[0] = 0;
    d_query_count = d_distance <= d_completing_flips ? 1 : 0;
    d_found_count = 0;
    d_listed = 0;
    d_unlisted = d_tilted = kernels::least_mass;
    visit_children(0, 0, 1);
    answer_queries();
    if (!(d_unlisted + d_tilted < INFINITY)) {
        // Unless strong corrections have caused the overflow, the word is faint throughout.
        const bool is_hopeless = d_costs_before[d_corrected] > -kernels::largest_log_odds;
        const kernels::Competition hopeless{ 1 + d_listed, kernels::largest_mass, 1 };
        return is_hopeless ? std::optional(hopeless) : std::nullopt;
    }
    if (d_gave_up) {
        return std::nullopt;
    }
    return kernels::Competition{ 1 + d_listed,
                                 std::min(d_unlisted, kernels::largest_mass),
                                 std::min(d_tilted / d_unlisted, kernels::largest_tilt) };
}

void RivalTree::order_cheap_positions(const kernels::DecidedWord& word, float limit)
{
    std::for_each_n(
        d_positions.begin(), d_cheap, [&](int position) { d_place_of[position] = not_cheap; });
    // The limit must be positive, so that every corrected bit is cheap. The slack covers rounding.
    d_limit = std::min(1.002F * std::max(limit, 1.0F), kernels::highest_cost);
    d_split = d_kernels.split_costs(word, d_limit, d_costs.data(), d_positions.data());
    const int cheap = d_cheap = static_cast<int>(d_split.cheap_count);
    d_selection.sort(d_positions.data(), cheap);

    const Key position_mask = kernels::position_mask_for(word.n);
    const uint64_t* const columns = d_code.syndromes.columns() + d_shortened_by;
    double sum = 0;
    int corrected = 0;
    for (int place = 0; place < cheap; ++place) {
        const int position = d_positions[place] &= position_mask;
        const float cost = d_cheap_costs[place] = d_costs[position];
        d_place_of[position] = static_cast<uint16_t>(place);
        d_columns[place] = columns[position];
        d_costs_before[place] = sum;
        corrected += cost < 0 ? 1 : 0;
        sum += cost;
    }
    d_corrected = corrected;
    // The places past the cheap ones serve only the bounds, so they cost the least that they can.
    for (int past = 0, end = d_distance + places_past_distance; past < end; ++past) {
        d_costs_before[cheap + past] = sum + past * static_cast<double>(d_limit);
    }
}

//! A bit that costs this much is in no partial pattern of a rival within the margin, because the
//! completion that follows it would cost as much again for each of its positions.
double RivalTree::needed_limit() const
{
    const int flips = d_completing_flips + 1;
    return 1.001 * (rival_margin - least_cost(0, std::max(d_distance - flips, 0))) / flips;
}

int RivalTree::least_more(int size) const
{
    const int least_size = std::max(size + 1 + d_completing_flips, d_distance);
    return least_size + (least_size & d_parity_mask) - size;
}

//! Walks the branches below a node, whose pattern has this size and this mass.
void RivalTree::visit_children(uint32_t parent, int size, float mass)
{
    const Node node = d_nodes[parent];
    const int more = least_more(size);
    const int more_below_child = least_more(size + 1);
    const bool queries_child = more == 1 + d_completing_flips;
    const auto cut = [&](int place, int pattern_size, float pattern_mass) {
        const std::size_t size_class = kernels::class_of_size(pattern_size);
        d_unlisted += pattern_mass * d_cuts[place].mass[size_class];
        d_tilted += pattern_mass * d_cuts[place].tilted_mass[size_class];
    };
    int place = node.next;
    for (; node.cost + least_cost(place, more) < d_margin; ++place) {
        if (place == d_cheap || d_node_count == d_max_nodes) {
            // If the other positions are all certain, no codeword is left to find.
            d_gave_up = d_gave_up || place < d_cheap || d_limit < kernels::highest_cost;
            d_margin = d_gave_up ? -INFINITY : d_margin;
            break;
        }
        const uint32_t index = d_node_count++;
        const double cost = node.cost + d_cheap_costs[place];
        Node& child = d_nodes[index];
        child.syndrome = node.syndrome ^ d_columns[place];
        child.cost = cost;
        child.parent = static_cast<uint16_t>(parent);
        child.next = static_cast<uint16_t>(place + 1);
        d_queries[d_query_count] = static_cast<uint16_t>(index);
        d_query_count += queries_child ? 1 : 0;
        if (d_query_count == d_queries.size()) {
            answer_queries();
            narrow_margin();
        }
        if (cost + least_cost(place + 1, more_below_child) < d_margin) {
            visit_children(index, size + 1, mass * d_odds[place]);
        } else {
            cut(place + 1, size + 1, mass * d_odds[place]);
        }
    }
    cut(place, size, mass);
}

//! Rivals of a mass below 1/e of that so far would change the confidence little.
void RivalTree::narrow_margin()
{
    const float mass = d_listed + d_unlisted;
    d_margin = mass < INFINITY ? std::min(d_margin, 1.0 - std::log(mass)) : -INFINITY;
}

void RivalTree::answer_queries()
{
    const std::size_t first = d_found_count;
    d_completing_flips == 2 ? complete_by_pairs() : complete_by_positions();
    d_query_count = 0;
    d_listed += d_kernels.masses(&d_found_costs[first],
                                 d_found_count - first,
                                 kernels::negligible_cost,
                                 &d_found_masses[first]);
}

// Up to half of the queries find a pair, so a branch would be mispredicted all the time.
void RivalTree::complete_by_pairs()
{
    const kernels::CompletionLookup lookup = d_pairs->lookup();
    const uint32_t position_mask = (1U << lookup.position_bits) - 1;
    std::array<uint32_t, std::tuple_size_v<decltype(d_queries)>> entries;
    for (std::size_t query = 0; query < d_query_count; ++query) {
        const auto syndrome = static_cast<uint32_t>(d_nodes[d_queries[query]].syndrome);
        entries[query] = lookup.entries[syndrome & lookup.hash_mask] ^ lookup.tag_of(syndrome);
    }
    std::size_t count = d_found_count;
    for (std::size_t query = 0; query < d_query_count; ++query) {
        const uint32_t entry = entries[query];
        const Node& node = d_nodes[d_queries[query]];
        const auto first = static_cast<uint16_t>(entry & position_mask);
        const auto second = static_cast<uint16_t>((entry >> lookup.position_bits) & position_mask);
        d_found[count].node = d_queries[query];
        d_found[count].completion = { first, second };
        d_found_costs[count] = static_cast<float>(node.cost + d_costs[first] + d_costs[second]);
        const bool is_pair = entry < lookup.vacant();
        const bool is_later = std::min(d_place_of[first], d_place_of[second]) >= node.next;
        count += std::size_t{ is_pair } & std::size_t{ first != second } & std::size_t{ is_later };
    }
    d_found_count = count;
}

void RivalTree::complete_by_positions()
{
    const SyndromeTable& table = d_code.syndromes;
    const SyndromeTable::Filter may_be_column = table.filter();
    for (std::size_t query = 0; query < d_query_count; ++query) {
        const Node& node = d_nodes[d_queries[query]];
        if (!may_be_column(static_cast<uint32_t>(node.syndrome))) {
            continue;
        }
        for (int link = table.first_position(node.syndrome); link != d_code.n;
             link = table.next_position(link)) {
            const int position = link - d_shortened_by;
            if (table.columns()[link] != node.syndrome || position < 0 ||
                d_place_of[position] < node.next) {
                continue;
            }
            // Where columns repeat, one query has several completions.
            if (d_found_count == d_max_nodes) {
                d_gave_up = true;
                return;
            }
            const auto completion = static_cast<uint16_t>(position);
            d_found[d_found_count] = { d_queries[query], { completion, completion } };
            d_found_costs[d_found_count++] = static_cast<float>(node.cost + d_costs[position]);
        }
    }
}

void RivalTree::list(Rivals& rivals) const
{
    for (std::size_t index = 0; index < d_found_count; ++index) {
        const Found& found = d_found[index];
        for (uint32_t node = found.node; node != 0; node = d_nodes[node].parent) {
            rivals.add_position(d_positions[d_nodes[node].next - 1]);
        }
        std::for_each_n(found.completion.begin(), d_completing_flips, [&](int position) {
            rivals.add_position(position);
        });
        rivals.finish(d_found_costs[index], d_found_masses[index]);
    }
}

} // namespace gr::ordept
