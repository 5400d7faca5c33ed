// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/linear_map.h"

#include <algorithm>

namespace gr::ordept {
namespace {

constexpr std::size_t largest_byte_table = std::size_t{ 512 } << 10;
constexpr std::size_t largest_nibble_table = std::size_t{ 8 } << 20;
// A sum of this many limbs stays in registers, so a longer output takes several passes.
constexpr std::size_t limbs_in_registers = 8;

} // namespace

LinearMap::LinearMap(const std::vector<BitVector>& rows)
{
    tabulate(rows.size(), rows.empty() ? 1 : rows.front().limbs().size(), [&](std::size_t row) {
        return rows[row].limbs().data();
    });
}

LinearMap::LinearMap(const std::vector<uint64_t>& rows)
{
    tabulate(rows.size(), 1, [&](std::size_t row) { return &rows[row]; });
}

template <typename RowOf>
void LinearMap::tabulate(std::size_t inputs, std::size_t output_limbs, RowOf row_of)
{
    d_input_limbs = limbs_for(inputs);
    d_output_limbs = output_limbs;
    const std::size_t matrix_bytes = inputs * output_limbs * sizeof(uint64_t);
    if (matrix_bytes * 32 > largest_byte_table) {
        d_chunk_bits = matrix_bytes * 4 > largest_nibble_table ? 1 : 4;
    }
    // Whole groups of four chunks, so that the byte loop can be unrolled.
    d_chunks = (inputs + 4 * d_chunk_bits - 1) / (4 * d_chunk_bits) * 4;
    const std::size_t entries = std::size_t{ 1 } << d_chunk_bits;
    d_table.resize(d_chunks * entries * output_limbs);
    for (std::size_t chunk = 0; chunk < d_chunks; ++chunk) {
        uint64_t* table = &d_table[chunk * entries * output_limbs];
        for (std::size_t value = 1; value < entries; ++value) {
            const std::size_t row = chunk * d_chunk_bits + lowest_bit(value);
            const uint64_t* rest = table + (value & (value - 1)) * output_limbs;
            for (std::size_t limb = 0; limb < output_limbs; ++limb) {
                table[value * output_limbs + limb] =
                    rest[limb] ^ (row < inputs ? row_of(row)[limb] : 0);
            }
        }
    }
}

template <std::size_t output_limbs, std::size_t fixed_chunks>
void LinearMap::apply_by_bytes(const uint64_t* in, std::size_t words, uint64_t* out) const
{
    const std::size_t chunks = fixed_chunks > 0 ? fixed_chunks : d_chunks;
    const std::size_t stride = d_input_limbs;
    const uint64_t* const tables = d_table.data();
    for (std::size_t word = 0; word < words; ++word) {
        const auto* bytes = reinterpret_cast<const uint8_t*>(in + word * stride);
        uint64_t sum[output_limbs] = {};
        for (std::size_t group = 0; group < chunks; group += 4) {
            for (std::size_t chunk = group; chunk < group + 4; ++chunk) {
                const uint64_t* entry = tables + (chunk * 256 + bytes[chunk]) * output_limbs;
                for (std::size_t limb = 0; limb < output_limbs; ++limb) {
                    sum[limb] ^= entry[limb];
                }
            }
        }
        std::copy_n(sum, output_limbs, out + word * output_limbs);
    }
}

template <std::size_t width>
void LinearMap::apply_by_chunks(std::size_t first_limb,
                                const uint64_t* in,
                                std::size_t words,
                                uint64_t* out) const
{
    const std::size_t limbs = d_output_limbs;
    if constexpr (width > 1) {
        if (first_limb + width > limbs) {
            return apply_by_chunks<width - 1>(first_limb, in, words, out);
        }
    }
    const std::size_t chunk_bits = d_chunk_bits;
    const std::size_t entries = std::size_t{ 1 } << chunk_bits;
    for (std::size_t word = 0; word < words; ++word) {
        const uint64_t* input = in + word * d_input_limbs;
        const uint64_t* table = &d_table[first_limb];
        uint64_t sum[width] = {};
        for (std::size_t left = d_chunks; left > 0; ++input) {
            const std::size_t chunks = std::min(left, 64 / chunk_bits);
            uint64_t bits = *input;
            for (std::size_t chunk = 0; chunk < chunks; ++chunk, bits >>= chunk_bits) {
                const uint64_t* entry = table + (chunk * entries + (bits & (entries - 1))) * limbs;
                for (std::size_t limb = 0; limb < width; ++limb) {
                    sum[limb] ^= entry[limb];
                }
            }
            left -= chunks;
            table += left > 0 ? chunks * entries * limbs : 0;
        }
        std::copy_n(sum, width, out + word * limbs + first_limb);
    }
}

void LinearMap::apply(const uint64_t* in, std::size_t words, uint64_t* out) const
{
    switch (d_chunk_bits == 8 ? d_output_limbs : 0) {
    case 1:
        return d_chunks == 4 ? apply_by_bytes<1, 4>(in, words, out)
                             : apply_by_bytes<1>(in, words, out);
    case 2:
        return d_chunks == 16 ? apply_by_bytes<2, 16>(in, words, out)
                              : apply_by_bytes<2>(in, words, out);
    case 4:
        return apply_by_bytes<4>(in, words, out);
    default:
        for (std::size_t limb = 0; limb < d_output_limbs; limb += limbs_in_registers) {
            apply_by_chunks<limbs_in_registers>(limb, in, words, out);
        }
    }
}

} // namespace gr::ordept
