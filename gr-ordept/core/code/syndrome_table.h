// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/aligned_vector.h"
#include "core/support/linear_map.h"
#include "kernels/shortcuts.h"

namespace gr::ordept {

//! The size of the syndromes that the plain search works with.
inline constexpr int syndrome_bits = 64;

/*!
 * The columns of H in the basis that searches use, and the way from a syndrome to a position.
 *
 * The basis is scrambled so that a syndrome's low bits are a good hash for any H. In an even
 * code its top bit is the parity of the error.
 *
 * Where n-k is over 64, a syndrome is a random linear hash of the true one. Two errors that differ
 * in their true syndromes then share it with a probability of 2^-63.
 */
class SyndromeTable
{
public:
    SyndromeTable() = default;
    //! The rows must be independent.
    SyndromeTable(const std::vector<BitVector>& rows, int n);

    //! Padded with zeros, so that the position bits of any key are a safe index.
    const uint64_t* columns() const { return d_columns.data(); }
    const uint32_t* low_halves() const { return d_low_halves.data(); }
    //! Null where syndromes fit in 32 bits.
    const uint32_t* high_halves() const
    {
        return d_high_halves.empty() ? nullptr : d_high_halves.data();
    }
    //! From packed bits to the syndrome; only for n up to 64.
    const LinearMap& short_check() const { return d_short_check; }

    //! The syndrome bit that holds the error's parity; 0 unless the code is even.
    uint64_t parity_bit() const { return d_parity_bit; }

    //! A copy of what the inner loops need, for them to keep in registers.
    struct Filter {
        const uint32_t* bits;
        uint32_t mask;

        //! True for the low half of every column, and for few other syndromes.
        bool operator()(uint32_t syndrome) const
        {
            return (bits[(syndrome & mask) / 32] >> (syndrome % 32)) & 1;
        }
    };
    Filter filter() const { return { d_filter.data(), d_filter_mask }; }

    //! The positions whose columns hash as the syndrome does form a linked list, the chain. It runs
    //! from the highest position to the lowest, and ends in n.
    uint16_t first_position(uint64_t syndrome) const { return d_first[syndrome & d_chain_mask]; }
    uint16_t next_position(uint16_t position) const { return d_next[position]; }

    //! For the vector kernels, which need syndromes of 32 bits.
    bool has_lookup() const { return !d_vector_table.empty(); }
    kernels::ColumnLookup lookup() const;

private:
    void scramble(int n, int free_bits);
    std::size_t link_chains(int n);
    void build_vector_table(int n);

    std::vector<uint64_t> d_columns;
    AlignedVector<uint32_t> d_low_halves;
    AlignedVector<uint32_t> d_high_halves;
    LinearMap d_short_check;
    uint64_t d_parity_bit = 0;
    std::vector<uint32_t> d_filter;
    uint32_t d_filter_mask = 0;
    std::vector<uint16_t> d_first;
    std::vector<uint16_t> d_next;
    std::vector<uint32_t> d_vector_table;
    uint32_t d_hash_mask = 0;
    uint64_t d_chain_mask = 0;
};

} // namespace gr::ordept
