// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/completion_table.h"
#include "core/support/interrupter.h"
#include "core/word/findings.h"
#include "kernels/tree.h"

namespace gr::ordept {

/*!
 * Improves on a first candidate until no lighter one can exist: through the partial patterns of
 * each size, cutting a branch once its lightest completion is too heavy.
 *
 * The walk is depth first in batches of nodes, which bounds memory and suits vector code.
 */
class MlTree
{
public:
    MlTree(Word& word, Interrupter& interrupter, Findings& findings, bool may_use_pairs);

    /*!
     * Returns the real operations. The empty pattern must have been queried: by a walk, or else,
     * with `follows_lanes`, by the lane search.
     */
    uint64_t run(uint32_t max_queries, bool follows_lanes);

private:
    enum class Outcome : uint8_t { go_on, proven, out_of_queries };

    struct Level {
        std::vector<float> weights;
        std::vector<int32_t> syndromes;
        std::vector<int32_t> links;
        //! By rank: the least that this rank and all that must follow it can weigh.
        std::vector<float> bounds;
        kernels::Nodes nodes;
    };

    float best_weight() const { return d_findings.best().weight; }
    bool best_is_proven();
    bool search_empty_pattern(bool follows_lanes);
    bool search_sizes();
    int find_reach();
    void prepare_levels(int reach);
    Outcome descend(int depth);
    Outcome query_leaves();
    void keep_light_leaves(std::size_t first);
    std::size_t sift_leaves(std::size_t count);
    bool improves(std::size_t leaf);
    bool offer(const uint16_t* ranks, int size, uint64_t syndrome, int completing_flips);

    Word& d_word;
    Interrupter& d_interrupter;
    Findings& d_findings;
    const kernels::TreeKernels& d_kernels;
    //! Null unless a pair of positions completes each pattern.
    const CompletionTable* d_pairs;
    int d_completing_flips = 1;

    uint32_t d_queries_left = 0;
    uint64_t d_operations = 0;
    int d_size = 0;
    //! Level i holds patterns of i ranks. They grow to what the hardest word so far needed.
    std::vector<Level> d_levels;
    std::size_t d_room = 0;
    std::vector<float> d_magnitudes;
    std::vector<float> d_least_completions;
    std::vector<int32_t> d_passed;
};

} // namespace gr::ordept
