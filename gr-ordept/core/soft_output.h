// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/coverage.h"
#include "core/pattern_walk.h"

namespace gr::ordept {

//! Turns a finished search into a confidence and bitwise LLRs.
class SoftOutput
{
public:
    SoftOutput(Word& word, const Coverage& coverage);

    //! Weighs the list against the codewords not found, as if the code were random.
    void weigh_roughly(const Correction& best);
    /*!
     * The same, knowing how few codewords lie near `best`. Without that, a word whose search
     * ends early looks far more doubtful than it is. Repeats the queries of `plan`.
     */
    void weigh(const Correction& best, PatternWalk& walk, const WalkPlan& plan);

    //! These follow one of the above, with the same `best`.
    float confidence() const { return 1 / (d_competition.listed + d_competition.unlisted); }
    const float* extrinsic(const Correction& best);

private:
    class DistanceTally;

    void set_masses(const Correction& best, double unlisted);
    float tilt_for(float wanted_flips) const;

    Word& d_word;
    const Coverage& d_coverage;
    const kernels::OddsKernels& d_kernels;
    double d_best_mass = 1;
    kernels::Competition d_competition{};
    //! How many bits an unlisted codeword differs from the best in, on average; 0 if unknown.
    float d_mean_distance = 0;
    //! Each bit's odds of differing from the best.
    AlignedVector<float> d_odds;
    AlignedVector<float> d_dissent;
    AlignedVector<float> d_extrinsic;
};

} // namespace gr::ordept
