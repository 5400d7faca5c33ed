// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/search_state.h"

#include <cfloat>

namespace gr::ordept {

/*!
 * Improves on a first candidate until no lighter one can exist: depth first through the partial
 * patterns of each size, cutting a branch once its lightest completion is too heavy.
 */
template <typename Observer>
class MlSearch
{
public:
    MlSearch(Word& word, Interrupter& interrupter, Observer& observer, Findings& findings)
        : d_word(word), d_interrupter(interrupter), d_observer(observer), d_findings(findings)
    {
    }

    //! The empty pattern must have been queried, if `sizes` has it.
    void run(Sizes sizes, uint32_t max_queries)
    {
        d_queries_left = max_queries - d_findings.queries;
        d_findings.proven = best_is_proven() || search_sizes(sizes);
        d_findings.queries = max_queries - d_queries_left;
    }

private:
    enum class Outcome : uint8_t { go_on, proven, out_of_queries };

    float best_weight() const { return d_findings.best().weight; }

    // Any other codeword flips at least d - w positions outside the w of the best.
    bool best_is_proven()
    {
        if (!d_findings.any()) {
            return false;
        }
        const Correction& best = d_findings.best();
        const int distance = std::min(d_word.code().distance.bound, d_word.n());
        d_word.rank_up_to(distance);
        int needed = distance - best.size;
        d_observer.count(std::max(needed, 1));
        float outside = 0;
        for (int rank = 1; rank <= distance; ++rank) {
            const int position = d_word.position(rank);
            bool counts = needed > 0;
            for (const int flipped : best) {
                counts &= flipped != position;
            }
            outside +=
                static_cast<float>(counts) * std::min(d_word.ranked_magnitude(rank), FLT_MAX);
            needed -= counts;
        }
        return best.weight <= outside;
    }

    //! The weight of `count` ranks in a row, or infinity if the word has too few.
    float weight_from(int rank, int count)
    {
        if (rank + count - 1 > d_word.n()) {
            return INFINITY;
        }
        d_word.rank_up_to(rank + count - 1);
        d_observer.count(count + 1);
        float weight = 0;
        for (int i = 0; i < count; ++i) {
            weight += d_word.ranked_magnitude(rank + i);
        }
        return weight;
    }

    bool search_sizes(Sizes sizes)
    {
        // Some lightest error has independent columns, so it has at most n-k flips.
        for (d_size = sizes == Sizes::even ? 2 : 1; d_size < d_word.code().redundancy();
             d_size += size_step(sizes)) {
            if (d_findings.any() &&
                d_size + 1 + d_findings.best().size < d_word.code().distance.bound) {
                continue;
            }
            if (!(weight_from(1, d_size + 1) < best_weight())) {
                break;
            }
            const Outcome outcome = descend(0, 1, 0, d_word.syndrome());
            if (outcome != Outcome::go_on) {
                return outcome == Outcome::proven;
            }
        }
        return true;
    }

    Outcome descend(int depth, int rank, float weight, uint64_t syndrome)
    {
        if (depth + 1 == d_size) {
            return query_top_ranks(rank, weight, syndrome);
        }
        for (; weight + weight_from(rank, d_size + 1 - depth) < best_weight(); ++rank) {
            d_ranks[depth] = static_cast<uint16_t>(rank);
            const Outcome outcome = descend(depth + 1,
                                            rank + 1,
                                            weight + d_word.ranked_magnitude(rank),
                                            syndrome ^ d_word.columns_by_rank()[rank]);
            if (outcome != Outcome::go_on) {
                return outcome;
            }
            d_interrupter.spend(16);
        }
        return Outcome::go_on;
    }

    [[gnu::always_inline]] Outcome query_top_ranks(int rank, float weight, uint64_t syndrome)
    {
        const auto may_be_column = d_word.code().syndromes.filter();
        const uint64_t* const columns = d_word.columns_by_rank();
        for (; rank < d_word.n(); ++rank) {
            d_word.rank_up_to(rank + 1);
            d_observer.count(3);
            if (!(weight + (d_word.ranked_magnitude(rank) + d_word.ranked_magnitude(rank + 1)) <
                  best_weight())) {
                break;
            }
            if (d_queries_left == 0) {
                return Outcome::out_of_queries;
            }
            --d_queries_left;
            if (may_be_column(syndrome ^ columns[rank]) &&
                improves(rank, syndrome ^ columns[rank]) && best_is_proven()) {
                return Outcome::proven;
            }
        }
        return Outcome::go_on;
    }

    bool improves(int top_rank, uint64_t syndrome)
    {
        const int last_position = d_word.completion(syndrome, top_rank);
        if (last_position < 0) {
            return false;
        }
        d_ranks[d_size - 1] = static_cast<uint16_t>(top_rank);
        Correction& candidate = d_findings.draft();
        candidate.assign(d_word, d_ranks.data(), d_size);
        candidate.add(d_word, last_position);
        if (candidate.weight < best_weight()) {
            d_observer.found(candidate);
        } else {
            d_observer.count(candidate.size);
        }
        return d_findings.offer_draft();
    }

    Word& d_word;
    Interrupter& d_interrupter;
    Observer& d_observer;
    Findings& d_findings;
    uint32_t d_queries_left = 0;
    int d_size = 0;
    std::array<uint16_t, max_redundancy> d_ranks;
};

} // namespace gr::ordept
