// SPDX-License-Identifier: GPL-3.0-or-later
// Correlates words with every codeword of a small code, by a Walsh-Hadamard transform. Each vector
// lane holds one word.
#pragma once

#include "kernels/ranking.h"

namespace gr::ordept::kernels {

inline constexpr int32_t too_close_to_call = -1;
//! The most floats in a vector. The scratch needs this many for each value of the transform.
inline constexpr std::size_t widest_vector = 16;

//! Codeword u has the parity of u & columns[i] at position i, inverted where signs[i] is -1.
struct SmallCode {
    std::size_t message_bits;
    const uint32_t* columns;
    const float* signs;
    //! Whether the code holds the all-ones word. Then u has one more bit on top, which inverts the
    //! whole codeword.
    bool has_complements;
    //! Whether each value of `message_bits` bits is the column of exactly one position, as in a
    //! first-order Reed-Muller code. Then no soft values need summing before the transform.
    bool has_each_column_once;
};

//! Writes each word's most likely u, or too_close_to_call where rounding, a NaN or a certain bit
//! may matter.
using CorrelateLanes = void(ChosenWords words,
                            const SmallCode& code,
                            float* scratch,
                            int32_t* best,
                            Prefetcher& prefetcher);

CorrelateLanes& correlate_lanes_kernel();

} // namespace gr::ordept::kernels
