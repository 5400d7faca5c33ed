// SPDX-License-Identifier: GPL-3.0-or-later
// The false-accept bound, which docs/crc-repair.md derives.
#pragma once

#include "kernels/chance.h"

#include <cstddef>
#include <optional>

namespace gr::ordept {

class Word;

/*!
 * Bounds how often a word with these magnitudes and random signs would lie near a codeword.
 *
 * For any scale s > 0, at most exp(s w) times the product of all 1 + exp(-s |value|) patterns weigh
 * w or less (Chernoff's bound), and each passes r checks with a probability of 2^-r. This class
 * seeks the best s. It looks at no sign, so the bound holds whichever s it ends with.
 *
 * NaN is an erasure. The values must outlive the object.
 */
class ChanceBound
{
public:
    struct Ceiling {
        //! A correction must be lighter than this. It is finite, and 0 if none is light enough.
        float weight;
        //! The scale that gives it.
        float scale;
    };

    //! With a `scale`, the bound is taken at that one alone.
    ChanceBound(const float* soft, std::size_t n, int checks, std::optional<float> scale = {});

    /*!
     * What would turn the values into LLRs if they were BPSK in Gaussian noise, or the given scale.
     * A word whose ceiling needs a far larger scale looks too noisy to be corrected.
     */
    float apparent_scale() const { return d_apparent_scale; }
    //! From now on, trusts the values no more than they appear to deserve. That refuses noise.
    void stay_below_apparent_scale() { d_most_scale = d_apparent_scale; }

    //! The ceiling under which at most a share `alpha` of random words have a codeword.
    Ceiling ceiling(double alpha) const;
    //! The inverse of that: the logarithm of the least `alpha` that admits this weight.
    double log_chance(float weight) const;
    //! The scale at which about one error is expected.
    float scale_of_one_error() const;

private:
    struct Trial : kernels::ErrorMoments {
        float scale;
    };

    template <typename Equation>
    Trial solve(float log_patterns, Equation equation) const;

    const float* d_soft;
    std::size_t d_n;
    double d_log_syndromes;
    float d_level = 1;
    float d_apparent_scale;
    float d_least_scale;
    float d_most_scale;
};

/*!
 * Were the word's signs random, it would on average have at most the exponential of this many
 * codewords within `weight`. So a candidate with a value far below 0 is no accident, and one far
 * above 0 is not the likeliest codeword.
 */
double log_codewords_by_chance(const Word& word, float weight);

} // namespace gr::ordept
