// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/soft/coverage.h"
#include "core/soft/unlisted.h"

namespace gr::ordept {

//! Turns a finished search into a confidence and bitwise LLRs.
class SoftOutput
{
public:
    SoftOutput(Word& word, const Coverage& coverage);

    //! Weighs `best` against the other candidates and the codewords not found.
    void weigh(const Correction& best, Unlisted unlisted);

    //! These follow weigh(), with the same `best`.
    float confidence() const
    {
        return d_exact != nullptr ? d_exact->confidence
                                  : 1 / (d_competition.listed + d_competition.unlisted);
    }
    //! One over the number of candidates that are as light as the best. Masses are rounded and
    //! capped, so confidence() may exceed that.
    float share_of_tie(const Correction& best) const;
    const float* extrinsic(const Correction& best);

private:
    float tilt_for(float wanted_flips) const;

    Word& d_word;
    const Coverage& d_coverage;
    const kernels::OddsKernels& d_kernels;
    const ExactProbabilities* d_exact = nullptr;
    double d_best_mass = 1;
    kernels::Competition d_competition{};
    float d_mean_distance = 0;
    //! Each bit's odds of differing from the best.
    AlignedVector<float> d_odds;
    //! For each bit, the mass of the candidates that differ from the best in it.
    AlignedVector<float> d_differing;
    AlignedVector<float> d_extrinsic;
};

} // namespace gr::ordept
