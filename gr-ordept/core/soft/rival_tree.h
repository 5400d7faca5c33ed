// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/completion_table.h"
#include "core/soft/rivals.h"

namespace gr::ordept {

/*!
 * Finds the close rivals of a decided word, and estimates the mass of the others.
 *
 * A rival differs from the decided word by a nonzero codeword. With the bits in the order of their
 * cost, that codeword is a partial pattern and a completion of one or two later positions, as in
 * ORDEPT. The walk cuts each branch whose cheapest codeword would cost more than the margin. A cut
 * branch counts with the mass of its sets of each size, times the share of those that are
 * codewords.
 *
 * A long walk narrows the margin as it gathers mass. So a rival that is not found either lies past
 * rival_margin, or has less mass than the walk reports.
 */
class RivalTree
{
public:
    RivalTree(const CodeTables& code, uint32_t max_nodes);

    //! How many positions complete a pattern in a word of this length.
    int completing_flips(std::size_t n) const;
    //! Returns nothing if the margin holds too many patterns. `cheap_cost` is that of the Survey.
    std::optional<kernels::Competition> weigh(const kernels::DecidedWord& word, float cheap_cost);
    //! Adds the rivals that the last weigh() found.
    void list(Rivals& rivals) const;
    uint32_t nodes() const { return d_node_count; }

private:
    static constexpr uint16_t not_cheap = UINT16_MAX;

    //! A partial pattern: that of its parent, and one more of the cheap positions.
    struct Node {
        uint64_t syndrome;
        double cost;
        uint16_t parent;
        //! The place after its last position.
        uint16_t next;
    };
    struct Found {
        uint16_t node;
        //! The two are equal for a single position.
        std::array<uint16_t, 2> completion;
    };

    void order_cheap_positions(const kernels::DecidedWord& word, float limit);
    double needed_limit() const;
    //! A codeword in a branch below a pattern of this size has at least so many more positions.
    int least_more(int size) const;
    //! The least that `count` or more positions from a place on can cost together.
    double least_cost(int place, int count) const
    {
        return d_costs_before[std::max(place + count, d_corrected)] - d_costs_before[place];
    }
    void visit_children(uint32_t parent, int size, float mass);
    void narrow_margin();
    void answer_queries();
    void complete_by_pairs();
    void complete_by_positions();

    const CodeTables& d_code;
    const kernels::RivalKernels& d_kernels = kernels::rival_kernels();
    const kernels::SelectionKernels& d_selection = kernels::selection_kernels();
    const kernels::DensityTable d_densities;
    const CompletionTable* d_pairs;
    const uint32_t d_max_nodes;
    const int d_distance;
    const int d_parity_mask;

    //! A shortened word lacks this many of the code's first positions.
    int d_shortened_by = 0;
    int d_completing_flips = 1;
    //! These go by position. A position's place is its index among the cheap ones.
    AlignedVector<float> d_costs;
    std::vector<uint16_t> d_place_of;

    //! The positions that cost less than d_limit are cheap, and the corrected ones come first.
    float d_limit = 0;
    kernels::CostSplit d_split{};
    int d_cheap = 0;
    int d_corrected = 0;
    //! These go by place.
    std::vector<Key> d_positions;
    std::vector<uint64_t> d_columns;
    std::vector<float> d_cheap_costs;
    std::vector<double> d_costs_before;
    std::vector<float> d_odds;
    AlignedVector<kernels::CutMasses> d_cuts;

    double d_margin = 0;
    bool d_gave_up = false;
    std::vector<Node> d_nodes;
    uint32_t d_node_count = 0;
    //! The nodes whose completions are still to be looked up. Together, the cache misses overlap.
    std::array<uint16_t, 128> d_queries{};
    std::size_t d_query_count = 0;
    float d_listed = 0;
    float d_unlisted = 0;
    float d_tilted = 0;
    std::size_t d_found_count = 0;
    std::vector<Found> d_found;
    std::vector<float> d_found_costs;
    std::vector<float> d_found_masses;
};

} // namespace gr::ordept
