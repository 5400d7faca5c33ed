// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/own_basis.h"

namespace gr::ordept {

//! How a code's light codewords compare with a random code's. Decoders of one code share it.
struct LightCodewords {
    explicit LightCodewords(const CodeTables& code);

    //! The logarithm of how many times as common they are; 0 if they are no more so.
    float log_excess;
};

kernels::AllowanceRule allowance_rule_for(const CodeTables& code);

/*!
 * The weight that a search expects a rival of the best candidate to have among the pivots. It
 * skips the patterns that are lighter than the best by less than this.
 *
 * A wrong codeword flips the pivots at random, and so is nearly always heavy there. The allowance
 * is a weight that random flips stay below with a tiny probability, by Chernoff's bound. So a
 * candidate that is light enough to end the search is hardly ever a wrong one. This needs only the
 * ratios of the magnitudes, and holds at any scale.
 */
class Allowance
{
public:
    Allowance(const CodeTables& code, const OwnBasis& basis);

    float for_this_word() const;
    //! Whether the values are clipped or coarse, so that they say little of where the errors are.
    bool is_flat() const;
    //! The logarithm of the probability with which a wrong candidate may pass for the right one.
    double log_rival_chance() const;
    //! The allowance while there is only a ceiling to beat, and no candidate. It is the expected
    //! weight of the errors among the pivots, given true LLRs.
    float below_a_ceiling() const;

private:
    const OwnBasis& d_basis;
    const kernels::EliminationKernels& d_kernels;
    kernels::AllowanceRule d_rule;
};

} // namespace gr::ordept
