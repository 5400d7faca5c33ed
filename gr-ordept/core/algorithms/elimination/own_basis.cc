// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/own_basis.h"

#include <numeric>
#include <utility>

namespace gr::ordept {
namespace {

int limbs_of_a_column(const CodeTables& code)
{
    return static_cast<int>(limbs_for(std::max(code.redundancy(), 1)));
}

} // namespace

SystematicColumns::SystematicColumns(const CodeTables& code) : positions(code.form.free_positions)
{
    if (code.is_large()) {
        positions.resize(code.n);
        std::iota(positions.begin(), positions.end(), 0);
        return;
    }
    stride = code.n + OwnBasis::room_for_keys(code.n);
    limbs.resize(limbs_of_a_column(code) * stride);
    const std::vector<int>& parity_positions = code.form.parity_positions;
    positions.insert(positions.end(), parity_positions.begin(), parity_positions.end());
    std::sort(positions.begin() + code.k, positions.end());
    keeps_order = std::is_sorted(positions.begin(), positions.end());
    for (std::size_t index = 0; index < parity_positions.size(); ++index) {
        const std::size_t row =
            std::lower_bound(positions.begin() + code.k, positions.end(), parity_positions[index]) -
            (positions.begin() + code.k);
        for (int column = 0; column < code.n; ++column) {
            const uint64_t bit = uint64_t{ code.form.rows[index][positions[column]] } << (row % 64);
            limbs[row / 64 * stride + column] |= bit;
            offset[row / 64] ^= code.offset[positions[column]] != 0 ? bit : 0;
        }
    }
}

OwnBasis::OwnBasis(const Word& word, bool exact)
    : d_word(word), d_code_columns(word.code().shared_table<SystematicColumns>()),
      d_kernels(kernels::elimination_kernels()), d_exact(exact), d_rows(word.code().redundancy()),
      d_limbs(limbs_of_a_column(word.code())), d_reordered(room_for_keys(word.n())),
      d_pivot_keys(d_limbs * 64 + 1), d_keys(room_for_keys(word.n())), d_sorted_keys(d_keys.size()),
      d_spare_keys(d_keys.size()), d_columns(d_limbs * stride_for(word.n())),
      d_wide_syndromes(word.code().is_large() ? &word.code().shared_table<WideSyndromes>()
                                              : nullptr),
      d_block_kernels(kernels::block_elimination_kernels()), d_is_flipped(word.n())
{
    if (d_wide_syndromes != nullptr) {
        const std::size_t limbs = d_wide_syndromes->checks(word.n()).limbs;
        d_columns.resize(limbs * stride_for(word.n()));
        d_whole_columns.resize(limbs * word.n());
        d_block_tables.resize(limbs * kernels::block_table_entries * ((d_rows + 7) / 8));
        d_record = { d_whole_columns.data(), d_block_tables.data(), 0, 0 };
    } else {
        d_spare_columns.resize(d_columns.size());
    }
    d_basis.pivot_keys = d_pivot_keys.data();
    d_basis.keys = d_keys.data();
    d_basis.columns = { d_columns.data(), stride_for(word.n()) };
    d_basis.sorted_keys = d_sorted_keys.data();
    d_basis.spare_keys = d_spare_keys.data();
}

std::size_t OwnBasis::room_for_keys(int n)
{
    return kernels::position_mask_for(n) + 1 + kernels::basis_slack;
}

void OwnBasis::eliminate()
{
    d_position_mask = kernels::position_mask_for(d_word.n());
    d_has_ordered_rows = d_wide_syndromes != nullptr;
    if (d_wide_syndromes != nullptr) {
        return eliminate_by_blocks(d_word.soft());
    }
    const float* soft = d_word.soft();
    if (!d_code_columns.keeps_order) {
        std::transform(d_code_columns.positions.begin(),
                       d_code_columns.positions.end(),
                       d_reordered.begin(),
                       [=](int position) { return soft[position]; });
        soft = d_reordered.data();
    }
    // Only a code that keeps its order can be shortened, so the columns are simply the last ones.
    const kernels::SystematicChecks checks{ static_cast<std::size_t>(d_word.n()),
                                            static_cast<std::size_t>(d_rows),
                                            { d_code_columns.limbs.data() + d_word.shortened_by(),
                                              d_code_columns.stride },
                                            d_code_columns.offset.data() };
    // Each rank of margin halves the chance that a random code needs the second attempt.
    const int margin = d_exact ? 5 : 0;
    if (!d_kernels.eliminate(soft, checks, std::max(d_rows - margin, 0), d_basis) && d_exact) {
        d_kernels.eliminate(soft, checks, 0, d_basis);
    }
}

void OwnBasis::adopt(const kernels::ShortBasis& basis)
{
    d_position_mask = kernels::position_mask_for(d_word.n());
    std::copy_n(basis.pivot_keys(), kernels::LaneCode::most_rows, d_basis.pivot_keys);
    std::copy_n(basis.free_keys(), free_count(), d_basis.keys);
    std::copy_n(basis.columns.begin(), free_count(), d_basis.columns.limbs);
    std::copy_n(basis.sorted_keys.begin(), d_word.n(), d_basis.sorted_keys);
    d_basis.first = 0;
    d_has_ordered_rows = false;
    d_basis.syndrome[0] = basis.syndrome;
}

void OwnBasis::eliminate_by_blocks(const float* soft)
{
    const WideColumn syndrome = d_wide_syndromes->of(d_word.soft(), d_word.n());
    std::copy(syndrome.begin(), syndrome.end(), d_basis.syndrome);
    d_block_kernels.find_pivots(soft, d_wide_syndromes->checks(d_word.n()), d_record, d_basis);
}

void OwnBasis::order_rows()
{
    if (std::exchange(d_has_ordered_rows, true)) {
        return;
    }
    d_kernels.order_rows(d_rows, free_count(), d_spare_columns.data(), d_basis);
    d_columns.swap(d_spare_columns);
}

void OwnBasis::reduce_columns(int count)
{
    if (d_wide_syndromes != nullptr) {
        d_block_kernels.reduce_columns(
            d_wide_syndromes->checks(d_word.n()), count, d_record, d_basis);
    }
}

void OwnBasis::write_candidate(const uint16_t* indices, int count, Correction& candidate) const
{
    uint16_t* end = candidate.positions.data();
    float weight = 0;
    const auto flip = [&](Key key) {
        const int flipped = position(key);
        *end++ = static_cast<uint16_t>(flipped);
        weight += d_word.magnitude(flipped);
    };
    std::for_each_n(indices, count, [&](int index) { flip(free_keys()[index]); });
    for (int limb = 0; limb < d_limbs; ++limb) {
        uint64_t flips = d_basis.syndrome[limb];
        std::for_each_n(indices, count, [&](int index) { flips ^= columns(limb)[index]; });
        for (; flips != 0; flips &= flips - 1) {
            flip(d_basis.pivot_keys[limb * 64 + lowest_bit(flips)]);
        }
    }
    candidate.weight = weight;
    candidate.size = static_cast<int>(end - candidate.positions.data());
}

bool OwnBasis::proves_lightest(const Correction& candidate)
{
    const int distance = std::min(d_word.code().distance.bound, d_word.n());
    int needed = distance - candidate.size;
    if (needed <= 0) {
        return candidate.weight == 0;
    }
    std::for_each(candidate.begin(), candidate.end(), [&](int flip) { d_is_flipped[flip] = 1; });
    float outside = 0;
    std::for_each_n(d_basis.sorted_keys, distance, [&](Key key) {
        const int counts = (needed > 0 ? 1 : 0) & (d_is_flipped[position(key)] ^ 1);
        outside += magnitude(key & -counts);
        needed -= counts;
    });
    std::for_each(candidate.begin(), candidate.end(), [&](int flip) { d_is_flipped[flip] = 0; });
    return candidate.weight <= outside;
}

} // namespace gr::ordept
