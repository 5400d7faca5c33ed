// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the most reliable basis of a word of a large code, eight pivots at a time: the method of
// the four Russians (Bard, Algebraic Cryptanalysis, 2009). kernels/elimination.h has the terms.
//
// Only the least reliable columns are needed to find the pivots, and most words need no more than
// that. The steps are recorded as tables, which reduce the other columns on request.
#pragma once

#include "kernels/elimination.h"

namespace gr::ordept::kernels {

//! A block's step adds to each column one entry from each of two tables of 16.
inline constexpr std::size_t block_table_entries = 32;

//! What the first kernel leaves for the second. The caller provides the arrays.
struct BlockRecord {
    //! Room for n columns, each in one piece of WideChecks::limbs, in the order of Basis::keys.
    uint64_t* columns;
    //! Room for block_table_entries such pieces for each eight rows.
    uint64_t* tables;
    //! The columns before this index have had all steps so far.
    std::size_t reduced;
    //! The columns before this index are in the basis too.
    std::size_t written;
};

struct BlockEliminationKernels {
    /*!
     * Fills all of the basis but its columns. Basis::syndrome must hold the word's syndrome at the
     * start. Keys name the word's own positions. Rows are taken from the last to the first, so the
     * most reliable pivots are in the first rows unless H is sparse.
     */
    void (*find_pivots)(const float* soft,
                        const WideChecks& checks,
                        BlockRecord& record,
                        Basis& out);
    //! Fills the basis's columns for the `count` least reliable free positions.
    void (*reduce_columns)(const WideChecks& checks,
                           std::size_t count,
                           BlockRecord& record,
                           Basis& out);
    //! Sorts any number of keys. Both arrays need as much room as Basis::sorted_keys.
    void (*sort)(Key* keys, std::size_t count, Key* sorted);
};

const BlockEliminationKernels& block_elimination_kernels();

} // namespace gr::ordept::kernels
