// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/search_state.h"
#include "kernels/tree.h"

namespace gr::ordept {

/*!
 * Improves on a first candidate until no lighter one can exist: through the partial patterns of
 * each size, cutting a branch once its lightest completion is too heavy.
 *
 * The walk is depth first in batches of nodes, which bounds memory and suits vector code.
 */
class MlSearch
{
public:
    //! Told of each candidate that is the lightest so far.
    using Listener = std::function<void(const Correction&)>;

    MlSearch(Word& word, Interrupter& interrupter, Findings& findings, Listener listener);

    //! The empty pattern must have been queried, if `sizes` has it. Returns the real operations.
    uint64_t run(Sizes sizes, uint32_t max_queries);

private:
    enum class Outcome : uint8_t { go_on, proven, out_of_queries };

    struct Level {
        std::vector<float> weights;
        std::vector<int32_t> syndromes;
        std::vector<int32_t> links;
        //! By rank: the lightest way to finish a pattern from it.
        std::vector<float> bounds;
        kernels::Nodes nodes;
    };

    float best_weight() const { return d_findings.best().weight; }
    bool best_is_proven();
    bool search_sizes(Sizes sizes);
    int find_reach();
    void prepare_levels(int reach);
    Outcome descend(int depth);
    Outcome query_leaves();
    void keep_light_leaves(std::size_t first);
    bool improves(std::size_t leaf);

    Word& d_word;
    Interrupter& d_interrupter;
    Findings& d_findings;
    Listener d_listener;
    const kernels::TreeKernels& d_kernels;

    uint32_t d_queries_left = 0;
    uint64_t d_operations = 0;
    int d_size = 0;
    //! Level i holds patterns of i ranks. They grow to what the hardest word so far needed.
    std::vector<Level> d_levels;
    std::size_t d_room = 0;
    std::vector<float> d_magnitudes;
    std::vector<int32_t> d_passed;
};

} // namespace gr::ordept
