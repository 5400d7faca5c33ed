// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/packed_bits.h"

namespace gr::ordept {

//! Multiplies packed vectors by a matrix, looking up several input bits at a time.
class LinearMap
{
public:
    LinearMap() = default;
    //! Row i is the image of input bit i.
    explicit LinearMap(const std::vector<BitVector>& rows);
    explicit LinearMap(const std::vector<uint64_t>& rows);

    bool empty() const { return d_table.empty(); }
    //! Maps `words` vectors. Each takes whole limbs; input bits past the last row are ignored.
    void apply(const uint64_t* in, std::size_t words, uint64_t* out) const;

private:
    template <typename RowOf>
    void tabulate(std::size_t inputs, std::size_t output_limbs, RowOf row_of);
    template <std::size_t output_limbs, std::size_t fixed_chunks = 0>
    void apply_by_bytes(const uint64_t* in, std::size_t words, uint64_t* out) const;
    //! Writes up to `width` limbs of each output, from `first_limb` on.
    template <std::size_t width>
    void apply_by_chunks(std::size_t first_limb,
                         const uint64_t* in,
                         std::size_t words,
                         uint64_t* out) const;

    std::size_t d_input_limbs = 0;
    std::size_t d_output_limbs = 0;
    std::size_t d_chunk_bits = 8;
    std::size_t d_chunks = 0;
    std::vector<uint64_t> d_table;
};

} // namespace gr::ordept
