// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/syndrome_table.h"

#include "core/support/row_space.h"
#include "kernels/selection.h"

#include <gnuradio/ordept/code.h>

#include <algorithm>
#include <random>

namespace gr::ordept {
namespace {

//! Returns a basis of the rows' span. If the span holds the all-ones row, so that the code is even,
//! that row comes last and `even` is set.
std::vector<BitVector> with_parity_row_last(const std::vector<BitVector>& rows, int n, bool& even)
{
    const BitVector ones(std::vector<uint8_t>(n, 1).data(), n);
    RowSpace space;
    space.add(ones);
    std::vector<BitVector> others;
    std::copy_if(rows.begin(), rows.end(), std::back_inserter(others), [&](const BitVector& row) {
        return space.add(row);
    });
    even = others.size() < rows.size();
    if (even) {
        others.push_back(ones);
    }
    return others;
}

//! Returns 64 rows whose syndrome is a hash of the true one. They are random sums of the rows,
//! except that the last row stays as it is, because it may be the parity check.
std::vector<BitVector> hashed_to_64_rows(const std::vector<BitVector>& rows, int n)
{
    std::mt19937_64 random(n);
    std::vector<BitVector> sums(syndrome_bits, BitVector(n));
    for (const BitVector& row : rows) {
        for (uint64_t chosen = random(); chosen != 0; chosen &= chosen - 1) {
            sums[lowest_bit(chosen)] ^= row;
        }
    }
    sums.back() = rows.back();
    return sums;
}

} // namespace

SyndromeTable::SyndromeTable(const std::vector<BitVector>& rows, int n)
    : d_columns(3 * n + 64), d_low_halves(2 * n + 64), d_next(n)
{
    bool even = false;
    auto basis = with_parity_row_last(rows, n, even);
    if (basis.size() > syndrome_bits) {
        basis = hashed_to_64_rows(basis, n);
    }
    const int redundancy = static_cast<int>(basis.size());
    for (int row = 0; row < redundancy; ++row) {
        for (int position = 0; position < n; ++position) {
            d_columns[position] |= uint64_t{ basis[row][position] } << row;
        }
    }
    d_parity_bit = even ? uint64_t{ 1 } << (redundancy - 1) : 0;

    const int free_bits = redundancy - (even ? 1 : 0);
    const int position_bits = __builtin_popcount(kernels::position_mask_for(n));
    d_chain_mask = low_mask(std::min(free_bits, position_bits + 5));
    scramble(n, free_bits);

    d_filter_mask =
        low_mask(std::clamp(std::min(redundancy, std::max(position_bits + 8, 16)), 5, 31));
    d_filter.resize(d_filter_mask / 32 + 1);
    d_high_halves.resize(redundancy > 32 ? n + 64 : 0);
    for (int position = 0; position < n; ++position) {
        const uint64_t column = d_columns[position];
        d_filter[(column & d_filter_mask) / 32] |= 1U << (column % 32);
        d_low_halves[position] = static_cast<uint32_t>(column);
        if (redundancy > 32) {
            d_high_halves[position] = static_cast<uint32_t>(column >> 32);
        }
    }
    if (redundancy <= 32) {
        build_vector_table(n);
    }
    if (n <= 64) {
        d_short_check = LinearMap(std::vector<uint64_t>(d_columns.begin(), d_columns.begin() + n));
    }
}

// Columns with equal hashes miss the single-error shortcut, so several bases are tried.
void SyndromeTable::scramble(int n, int free_bits)
{
    const int attempts = std::clamp(16384 / n, 1, 64);
    std::mt19937_64 random(n);
    std::vector<uint64_t> best;
    std::size_t fewest_shared = SIZE_MAX;
    for (int attempt = 0; attempt < attempts && fewest_shared > 0; ++attempt) {
        for (int bit = 0; bit < free_bits; ++bit) {
            const uint64_t others = random() & ~(uint64_t{ 1 } << bit);
            for (int position = 0; position < n; ++position) {
                uint64_t& column = d_columns[position];
                column ^= static_cast<uint64_t>(__builtin_parityll(column & others)) << bit;
            }
        }
        const std::size_t shared = link_chains(n);
        if (shared < fewest_shared) {
            fewest_shared = shared;
            best = d_columns;
        }
    }
    d_columns = best;
    link_chains(n);
}

void SyndromeTable::build_vector_table(int n)
{
    // The hashed bits must have room for any position, and for a value that means "none".
    d_hash_mask = static_cast<uint32_t>(d_chain_mask) | (2 * kernels::position_mask_for(n) + 1);
    d_vector_table.assign(d_hash_mask + 1, d_hash_mask);
    for (const uint16_t position : d_first) {
        if (position != n && d_next[position] == n) {
            const uint32_t column = d_low_halves[position];
            d_vector_table[column & d_hash_mask] = (column & ~d_hash_mask) | position;
        }
    }
}

kernels::ColumnLookup SyndromeTable::lookup() const
{
    return { d_low_halves.data(), d_vector_table.data(), d_hash_mask,
             d_filter.data(),     d_filter_mask,         static_cast<uint32_t>(d_parity_bit) };
}

std::size_t SyndromeTable::link_chains(int n)
{
    std::size_t shared = 0;
    d_first.assign(d_chain_mask + 1, n);
    for (int position = 0; position < n; ++position) {
        uint16_t& first = d_first[d_columns[position] & d_chain_mask];
        shared += first != n ? 1 : 0;
        d_next[position] = first;
        first = static_cast<uint16_t>(position);
    }
    return shared;
}

} // namespace gr::ordept
