// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/soft/coverage.h"
#include "core/word/pattern_walk.h"

namespace gr::ordept {

//! What a search knows of a word once it has weighed every codeword.
struct ExactProbabilities {
    float confidence = 0;
    //! This is empty without the option soft_output.
    std::vector<float> extrinsic;
};

//! An estimate of the codewords that a search did not find.
struct Unlisted {
    double mass;
    //! How many bits they differ from the best candidate in, on average; 0 if unknown.
    float mean_distance;
    //! Unless this is null, nothing needs estimating. It holds until the next word is searched.
    const ExactProbabilities* exact = nullptr;
};

/*!
 * Estimates what a pattern walk missed, knowing how few codewords lie near the best one. Were the
 * code taken for random, a word whose search ends early would look far more doubtful than it is.
 */
class UnlistedEstimator
{
public:
    //! A set of flips, and how many steps further from the best candidate it leads.
    struct Flips {
        double mass;
        int steps;

        Flips operator+(Flips other) const { return { mass * other.mass, steps + other.steps }; }
    };
    //! The odds of the higher ranks: of those outside the best candidate, and of those in it.
    using Tails = std::array<double, 2>;
    struct Rank {
        Flips own;
        Tails tails;
    };
    struct Workspace {
        std::vector<Rank> ranks;
        //! By the index in a PatternTable.
        std::vector<Flips> patterns;
    };

    UnlistedEstimator(const Word& word, const Coverage& coverage);

    //! Repeats the queries of `plan`.
    Unlisted estimate(const Correction& best, PatternWalk& walk, const WalkPlan& plan);

private:
    kernels::MassBySize mass_outside(const Correction& best);

    const Word& d_word;
    const Coverage& d_coverage;
    const kernels::OddsKernels& d_kernels;
    AlignedVector<float> d_odds_outside_best;
    Workspace d_workspace;
};

} // namespace gr::ordept
