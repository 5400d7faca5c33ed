// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/allowance.h"
#include "core/algorithms/elimination/band_table.h"
#include "core/algorithms/elimination/basis_shaker.h"
#include "core/algorithms/search.h"

namespace gr::ordept {

/*!
 * ORDEPT on the most reliable basis of a large code, where weighing each candidate would be too
 * slow.
 *
 * A wrong candidate flips about half of the pivots, and the right one hardly any of the most
 * reliable, the band. So this guesses the errors in the band as it does those of the free
 * positions, and completes a pattern only with what clears its syndrome there, from a BandTable.
 * Pairs then meet pairs, as in Dumer's algorithm (1991), but lightest first.
 *
 * That finds about four errors outside the pivots. A word with more is searched again in other
 * bases, chosen on magnitudes that are shaken a little, where some of its errors are pivots.
 */
class BandSearch
{
public:
    BandSearch(const SearchParts& parts, OwnBasis& basis, Allowance& allowance);

    //! Searches from the present basis. `max_queries` includes those that the findings count
    //! already, and a candidate below `threshold` ends the search.
    //! Returns false if the word fails.
    bool run(uint32_t max_queries, float threshold);
    //! Whether the last run left the basis another than the most reliable one.
    bool changed_basis() const { return d_changed_basis; }
    uint64_t operations() const { return d_operations; }

private:
    struct Effort;

    //! A partial pattern.
    struct Node {
        BandTable::Pattern flips;
        uint64_t syndrome;
        float weight;
        int size;
        //! The first index above its flips.
        int next;
        //! One more flip belongs to an earlier round below the first of these indices, and to this
        //! round below the second.
        int done_end;
        int round_end;
    };

    void search_first_basis(float& tried);
    void list_positions(int free_count);
    float search_with(const Effort& effort);
    void walk(Node root, int64_t lookups);
    void visit(const Node& node);
    void set_ends(Node& node, bool holds_lighter_sibling) const;
    void finish_lookups();
    void weigh(const BandTable::Match& match);
    void offer(const uint16_t* free_indices, int count);
    bool spends(int64_t work);
    void follow_best();

    Word& d_word;
    Findings& d_findings;
    Interrupter& d_interrupter;
    OwnBasis& d_basis;
    Allowance& d_allowance;
    BasisShaker d_shaker{ d_basis };
    const kernels::BlockEliminationKernels& d_kernels = kernels::block_elimination_kernels();

    float d_threshold = 0;
    float d_word_allowance = 0;
    //! A pattern is tried if it may give a candidate whose own flips weigh less than this. It is
    //! minus infinity once the search has ended.
    float d_reach = 0;
    //! Work is counted in lookups, each of which is a small part of a query.
    int64_t d_work = 0;
    int64_t d_most_work = 0;
    int64_t d_end_of_effort = 0;
    uint64_t d_operations = 0;
    bool d_changed_basis = false;

    //! The first d_listed free positions and the band are listed by rising weight. The low bits of
    //! a key are the index of a free position, or past those, of a row of the band.
    int d_listed = 0;
    int d_band_bits = 0;
    AlignedVector<Key> d_unsorted_keys;
    AlignedVector<Key> d_keys;
    std::vector<float> d_weights;
    std::vector<uint64_t> d_limbs;
    RankedColumns d_columns{};
    BandTable d_table;
    std::vector<BandTable::Match> d_matches;

    //! A pattern's least weight counts its last flip this many times, for the completion's sake.
    float d_last_flip_times = 0;
    //! The round takes the patterns whose least weight is above d_done, up to d_round_end.
    float d_done = 0;
    float d_round_end = 0;
    float d_next_weight = 0;
    //! The lightest pattern that has too many flips for the table.
    float d_left_out_weight = 0;
};

} // namespace gr::ordept
