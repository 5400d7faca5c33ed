// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/word/observer.h"
#include "kernels/odds.h"

namespace gr::ordept {

/*!
 * An observer that lists the candidates and sums the probability mass that the queries cover.
 *
 * The mass of a set of flips is its probability relative to no flips at all: the product of the
 * flipped bits' odds. A query tests its pattern together with each more reliable position, so it
 * covers the pattern's mass times the sum of those positions' odds (the tail).
 */
class Coverage
{
public:
    struct Candidate {
        float weight;
        double mass;
        //! Its positions are those from `first` in flips().
        std::size_t first;
        std::size_t size;
    };

    explicit Coverage(const Word& word);

    //! Finds the odds of the next word, early enough that its search need not wait for them.
    void prepare(const float* soft)
    {
        d_next_totals = d_kernels.compute(soft, d_word.n(), d_next_odds.data());
    }
    //! Starts on the prepared word. Call ranks_grew() before the first query.
    void start(uint64_t syndrome);

    void ranks_grew()
    {
        const float* const odds = d_odds.data();
        RankOdds* const by_rank = d_by_rank.data();
        const int ranked = d_word.ranked();
        double tail = by_rank[d_known_ranks].tail;
        for (int rank = d_known_ranks + 1; rank <= ranked; ++rank) {
            const double own = odds[d_word.position(rank)];
            tail -= own;
            by_rank[rank] = { own, tail };
        }
        d_known_ranks = ranked;
    }
    void queried(const PatternTable& table, std::size_t index)
    {
        const PatternTable::Link& link = table.links[index];
        const double mass =
            d_table_masses[link.parent] * (d_by_rank[link.second].odds * d_by_rank[link.top].odds);
        d_table_masses[index] = mass;
        d_covered[table.patterns[index].size % 2] += mass * d_by_rank[link.top].tail;
    }
    void queried(const Pattern& pattern)
    {
        d_covered[pattern.size % 2] +=
            mass_of(pattern.ranks.data(), pattern.size) * tail(pattern.top());
    }
    void found(const Correction& candidate)
    {
        list(candidate);
        if (d_columns_may_repeat && candidate.size > 0) {
            list_repeated_columns(candidate);
        }
    }
    //! As found(), for a search that meets each of several equal columns by itself.
    void list(const Correction& candidate)
    {
        double mass = 1;
        const std::size_t first = d_flips.size();
        for (const uint16_t position : candidate) {
            mass *= d_odds[position];
            d_flips.push_back(position);
        }
        // Field by field: copying a temporary would stall on the stores that have just made it.
        Candidate& listed = d_candidates.emplace_back();
        listed.weight = candidate.weight;
        listed.mass = mass;
        listed.first = first;
        listed.size = candidate.size;
        d_listed += mass;
    }
    void clear_list()
    {
        d_candidates.clear();
        d_flips.clear();
        d_listed = 0;
    }
    bool has_listed(const Correction& candidate) const;
    void count(uint64_t /*operations*/) {}

    template <typename Rank>
    double mass_of(const Rank* ranks, int size) const
    {
        double mass = 1;
        for (int i = 0; i < size; ++i) {
            mass *= d_by_rank[ranks[i]].odds;
        }
        return mass;
    }
    double tail(int rank) const { return d_by_rank[rank].tail; }

    const AlignedVector<float>& odds() const { return d_odds; }
    const std::vector<Candidate>& candidates() const { return d_candidates; }
    const uint16_t* flips(const Candidate& candidate) const
    {
        return d_flips.data() + candidate.first;
    }
    double listed_mass() const { return d_listed; }

    //! The mass of the codewords not found, as if the code were random.
    double unlisted_mass() const
    {
        const double uncovered =
            d_possible - d_covered[0] * d_counts[0] - d_covered[1] * d_counts[1];
        // Below this share of the whole, the difference is rounding error.
        return std::max(uncovered, 1e-6 * d_possible) * d_codeword_share;
    }

private:
    struct RankOdds {
        double odds;
        //! The sum of the odds of all higher ranks.
        double tail;
    };

    void list_repeated_columns(const Correction& candidate);

    const Word& d_word;
    const kernels::OddsKernels& d_kernels;
    double d_codeword_share;
    bool d_columns_may_repeat;
    AlignedVector<float> d_odds;
    AlignedVector<float> d_next_odds;
    kernels::OddsTotals d_totals{};
    kernels::OddsTotals d_next_totals{};
    std::vector<RankOdds> d_by_rank;
    int d_known_ranks = 0;
    std::vector<double> d_table_masses;

    //! The mass of all errors of a parity that the syndrome allows.
    double d_possible = 0;
    //! By the parity of the pattern's size: its covered mass, and 1 if that is part of d_possible.
    std::array<double, 2> d_covered{};
    std::array<double, 2> d_counts{};

    std::vector<Candidate> d_candidates;
    std::vector<uint16_t> d_flips;
    double d_listed = 0;
};

} // namespace gr::ordept
