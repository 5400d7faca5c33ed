// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/band_table.h"
#include "core/algorithms/elimination/free_patterns.h"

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
    BandSearch(const SearchParts& parts, OwnBasis& basis);

    //! Searches from the present basis. Of the limits, max_flips does not apply.
    void run(const FreePatterns::Limits& limits);
    //! Whether the last run left the basis another than the most reliable one.
    bool changed_basis() const { return d_changed_basis; }
    uint64_t operations() const { return d_operations; }

    //! A table of the `pairs` lightest pairs, and the lookups that are made in it.
    struct Effort {
        int pairs;
        int lookups;
    };

private:
    static constexpr int most_flips = 16;

    //! A partial pattern, whose flips are the first `size` of d_indices.
    struct Node {
        int size;
        //! The first index above its flips.
        int next;
        float weight;
        uint64_t syndrome;
    };

    void shake_basis(uint32_t& seed);
    void list_positions();
    float search_with(Effort effort);
    void visit_children(const Node& node);
    void look_up(const Node& node, int first, int end);
    void complete(int size, uint64_t syndrome);
    void weigh(int size);
    void offer(const uint16_t* free_indices, int count);
    bool spends(int64_t work);
    void follow_best();

    Word& d_word;
    Findings& d_findings;
    Interrupter& d_interrupter;
    OwnBasis& d_basis;
    const kernels::SelectionKernels& d_selection = kernels::selection_kernels();
    const int d_band_bits;

    FreePatterns::Limits d_limits{};
    //! A pattern is tried if it may give a candidate whose own flips weigh less than this. It is
    //! minus infinity once the search has ended.
    float d_reach = 0;
    //! Work is counted in lookups, each of which is a small part of a query.
    int64_t d_work = 0;
    int64_t d_most_work = 0;
    int64_t d_end_of_effort = 0;
    uint64_t d_operations = 0;
    bool d_changed_basis = false;
    AlignedVector<float> d_shaken;

    //! The free positions and the band by rising weight. The low bits of a key are the index of a
    //! free position, or past those, of a row of the band.
    AlignedVector<Key> d_unsorted_keys;
    AlignedVector<Key> d_keys;
    std::vector<float> d_weights;
    std::vector<uint64_t> d_limbs;
    RankedColumns d_columns{};
    BandTable d_table;

    //! A pattern's least weight counts its last flip this many times, for the completion's sake.
    float d_last_flip_times = 0;
    //! The round takes the patterns whose least weight is above d_done, up to d_round_end.
    float d_done = 0;
    float d_round_end = 0;
    float d_next_weight = 0;
    std::array<uint16_t, most_flips + 2> d_indices{};
    std::vector<uint16_t> d_passed;
};

} // namespace gr::ordept
