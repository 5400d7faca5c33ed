// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/correlation/codebook.h"
#include "core/support/aligned_vector.h"
#include "kernels/correlation.h"

namespace gr::ordept {

//! The tables and the scratch with which the kernel correlates in integers of one width.
template <typename Score>
class BlockTransform
{
public:
    BlockTransform(const Codebook& codebook, const kernels::BlockKernel<Score>& kernel);

    //! Write the word here before each call of correlate().
    Score* values() { return d_values.data(); }
    //! As kernels::BlockKernel::correlate.
    void correlate(int64_t margin, kernels::Shortlist& list);

private:
    void list_terms(const Codebook& codebook);

    const kernels::BlockKernel<Score>& d_kernel;
    kernels::BlockedCode<Score> d_code;
    std::vector<kernels::BlockTerm> d_terms;
    AlignedVector<Score> d_lane_signs;
    AlignedVector<Score> d_negations;
    //! The values past the word's end stay zero.
    AlignedVector<Score> d_values;
    AlignedVector<Score> d_scratch;
};

} // namespace gr::ordept
