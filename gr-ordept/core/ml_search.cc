// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/ml_search.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! A larger batch has fewer mispredicted branches, but more of it is wasted when a lighter
//! candidate turns up.
constexpr std::size_t batch = 128;

} // namespace

MlSearch::MlSearch(Word& word, Interrupter& interrupter, Findings& findings, Listener listener)
    : d_word(word), d_interrupter(interrupter), d_findings(findings),
      d_listener(std::move(listener)), d_kernels(kernels::tree_kernels())
{
}

uint64_t MlSearch::run(Sizes sizes, uint32_t max_queries)
{
    d_operations = 0;
    d_queries_left = max_queries - d_findings.queries;
    d_findings.proven = best_is_proven() || search_sizes(sizes);
    d_findings.queries = max_queries - d_queries_left;
    return d_operations;
}

bool MlSearch::best_is_proven()
{
    if (!d_findings.any()) {
        return false;
    }
    const Correction& best = d_findings.best();
    d_operations += std::max(d_word.code().distance.bound - best.size, 1);
    return is_lightest(d_word, best);
}

bool MlSearch::search_sizes(Sizes sizes)
{
    const CodeTables& code = d_word.code();
    // Some lightest error has independent columns, so it has at most n-k flips.
    const int most_flips = std::min(code.redundancy(), d_word.n());
    for (d_size = sizes == Sizes::even ? 2 : 1; d_size < most_flips; d_size += size_step(sizes)) {
        if (d_findings.any() && d_size + 1 + d_findings.best().size < code.distance.bound) {
            continue;
        }
        const int reach = find_reach();
        if (reach < d_size) {
            break;
        }
        d_word.prefetcher().pass<96>();
        prepare_levels(reach);
        const Outcome outcome = descend(0);
        if (outcome != Outcome::go_on) {
            return outcome == Outcome::proven;
        }
    }
    return true;
}

//! The highest rank that a pattern of the current size can have and still be light enough.
int MlSearch::find_reach()
{
    d_word.rank_up_to(d_size + 1);
    float head = 0;
    for (int rank = 1; rank < d_size; ++rank) {
        head += d_word.ranked_magnitude(rank);
    }
    int top = d_size;
    for (; top < d_word.n(); ++top) {
        d_word.rank_up_to(top + 1);
        if (!(head + (d_word.ranked_magnitude(top) + d_word.ranked_magnitude(top + 1)) <
              best_weight())) {
            break;
        }
    }
    d_operations += d_size + 3 * (top - d_size + 1);
    return top - 1;
}

void MlSearch::prepare_levels(int reach)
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
        d_passed.resize(d_room);
    }
    d_levels[0].syndromes[0] = static_cast<int32_t>(d_word.syndrome());

    float* const magnitudes = d_magnitudes.data();
    for (int rank = 1; rank <= reach + 1; ++rank) {
        magnitudes[rank] = d_word.ranked_magnitude(rank);
    }
    // After a pattern's top rank comes its completion, which weighs at least the next rank.
    const float* rest = magnitudes;
    for (int depth = d_size, last = reach; depth > 0; --depth, --last) {
        float* const bounds = d_levels[depth].bounds.data();
        // Blocks of a fixed length compile to plain vector code.
        for (int start = depth; start <= last; start += 8) {
            std::array<float, 8> sums;
            std::transform(magnitudes + start,
                           magnitudes + start + 8,
                           rest + start + 1,
                           sums.begin(),
                           std::plus<>());
            std::copy(sums.begin(), sums.end(), bounds + start);
        }
        std::fill_n(bounds + last + 1, kernels::tree_slack, INFINITY);
        rest = bounds;
    }
    d_operations += d_size * (reach - d_size + 1);
}

MlSearch::Outcome MlSearch::descend(int depth)
{
    const kernels::Nodes& parents = d_levels[depth].nodes;
    Level& next = d_levels[depth + 1];
    const bool leaves = depth + 1 == d_size;
    for (std::size_t parent = 0; parent < parents.count;) {
        const kernels::Branches branches{
            d_magnitudes.data(), d_word.columns_by_rank(), next.bounds.data(), best_weight()
        };
        const std::size_t first = parent;
        parent = d_kernels.grow(parents, first, branches, batch, leaves, next.nodes);
        d_operations += 2 * (parent - first) + (leaves ? 2 : 3) * next.nodes.count;
        d_interrupter.spend(batch);
        d_word.prefetcher().pass<96>();
        const Outcome outcome = leaves ? query_leaves() : descend(depth + 1);
        if (outcome != Outcome::go_on) {
            return outcome;
        }
    }
    return Outcome::go_on;
}

MlSearch::Outcome MlSearch::query_leaves()
{
    const kernels::Nodes& leaves = d_levels[d_size].nodes;
    const auto filter = d_word.code().syndromes.filter();
    for (;;) {
        const auto queries =
            static_cast<uint32_t>(std::min<std::size_t>(leaves.count, d_queries_left));
        const int32_t* const passed = d_passed.data();
        const int32_t* const end =
            passed +
            d_kernels.sift(leaves.syndromes, queries, filter.bits, filter.mask, d_passed.data());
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

//! Drops the leaves before `first`, and those that a new best candidate has made too heavy.
void MlSearch::keep_light_leaves(std::size_t first)
{
    kernels::Nodes& leaves = d_levels[d_size].nodes;
    const float* const bounds = d_levels[d_size].bounds.data();
    const float* const parent_weights = d_levels[d_size - 1].weights.data();
    const float limit = best_weight();
    std::size_t kept = 0;
    for (std::size_t leaf = first; leaf < leaves.count; ++leaf) {
        const int32_t link = leaves.links[leaf];
        leaves.syndromes[kept] = leaves.syndromes[leaf];
        leaves.links[kept] = link;
        kept += parent_weights[link >> 16] + bounds[link & UINT16_MAX] < limit ? 1 : 0;
    }
    d_operations += 2 * (leaves.count - first);
    leaves.count = kept;
}

bool MlSearch::improves(std::size_t leaf)
{
    std::array<uint16_t, max_redundancy> ranks;
    std::size_t node = leaf;
    for (int depth = d_size; depth > 0; --depth) {
        const int32_t link = d_levels[depth].links[node];
        ranks[depth - 1] = static_cast<uint16_t>(link);
        node = link >> 16;
    }
    const uint64_t syndrome =
        d_word.whole_syndrome(d_levels[d_size].syndromes[leaf], ranks.data(), d_size);
    const int last_position = d_word.completion(syndrome, ranks[d_size - 1]);
    if (last_position < 0) {
        return false;
    }
    Correction& candidate = d_findings.draft();
    candidate.assign(d_word, ranks.data(), d_size);
    candidate.add(d_word, last_position);
    d_operations += candidate.size;
    if (d_listener && candidate.weight < best_weight()) {
        d_listener(candidate);
    }
    return d_findings.offer_draft();
}

} // namespace gr::ordept
