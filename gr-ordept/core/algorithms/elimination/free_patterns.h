// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/pair_table.h"
#include "core/algorithms/elimination/rival_list.h"
#include "core/algorithms/search.h"

namespace gr::ordept {

/*!
 * ORDEPT on the free positions of a word's most reliable basis.
 *
 * A query takes a partial pattern of free flips, completes it with each more reliable free
 * position, and offers the candidates that are light enough. A pattern's least weight is that of
 * its lightest completion, without the pivots. Patterns come by rising least weight, in rounds:
 * each is a depth-first walk up to a higher limit, and about triples the number of queries.
 *
 * A word that takes many queries starts over with a PairTable, and is completed two flips at a
 * time.
 */
class FreePatterns
{
public:
    struct Limits {
        //! A candidate flips at most this many free positions.
        int max_flips;
        //! The limit includes the queries that the findings already count.
        uint32_t max_queries;
        //! A pattern is skipped unless it is lighter than the best by this much.
        float allowance;
        //! A candidate below this weight ends the search.
        float threshold;
        //! Whether the search may go on for long enough to pay for a table of pairs.
        bool takes_pairs = true;
    };

    //! `rivals` may be null. With them, patterns are queried up to their margin past the best.
    FreePatterns(const SearchParts& parts, OwnBasis& basis, RivalList* rivals);

    //! Offers the candidate that has no free flips.
    void start(const Limits& limits);
    //! Call this when some other search has found a lighter candidate.
    void follow_best();
    //! Takes a new allowance and threshold, which must be no lower than those before.
    void tighten(const Limits& limits)
    {
        d_limits.allowance = limits.allowance;
        d_limits.threshold = limits.threshold;
        follow_best();
    }

    //! Whether another round would make a query.
    bool can_go_on() const { return d_next_weight < d_reach; }
    //! The first round is the empty pattern alone.
    void run_round();

    //! No pattern that is still to be queried weighs less than this.
    float next_weight() const { return d_next_weight; }
    //! The search ends when next_weight() gets here. It is minus infinity if it has ended early.
    float reach() const { return d_reach; }
    //! Whether no codeword can be lighter than the best.
    bool has_proof() const
    {
        return !d_left_patterns_out && d_next_weight >= d_findings.best().weight;
    }
    uint64_t operations() const { return d_operations; }
    uint64_t false_alarms() const { return d_false_alarms; }

private:
    static constexpr int most_flips = 32;
    enum class Mode : uint8_t { singles, listed_singles, pairs };
    //! A partial pattern, whose flips are the first `size` of d_indices.
    struct Node {
        int size;
        //! The first index above its flips.
        int next;
        float weight;
        //! The pattern's probability, which only Mode::listed_singles keeps.
        double mass;
    };
    struct Pairs {
        explicit Pairs(const OwnBasis& basis) : table(basis), weigher(basis, table.most_blocks()) {}

        PairTable table;
        Weigher weigher;
    };

    void run_first_round();
    void start_weighing();
    void start_over_with_pairs();
    float heaviest_candidate() const;

    template <Mode mode>
    float least_weight(float weight, int next) const;
    bool is_in_round(float least_weight);
    template <Mode mode, bool one_limb>
    void visit(const Node& node);
    template <Mode mode, bool one_limb>
    void visit_children(const Node& node);

    bool spends_query();
    void query_singles(const Node& node);
    void query_pairs(const Node& node, const PairTable::BandFlips& band);
    void offer_singles(const Node& node, int block, uint64_t light);
    void offer_pairs(const Node& node, int block, uint64_t light);
    void offer(int size);
    void end_early();

    const Word& d_word;
    Findings& d_findings;
    Interrupter& d_interrupter;
    OwnBasis& d_basis;
    RivalList* d_rivals;
    const uint64_t d_additions_a_block;
    Weigher d_singles;
    //! The table of pairs is made when a word first needs it.
    std::unique_ptr<Pairs> d_pairs;
    bool d_uses_pairs = false;

    Limits d_limits{};
    //! A candidate is offered if it weighs less than d_bar, and a pattern is queried if its least
    //! weight is below d_reach.
    float d_bar = 0;
    float d_reach = 0;
    //! The round takes the patterns whose least weight is above d_done, up to d_round_end.
    float d_done = 0;
    float d_round_end = 0;
    float d_round_step = 0;
    float d_next_weight = 0;
    //! The queries so far, which pace the rounds. Starting over with pairs lowers the count.
    uint32_t d_queries = 0;
    //! Candidates that proved too heavy. Where the steps cannot tell weights apart, as among
    //! denormal numbers, they take all the time, so the query limit bounds them too.
    uint64_t d_false_alarms = 0;
    bool d_has_ended = false;
    bool d_left_patterns_out = false;
    uint64_t d_operations = 0;

    //! The magnitudes of the free positions by their index, with infinities after the last.
    std::vector<float> d_magnitudes;
    //! The last block of the free positions, and the entries that they fill in it.
    int d_last_block = 0;
    uint64_t d_last_entries = 0;
    kernels::Columns<const uint64_t> d_columns{};
    //! The pattern being walked, and the syndrome after each number of its flips.
    std::array<uint16_t, most_flips> d_indices{};
    std::array<OwnBasis::Column, most_flips> d_syndromes{};
};

} // namespace gr::ordept
