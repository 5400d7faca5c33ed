// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/wide_syndromes.h"

#include "core/code/code_tables.h"

namespace gr::ordept {

WideSyndromes::WideSyndromes(const CodeTables& code) : d_length(code.n), d_rows(code.redundancy())
{
    while (d_limbs * 64 < d_rows) {
        d_limbs *= 2;
    }
    d_sums.resize(((d_length + 64) / 4 + 2) * 16 * d_limbs);
    const std::vector<BitVector>& rows = code.reed_solomon ? code.checks : code.form.rows;
    for (std::size_t first = 0; first < d_length; first += 4) {
        uint64_t* const sums = &d_sums[first * 4 * d_limbs];
        for (std::size_t row = 0; row < d_rows; ++row) {
            const uint64_t four = rows[row].limbs()[first / 64] >> first % 64;
            for (std::size_t bit = 0; bit < 4; ++bit) {
                sums[(d_limbs << bit) + row / 64] |= (four >> bit & 1) << row % 64;
            }
        }
        for (std::size_t set = 3; set < 16; ++set) {
            const std::size_t rest = set & (set - 1);
            for (std::size_t limb = 0; limb < d_limbs; ++limb) {
                sums[set * d_limbs + limb] =
                    sums[rest * d_limbs + limb] ^ sums[(set ^ rest) * d_limbs + limb];
            }
        }
    }
    for (std::size_t position = 0; position < d_length; ++position) {
        if (code.offset[position] != 0) {
            add(position, d_offset);
        }
    }
}

void WideSyndromes::add(std::size_t position, WideColumn& syndrome) const
{
    const uint64_t* const column = checks(d_length).column(position);
    for (std::size_t limb = 0; limb < d_limbs; ++limb) {
        syndrome[limb] ^= column[limb];
    }
}

} // namespace gr::ordept
