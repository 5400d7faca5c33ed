// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/block_tables.h"

namespace gr::ordept {

static_assert(most_correlated_message_bits - kernels::most_block_bits<int64_t> <=
              kernels::first_block_bit);

template <typename Score>
BlockTables<Score>::BlockTables(const Codebook& codebook, int lane_bits)
    : d_code{}, d_lane_signs(std::size_t{ 1 } << 2 * lane_bits),
      d_negations(64 * limbs_for(codebook.n + 1)), d_values(d_negations.size())
{
    const std::size_t lanes = std::size_t{ 1 } << lane_bits;
    d_code.padded_n = (codebook.n + lanes - 1) / lanes * lanes;
    d_code.message_bits = codebook.message_bits;
    d_code.block_bits = std::clamp(
        codebook.message_bits, kernels::least_block_bits<Score>, kernels::most_block_bits<Score>);
    d_code.has_complements = codebook.has_complements;
    d_scratch.resize(std::size_t{ 2 } << d_code.block_bits);

    for (std::size_t i = 0; i < d_lane_signs.size(); ++i) {
        d_lane_signs[i] = static_cast<Score>(-(count_ones(i / lanes & i % lanes) % 2));
    }
    // Counting up to a block whose lowest set bit is t changes the bits from 0 to t.
    for (int position = 0; position < codebook.n; ++position) {
        const uint32_t column = codebook.columns[position] >> d_code.block_bits;
        int negations = codebook.offset[position] ? 1 << kernels::first_block_bit : 0;
        for (int bit = 0; bit < codebook.message_bits - d_code.block_bits; ++bit) {
            negations |= count_ones(column & low_mask(bit + 1)) % 2 << bit;
        }
        d_negations[position] = static_cast<Score>(negations);
    }
    list_terms(codebook, lane_bits);
    d_code.terms = d_terms.data();
    d_code.term_count = d_terms.size();
    d_code.lane_signs = d_lane_signs.data();
    d_code.negations = d_negations.data();
}

// Each vector gets one term before any gets another, so that no addition waits for the one before.
template <typename Score>
void BlockTables<Score>::list_terms(const Codebook& codebook, int lane_bits)
{
    const std::size_t vectors = std::size_t{ 1 } << (d_code.block_bits - lane_bits);
    const kernels::BlockTerm zero{ static_cast<uint16_t>(codebook.n), 0, 0 };
    d_terms.assign(vectors, zero);
    std::vector<std::size_t> counts(vectors);
    std::vector<std::vector<kernels::BlockTerm>> later_rounds;
    for (int position = 0; position < codebook.n; ++position) {
        const uint32_t column = codebook.columns[position] & low_mask(d_code.block_bits);
        const uint32_t vector = column >> lane_bits;
        const kernels::BlockTerm term{ static_cast<uint16_t>(position),
                                       static_cast<uint16_t>((column & low_mask(lane_bits))
                                                             << lane_bits),
                                       static_cast<uint16_t>(vector << lane_bits) };
        if (const std::size_t round = counts[vector]++; round == 0) {
            d_terms[vector] = term;
        } else {
            later_rounds.resize(std::max(later_rounds.size(), round));
            later_rounds[round - 1].push_back(term);
        }
    }
    for (const auto& round : later_rounds) {
        d_terms.insert(d_terms.end(), round.begin(), round.end());
    }
}

template class BlockTables<int16_t>;
template class BlockTables<int32_t>;
template class BlockTables<int64_t>;

} // namespace gr::ordept
