// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/weigher.h"

#include <cfloat>

namespace gr::ordept {
namespace {

std::size_t blocks_for(int count) { return limbs_for(count); }

uint8_t* bytes_of(std::vector<kernels::Plane>& planes)
{
    return reinterpret_cast<uint8_t*>(planes.data());
}

} // namespace

Weigher::Weigher(const OwnBasis& basis, int most_entries)
    : d_basis(basis), d_kernels(kernels::weighing_kernels()),
      d_weigh_unordered(&d_kernels.weigh_for(basis.rows())),
      d_planes_a_block(basis.limbs() * kernels::nibbles_in_a_limb),
      d_planes(blocks_for(most_entries) * d_planes_a_block),
      d_own_weights(blocks_for(most_entries)), d_pivot_weights(basis.limbs()),
      d_tables(d_planes_a_block),
      // Among many limbs each holds a small part of the weight, and can have finer steps.
      d_pivots{ d_tables.data(),
                static_cast<std::size_t>(basis.rows()),
                basis.limbs() > 4 ? 2 : basis.limbs() / 3,
                basis.rows() <= std::max(2 * basis.free_count(), 48) }
{
    for (std::size_t block = 0; block < d_own_weights.size(); ++block) {
        d_blocks.push_back({ &d_planes[block * d_planes_a_block], &d_own_weights[block] });
    }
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
    const std::size_t pivots = d_pivot_weights.size() * block_size;
    const Key mask = d_basis.position_mask();
    const auto finer = static_cast<float>(1 << d_pivots.extra_bits);
    uint8_t* const weights = bytes_of(d_pivot_weights);
    d_kernels.quantise(d_basis.pivot_keys(), block_size, mask, d_scale, weights);
    d_kernels.quantise(d_basis.pivot_keys() + block_size,
                       pivots - block_size,
                       mask,
                       d_scale * finer,
                       weights + block_size);
    d_kernels.quantise(d_list.weights,
                       blocks_for(d_list.count) * block_size,
                       mask,
                       d_scale,
                       bytes_of(d_own_weights));
    d_kernels.tabulate(bytes_of(d_pivot_weights), pivots, d_tables.data());
}

void Weigher::split_up_to(int block)
{
    for (; d_split_blocks <= block; ++d_split_blocks) {
        for (int limb = 0; limb < d_basis.limbs(); ++limb) {
            d_kernels.split(
                d_list.columns.limbs + limb * d_list.columns.stride + d_split_blocks * block_size,
                &d_planes[d_split_blocks * d_planes_a_block + limb * kernels::nibbles_in_a_limb]);
        }
    }
}

} // namespace gr::ordept
