// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/code_tables.h"

namespace gr::ordept {

//! The kernels' tables have room for this many message bits, and a Correction for their flips.
inline constexpr int most_correlated_message_bits = 24;

//! Whether the all-ones word is a codeword, which halves the work of correlating with them all.
bool holds_all_ones(const CodeTables& code);

/*!
 * Numbers the codewords of a code of few message bits, as a Walsh-Hadamard transform meets them.
 *
 * Codeword u is the offset plus the rows that the bits of u choose.
 */
struct Codebook {
    //! Takes the code shortened to its last `length` positions.
    Codebook(const CodeTables& code, int length);

    //! Adds codeword u to a packed word.
    void add_codeword(uint32_t u, uint64_t* limbs) const;

    int n;
    //! If the code holds the all-ones word, that is the last row, and no transform needs it.
    bool has_complements;
    std::vector<BitVector> rows;
    //! The number of the other rows, and each position's bits in those.
    int message_bits;
    std::vector<uint32_t> columns;
    BitVector offset;
};

} // namespace gr::ordept
