// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/aligned_vector.h"
#include "kernels/wide_checks.h"

namespace gr::ordept {

struct CodeTables;
using kernels::WideColumn;

/*!
 * Gives the whole syndrome of a word, where a SyndromeTable gives a hash of it.
 *
 * For a Reed-Solomon code the syndrome is the word's power sums. For any other, bit i says whether
 * to flip form.parity_positions[i] to reach a codeword.
 */
class WideSyndromes
{
public:
    explicit WideSyndromes(const CodeTables& code);

    //! H of the code shortened to its last n positions.
    kernels::WideChecks checks(std::size_t n) const
    {
        return { d_sums.data(), d_limbs, d_rows, d_length - n, n };
    }

    //! `soft` must be readable up to a multiple of 64 values.
    WideColumn of(const float* soft, std::size_t n) const
    {
        WideColumn syndrome = d_offset;
        kernels::add_syndrome_kernel()(soft, checks(n), syndrome);
        return syndrome;
    }

    //! Adds the column of a position of the full code.
    void add(std::size_t position, WideColumn& syndrome) const;

private:
    std::size_t d_length;
    std::size_t d_rows;
    std::size_t d_limbs = 1;
    AlignedVector<uint64_t> d_sums;
    WideColumn d_offset{};
};

} // namespace gr::ordept
