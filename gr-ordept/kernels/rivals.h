// SPDX-License-Identifier: GPL-3.0-or-later
// Arithmetic on the rivals of words that are already decided.
//
// A bit's cost is what a codeword gains in weight by differing from the decided one there: the
// bit's magnitude, or minus that if the bit was corrected. A rival's cost is the sum over the bits
// in which it differs, and its mass is exp(-cost), its probability relative to the decided word.
#pragma once

#include "kernels/odds.h"
#include "kernels/ranking.h"

namespace gr::ordept::kernels {

//! The cost of a certain bit. It is finite, so that no sum of costs is NaN.
inline constexpr float highest_cost = 1e30F;
//! A Competition is held within these limits, so that no product of its fields overflows.
inline constexpr float least_mass = 1e-30F;
inline constexpr float largest_mass = 1e18F;
inline constexpr float largest_tilt = 1e18F;
//! A rival that costs this much has less than the least mass.
inline constexpr float negligible_cost = 80;

//! A word's soft values, readable up to padded_length(n), and the packed bits of its codeword.
struct DecidedWord {
    const float* soft;
    const uint64_t* bits;
    std::size_t n;
};

//! The share of the words of each weight that are codewords.
using DensityTable = std::array<float, 32>;

struct SurveyTask {
    DensityTable densities;
    //! A lower bound on the code's minimum distance.
    int distance;
    //! These describe the RivalTree for which Survey::cheap_cost is wanted.
    int completing_flips;
    float margin;
};

//! What the costs alone say of the rivals of each word.
struct Survey {
    using Field = std::array<float, FirstRanks::most_words>;

    //! No rival costs less. It is minus infinity where the masses below cannot be trusted.
    Field least_cost;
    //! The mass that the rivals have on average, over all orders of the positions.
    Field mass;
    //! As Competition::tilt.
    Field tilt;
    //! The rivals have at most this mass, but for rounding by a few percent a bit.
    Field most_mass;
    //! The partial pattern of a rival within the margin seldom has a bit that costs more than this.
    //! At least a dozen bits cost no more.
    Field cheap_cost;
};

//! How the bits of a word divide at some cost.
struct CostSplit {
    std::size_t cheap_count;
    //! The sum of the other bits' odds, and the sum of the squares of those.
    float odds;
    float squared_odds;
};

//! What a walk leaves out if it cuts the branches of a pattern from some cheap position on. Both
//! go by class_of_size() of the pattern, and are for a pattern of mass 1.
struct CutMasses {
    //! The expected mass of the codewords in those branches.
    std::array<float, 16> mass;
    //! The same for the codewords that also hold some given costly bit, without that bit's odds.
    std::array<float, 16> tilted_mass;
};

//! Where a word's LLRs go. Either buffer may be null, and neither is written past n values.
struct LlrOutputs {
    float* extrinsic;
    float* posterior;
    //! 1 if a positive LLR stands for bit 1, and otherwise -1.
    float sign;
};

struct RivalKernels {
    //! Surveys `count` words that lie back to back from `first` on.
    void (*survey)(const DecidedWord& first,
                   std::size_t count,
                   const SurveyTask& task,
                   Survey& survey,
                   Prefetcher& prefetcher);
    //! Writes every bit's cost, and a key for each bit that costs less than `limit`. The keys sort
    //! by cost, and hold the position in their lowest bits. They need key_slack.
    CostSplit (*split_costs)(const DecidedWord& word, float limit, float* costs, Key* keys);
    //! Writes exp(-cost) for costs held between -largest_log_odds and `highest`, which is at most
    //! negligible_cost, and returns the sum. Both arrays need room for 16 more values.
    float (*masses)(const float* costs, std::size_t count, float highest, float* masses);
    //! Writes an entry for each cheap position, whose odds are given in order, and one more.
    void (*expect_cuts)(const CostSplit& split,
                        const float* odds,
                        const DensityTable& densities,
                        int completing_flips,
                        CutMasses* cuts);
    //! `differing` holds for each bit the mass of the listed rivals that differ in it. It is null
    //! if none are listed.
    void (*write_llrs)(const DecidedWord& word,
                       const Competition& competition,
                       const float* differing,
                       const LlrOutputs& out);
};

const RivalKernels& rival_kernels();

} // namespace gr::ordept::kernels
