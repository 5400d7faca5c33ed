// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/weigher.h"

#include <cfloat>

namespace gr::ordept {

Weigher::Weigher(const OwnBasis& basis, int most_blocks)
    : d_basis(basis), d_kernels(kernels::weighing_kernels()),
      d_weigh_unordered(&d_kernels.weigh_for(basis.rows())),
      d_weigh_ordered(&d_kernels.weigh_ordered_for(basis.rows(), basis.free_count())),
      d_planes_a_block(basis.limbs() * kernels::nibbles_in_a_limb + 1),
      d_planes(most_blocks * d_planes_a_block), d_pivot_weights(basis.limbs()),
      d_tables(basis.limbs() * kernels::nibbles_in_a_limb),
      // Among many limbs each holds a small part of the weight, and can have finer steps.
      d_pivots{ d_tables.data(),
                static_cast<std::size_t>(basis.rows()),
                basis.limbs() > 4 ? 2 : basis.limbs() / 3 }
{
}

int Weigher::take_lightest(uint64_t& light, float weight) const
{
    const int most_steps = weight >= 0 ? steps_within(weight) : -1;
    int least = INT32_MAX;
    uint64_t still_light = 0;
    for (; light != 0; light &= light - 1) {
        const int place = lowest_bit(light);
        least = std::min(least, d_found.bytes[place] * block_size + place);
        still_light |= uint64_t{ d_found.bytes[place] <= most_steps } << place;
    }
    const int place = least % block_size;
    light = still_light & ~(uint64_t{ 1 } << place);
    return still_light != 0 ? place : -1;
}

void Weigher::quantise(float heaviest)
{
    constexpr float steps = 250;
    d_heaviest = heaviest;
    d_scale = std::min(steps / heaviest, FLT_MAX / 8);
    const int rows = d_basis.rows();
    const Key mask = d_basis.position_mask();
    auto* const weights = reinterpret_cast<uint8_t*>(d_pivot_weights.data());
    d_kernels.quantise(d_basis.pivot_keys(), std::min(rows, block_size), mask, d_scale, weights);
    if (rows > block_size) {
        const float finer_scale = d_scale * static_cast<float>(1 << d_pivots.extra_bits);
        d_kernels.quantise(d_basis.pivot_keys() + block_size,
                           rows - block_size,
                           mask,
                           finer_scale,
                           weights + block_size);
    }
    for (int block = 0; block * block_size < d_list.count; ++block) {
        d_kernels.quantise(d_list.weights + block * d_list.block_stride,
                           entries_in(block),
                           mask,
                           d_scale,
                           planes_of(block)->bytes);
    }
    d_kernels.tabulate(weights, rows, d_tables.data());
}

void Weigher::split_up_to(int block)
{
    for (; d_split_blocks <= block; ++d_split_blocks) {
        const uint64_t* const columns = d_list.columns.limbs + d_split_blocks * d_list.block_stride;
        for (int limb = 0; limb < d_basis.limbs(); ++limb) {
            d_kernels.split(columns + limb * d_list.columns.stride,
                            entries_in(d_split_blocks),
                            std::min(d_basis.rows() - 64 * limb, 64),
                            planes_of(d_split_blocks) + 1 + limb * kernels::nibbles_in_a_limb);
        }
    }
}

} // namespace gr::ordept
