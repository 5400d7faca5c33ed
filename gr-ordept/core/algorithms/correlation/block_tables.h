// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/correlation/codebook.h"
#include "core/support/aligned_vector.h"
#include "kernels/correlation.h"

namespace gr::ordept {

//! The tables and the scratch with which a kernel correlates in integers of one width.
template <typename Score>
class BlockTables
{
public:
    BlockTables(const Codebook& codebook, int lane_bits);
    BlockTables(const BlockTables&) = delete;
    BlockTables& operator=(const BlockTables&) = delete;

    const kernels::BlockedCode<Score>& code() const { return d_code; }
    //! This has room for the word, and the scratch for two blocks.
    Score* values() { return d_values.data(); }
    Score* scratch() { return d_scratch.data(); }

private:
    void list_terms(const Codebook& codebook, int lane_bits);

    kernels::BlockedCode<Score> d_code;
    std::vector<kernels::BlockTerm> d_terms;
    AlignedVector<Score> d_lane_signs;
    AlignedVector<Score> d_negations;
    //! The values past the word's end stay zero.
    AlignedVector<Score> d_values;
    AlignedVector<Score> d_scratch;
};

} // namespace gr::ordept
