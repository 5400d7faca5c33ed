// SPDX-License-Identifier: GPL-3.0-or-later
// Sums the probabilities of all codewords for one word, and of those with a 0 or a 1 at each
// position.
#pragma once

#include "kernels/correlation.h"

#include <vector>

namespace gr::ordept::kernels {

//! The best codeword's mass is the exponential of this, which uses more of a float's range.
inline constexpr float log_mass_of_best = 60;
//! A codeword that is heavier than the best by this much has no mass.
inline constexpr float weight_without_mass = 140;

struct MassTask {
    //! As for BlockKernel::correlate. A margin of one in a score is `weight_of_a_unit` in weight.
    int32_t* values;
    int32_t best_score;
    float weight_of_a_unit;
    //! Each of these two needs room for two blocks.
    int32_t* scores;
    float* masses;

    //! The kernel puts here, in no order, the `list_size` codewords of the highest scores.
    std::vector<Shortlist::Entry>* list;
    std::size_t list_size;

    //! The rest is null unless the masses by position are wanted. This is scratch as long as
    //! `values`.
    int32_t* signs;
    //! This has two vectors for each position and one more. At the end, `by_bit[2 * position +
    //! bit]` is the mass of the codewords with that bit there.
    float* by_bit;
};

struct MassKernel {
    int lane_bits;
    //! Returns the mass of all codewords.
    double (*sum)(const BlockedCode<int32_t>& code, std::size_t n, const MassTask& task);
};

const MassKernel& mass_kernel();

} // namespace gr::ordept::kernels
