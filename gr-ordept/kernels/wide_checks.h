// SPDX-License-Identifier: GPL-3.0-or-later
// Finds a word's whole syndrome, of up to 512 bits. The slicer finds only a hash of 64 bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! n-k is at most 512, so a column has at most this many limbs of 64 rows.
inline constexpr std::size_t most_column_limbs = 8;

//! A column of H, or a syndrome.
using WideColumn = std::array<uint64_t, most_column_limbs>;

//! H as a table: for each four positions, the 16 sums of their columns.
struct WideChecks {
    //! Zeros follow the last position, for 64 more.
    const uint64_t* sums;
    //! The size of each sum, which is 1, 2, 4 or 8 limbs so that it fills whole vectors.
    std::size_t limbs;
    std::size_t rows;
    //! A shortened word lacks the first `skipped` positions of the table, and has n others.
    std::size_t skipped;
    std::size_t n;

    const uint64_t* column(std::size_t position) const
    {
        const std::size_t place = skipped + position;
        return sums + (place / 4 * 16 + (std::size_t{ 1 } << place % 4)) * limbs;
    }
};

//! Adds the syndrome of a word's hard decision. It reads up to padded_length(n) values.
using AddSyndrome = void(const float* soft, const WideChecks& checks, WideColumn& syndrome);
AddSyndrome& add_syndrome_kernel();

} // namespace gr::ordept::kernels
