// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/ml_tree.h"

#include "core/word/pattern_tables.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! A larger batch has fewer mispredicted branches, but more of it is wasted when a lighter
//! candidate turns up.
constexpr std::size_t batch = 128;

//! Sets sums[rank] to own[rank] + next[rank + 1], from `first` to at least `last`.
void add_next(const float* own, const float* next, int first, int last, float* sums)
{
    // Blocks of a fixed length compile to plain vector code.
    for (int start = first; start <= last; start += 8) {
        std::array<float, 8> block;
        std::transform(
            own + start, own + start + 8, next + start + 1, block.begin(), std::plus<>());
        std::copy(block.begin(), block.end(), sums + start);
    }
}

} // namespace

MlTree::MlTree(Word& word, Interrupter& interrupter, Findings& findings, bool may_use_pairs)
    : d_word(word), d_interrupter(interrupter), d_findings(findings),
      d_kernels(kernels::tree_kernels()),
      d_pairs(may_use_pairs ? table_of_all_pairs(word.code()) : nullptr)
{
}

uint64_t MlTree::run(uint32_t max_queries, bool follows_lanes)
{
    // A shortened word lacks some of the positions in the table.
    d_completing_flips = d_pairs != nullptr && d_word.shortened_by() == 0 ? 2 : 1;
    d_operations = 0;
    d_queries_left = max_queries - d_findings.queries;
    d_findings.proven = best_is_proven() || (search_empty_pattern(follows_lanes) && search_sizes());
    d_findings.queries = max_queries - d_queries_left;
    return d_operations;
}

bool MlTree::best_is_proven()
{
    if (!d_findings.any()) {
        return false;
    }
    const Correction& best = d_findings.best();
    d_operations += std::max(d_word.code().distance.bound - best.size, 1);
    return is_lightest(d_word, best);
}

//! Looks for the completions of the empty pattern that were left out. False if out of queries.
bool MlTree::search_empty_pattern(bool follows_lanes)
{
    // The lane search has counted this query. But its table may lack the position, and it may
    // have dropped the candidate for one of nearly the same weight.
    if (follows_lanes) {
        offer(nullptr, 0, d_word.syndrome(), 1);
    }
    if (d_completing_flips == 1 ||
        (d_word.syndrome() & d_word.code().syndromes.parity_bit()) != 0) {
        return true;
    }
    if (!follows_lanes) {
        if (d_queries_left == 0) {
            return false;
        }
        --d_queries_left;
    }
    offer(nullptr, 0, d_word.syndrome(), 2);
    return true;
}

bool MlTree::search_sizes()
{
    const CodeTables& code = d_word.code();
    const Sizes sizes =
        sizes_to_try(code.syndromes.parity_bit(), d_word.syndrome(), d_completing_flips == 1);
    // Some lightest error has independent columns, so it has at most n-k flips.
    const int largest = std::min(code.redundancy(), d_word.n()) - d_completing_flips;
    for (d_size = sizes == Sizes::even ? 2 : 1; d_size <= largest; d_size += size_step(sizes)) {
        const int flips = d_size + d_completing_flips;
        if (d_findings.any() && flips + d_findings.best().size < code.distance.bound) {
            continue;
        }
        const int reach = find_reach();
        if (reach < d_size) {
            break;
        }
        d_word.prefetcher().during<kernels::cycles::grow_tree>();
        prepare_levels(reach);
        const Outcome outcome = descend(0);
        if (outcome != Outcome::go_on) {
            return outcome == Outcome::proven;
        }
    }
    return true;
}

//! The highest rank that a pattern of the current size can have and still be light enough.
int MlTree::find_reach()
{
    d_word.rank_up_to(d_size + 1);
    float head = 0;
    for (int rank = 1; rank < d_size; ++rank) {
        head += d_word.ranked_magnitude(rank);
    }
    // A ceiling can admit hundreds of ranks. Those that the queries will not reach need no sorting.
    const int64_t last_reached = d_findings.any() || best_weight() == INFINITY
                                     ? INT32_MAX
                                     : int64_t{ d_size } + d_queries_left;
    int top = d_size;
    for (; top + d_completing_flips <= d_word.n() && top <= last_reached; ++top) {
        d_word.rank_up_to(top + d_completing_flips);
        float completion = d_word.ranked_magnitude(top + 1);
        completion += d_completing_flips == 2 ? d_word.ranked_magnitude(top + 2) : 0;
        if (!(head + (d_word.ranked_magnitude(top) + completion) < best_weight())) {
            break;
        }
    }
    d_operations += d_size + (2 + d_completing_flips) * (top - d_size + 1);
    return top - 1;
}

void MlTree::prepare_levels(int reach)
{
    const std::size_t room = batch + reach + 2 * kernels::tree_slack;
    if (room > d_room || d_levels.size() <= static_cast<std::size_t>(d_size)) {
        d_room = room > d_room ? 2 * room : d_room;
        d_levels.resize(std::max<std::size_t>(d_levels.size(), d_size + 1));
        for (Level& level : d_levels) {
            level.weights.resize(d_room);
            level.syndromes.resize(d_room);
            level.links.resize(d_room);
            level.bounds.resize(d_room);
            level.nodes = { level.weights.data(), level.syndromes.data(), level.links.data(), 1 };
        }
        d_magnitudes.resize(d_room);
        d_least_completions.resize(d_room);
        d_passed.resize(d_room);
    }
    d_levels[0].syndromes[0] = static_cast<int32_t>(d_word.syndrome());

    float* const magnitudes = d_magnitudes.data();
    for (int rank = 1; rank <= reach + d_completing_flips; ++rank) {
        magnitudes[rank] = d_word.ranked_magnitude(rank);
    }
    // After a pattern's top rank comes its completion, which weighs at least the next ranks.
    const float* rest = magnitudes;
    if (d_completing_flips == 2) {
        add_next(magnitudes, magnitudes, 1, reach + 1, d_least_completions.data());
        rest = d_least_completions.data();
    }
    for (int depth = d_size, last = reach; depth > 0; --depth, --last) {
        float* const bounds = d_levels[depth].bounds.data();
        add_next(magnitudes, rest, depth, last, bounds);
        std::fill_n(bounds + last + 1, kernels::tree_slack, INFINITY);
        rest = bounds;
    }
    d_operations += (d_size + d_completing_flips - 1) * (reach - d_size + 1);
}

MlTree::Outcome MlTree::descend(int depth)
{
    const kernels::Nodes& parents = d_levels[depth].nodes;
    Level& next = d_levels[depth + 1];
    const bool leaves = depth + 1 == d_size;
    const bool weighs = !leaves || d_completing_flips == 2;
    for (std::size_t parent = 0; parent < parents.count;) {
        const kernels::Branches branches{
            d_magnitudes.data(), d_word.columns_by_rank(), next.bounds.data(), best_weight()
        };
        const std::size_t first = parent;
        parent = d_kernels.grow(parents, first, branches, batch, !weighs, next.nodes);
        d_operations += 2 * (parent - first) + (weighs ? 3 : 2) * next.nodes.count;
        d_interrupter.spend(batch);
        d_word.prefetcher().during<kernels::cycles::grow_tree>();
        const Outcome outcome = leaves ? query_leaves() : descend(depth + 1);
        if (outcome != Outcome::go_on) {
            return outcome;
        }
    }
    return Outcome::go_on;
}

MlTree::Outcome MlTree::query_leaves()
{
    const kernels::Nodes& leaves = d_levels[d_size].nodes;
    for (;;) {
        const auto queries =
            static_cast<uint32_t>(std::min<std::size_t>(leaves.count, d_queries_left));
        const int32_t* const passed = d_passed.data();
        const int32_t* const end = passed + sift_leaves(queries);
        const int32_t* const lighter =
            std::find_if(passed, end, [&](int32_t leaf) { return improves(leaf); });
        if (lighter == end) {
            d_queries_left -= queries;
            return queries < leaves.count ? Outcome::out_of_queries : Outcome::go_on;
        }
        d_queries_left -= *lighter + 1;
        if (best_is_proven()) {
            return Outcome::proven;
        }
        keep_light_leaves(*lighter + 1);
    }
}

//! Lists in d_passed those of the first leaves that may improve on the best, and counts them.
std::size_t MlTree::sift_leaves(std::size_t count)
{
    const kernels::Nodes& leaves = d_levels[d_size].nodes;
    if (d_completing_flips == 2) {
        d_operations += 3 * count;
        return d_kernels.sift_by_weight(
            leaves, count, d_pairs->lookup(), d_word.soft(), best_weight(), d_passed.data());
    }
    const auto filter = d_word.code().syndromes.filter();
    return d_kernels.sift(leaves.syndromes, count, filter.bits, filter.mask, d_passed.data());
}

//! Drops the leaves before `first`, and those that a new best candidate has made too heavy.
void MlTree::keep_light_leaves(std::size_t first)
{
    kernels::Nodes& leaves = d_levels[d_size].nodes;
    const float* const bounds = d_levels[d_size].bounds.data();
    const float* const parent_weights = d_levels[d_size - 1].weights.data();
    const float limit = best_weight();
    std::size_t kept = 0;
    for (std::size_t leaf = first; leaf < leaves.count; ++leaf) {
        const int32_t link = leaves.links[leaf];
        leaves.syndromes[kept] = leaves.syndromes[leaf];
        leaves.weights[kept] = leaves.weights[leaf];
        leaves.links[kept] = link;
        kept += parent_weights[link >> 16] + bounds[link & UINT16_MAX] < limit ? 1 : 0;
    }
    d_operations += 2 * (leaves.count - first);
    leaves.count = kept;
}

bool MlTree::improves(std::size_t leaf)
{
    std::array<uint16_t, syndrome_bits> ranks;
    std::size_t node = leaf;
    for (int depth = d_size; depth > 0; --depth) {
        const int32_t link = d_levels[depth].links[node];
        ranks[depth - 1] = static_cast<uint16_t>(link);
        node = link >> 16;
    }
    const uint64_t syndrome =
        d_word.whole_syndrome(d_levels[d_size].syndromes[leaf], ranks.data(), d_size);
    return offer(ranks.data(), d_size, syndrome, d_completing_flips);
}

//! Completes a pattern with positions above it, and says whether that gives a new best.
bool MlTree::offer(const uint16_t* ranks, int size, uint64_t syndrome, int completing_flips)
{
    const int top = size > 0 ? ranks[size - 1] : 0;
    std::pair<int, int> completion{ -1, -1 };
    auto& [lower, last] = completion;
    if (completing_flips == 1) {
        last = d_word.completion(syndrome, top);
    } else if (const auto pair = d_pairs->pair(static_cast<uint32_t>(syndrome))) {
        completion = *pair;
        if (d_word.key_of(lower) > d_word.key_of(last)) {
            std::swap(lower, last);
        }
        last = d_word.is_above(lower, top) ? last : -1;
    }
    if (last < 0) {
        return false;
    }
    Correction& candidate = d_findings.draft();
    candidate.assign(d_word, ranks, size);
    if (lower >= 0) {
        candidate.add(d_word, lower);
    }
    candidate.add(d_word, last);
    d_operations += candidate.size;
    return d_findings.offer_draft();
}

} // namespace gr::ordept
