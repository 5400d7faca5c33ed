// SPDX-License-Identifier: GPL-3.0-or-later
// Probability arithmetic for soft output. The odds of a bit are exp(-|LLR|), and the mass of a
// set of flips is the product of their odds. Arrays hold padded_length(n) values.
#pragma once

#include "kernels/bits.h"

#include <array>
#include <cmath>
#include <cstddef>

namespace gr::ordept::kernels {

//! Larger magnitudes count as this one, which keeps odds and their inverses inside float's range.
inline constexpr float largest_log_odds = 40;

struct OddsTotals {
    float singles; //!< The mass of all single flips
    float odd;     //!< The mass of all sets of odd size
    float even;    //!< The mass of all sets of even size but the empty one
};

//! Sets of flips of up to this size have their mass summed separately for each size.
inline constexpr std::size_t largest_distinct_size = 8;

//! There is a class for each size from 0 to largest_distinct_size, then one for all larger odd
//! sizes and one for all larger even sizes.
inline constexpr std::size_t size_classes = largest_distinct_size + 3;

constexpr std::size_t class_of_size(std::size_t size)
{
    return size < size_classes ? size : size_classes - 2 + (size - size_classes) % 2;
}

//! The codewords that compete to explain a word. Their masses are relative to that of the lightest.
struct Competition {
    float listed;   //!< The mass of the codewords that the search found
    float unlisted; //!< The estimated mass of the codewords that it did not find
    float tilt;     //!< How much likelier than its odds a bit of an unlisted codeword is to differ
};

struct OddsKernels {
    //! Writes the odds, with zeros past n.
    OddsTotals (*compute)(const float* soft, std::size_t n, float* odds);
    //! Returns the mean number of flips in a word whose odds are all multiplied by `tilt`.
    float (*mean_flips)(const float* odds, std::size_t n, float tilt);
    /*!
     * Writes the extrinsic LLRs. For each bit, `odds` holds its own odds of differing from the
     * lightest codeword, and `differing` the mass of the listed codewords that do differ there.
     * `differing` has its sign bit set where the lightest codeword differs from the hard decision.
     */
    void (*extrinsic)(const float* soft,
                      const float* odds,
                      const float* differing,
                      std::size_t n,
                      const Competition& competition,
                      float* out);
};

const OddsKernels& odds_kernels();

} // namespace gr::ordept::kernels
