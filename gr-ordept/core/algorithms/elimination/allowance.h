// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/light_codewords.h"
#include "core/algorithms/elimination/own_basis.h"

namespace gr::ordept {

kernels::AllowanceRule allowance_rule_for(const CodeTables& code);

//! The weight below which a search tries patterns. While nothing is below the findings' ceiling,
//! the sent word may be far lighter than that, and so the allowance is at most half of it.
inline float reach_of_search(const Findings& findings, float allowance)
{
    const float best = findings.best().weight;
    return best - (findings.any() ? allowance : std::min(allowance, best / 2));
}

/*!
 * The weight that a search expects a rival of the best candidate to have among the pivots. It
 * skips the patterns that are lighter than the best by less than this.
 *
 * A wrong codeword flips the pivots at random, and so is nearly always heavy there. The allowance
 * is a weight within which a random word has a codeword only by a tiny chance. That is the bound of
 * ChanceBound, and so needs only the ratios of the magnitudes. Here it is approximated by sums of
 * whole numbers, which are quicker and the same on every instruction set.
 */
class Allowance
{
public:
    Allowance(const CodeTables& code, const OwnBasis& basis);

    //! Takes the bound for the present word at a scale that suits most words.
    void start();
    //! Seeks a better scale. That takes several times as long, and pays on a word that is not easy.
    void refine();

    //! Hard decisions get none, with or without erasures. They say nothing of where the errors are,
    //! so the many patterns of one more flip are together nearly as likely as those before them.
    float value() const { return d_is_hard ? 0 : d_value; }
    //! Such a word gets this instead: a candidate below it ends the search.
    float threshold() const { return d_is_hard ? d_value : 0; }
    //! The logarithm of the chance that a random word would have a codeword within `weight`, whose
    //! pattern weighs `tried` or more. On hard decisions that condition counts for less.
    float log_chance(float weight, float tried) const
    {
        return (weight - (d_is_hard ? tried / 2 : tried)) * d_scale + d_log_mass - d_log_syndromes;
    }

private:
    bool is_hard(float heaviest_pivot) const;
    float log_mass_at(float scale) const;

    const OwnBasis& d_basis;
    const kernels::EliminationKernels& d_kernels;
    const kernels::AllowanceRule d_rule;
    const float d_log_syndromes;
    //! As the rule's log_patterns, for a code without light codewords.
    const float d_log_patterns_if_random;

    float d_scale = 1;
    //! The sum of ln(1 + exp(-scale * magnitude)). It is infinite if no scale suits the word.
    float d_log_mass = 0;
    float d_value = 0;
    bool d_is_hard = false;
};

} // namespace gr::ordept
