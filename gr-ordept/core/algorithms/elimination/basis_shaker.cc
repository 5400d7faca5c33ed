// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/basis_shaker.h"

#include <cfloat>
#include <utility>

namespace gr::ordept {
namespace {

//! The standard deviation of the factors' logarithms. With 0.3, ebch(256,131) at 2 dB leaves almost
//! twice as many words unsolved.
constexpr float spread = 0.45F;
//! A large code has more positions near the border of its basis. With 0.15 or 0.35, rs(64,32) over
//! GF(256) makes a sixth more errors.
constexpr float spread_when_large = 0.25F;

} // namespace

BasisShaker::BasisShaker(OwnBasis& basis)
    : d_basis(basis), d_word(basis.d_word), d_shaken(OwnBasis::room_for_keys(d_word.code().n)),
      d_sorted_keys(d_shaken.size())
{
    if (d_word.code().is_large()) {
        return;
    }
    const int n = d_word.code().n;
    d_origin_columns.resize(basis.limbs() * d_shaken.size());
    d_keys_by_label.resize(n);
    d_values_by_label.resize(d_shaken.size());
    d_labels_by_position.resize(n);
    d_labels_by_rank.resize(n);
    d_keys.resize(d_shaken.size());
    d_columns.resize(basis.limbs() * OwnBasis::stride_for(n));
    d_places.resize(n);
    d_order.resize(n + 1);
    d_result.pivot_keys = basis.d_basis.pivot_keys;
    d_result.keys = d_keys.data();
    d_result.columns = { d_columns.data(), OwnBasis::stride_for(n) };
    d_result.sorted_keys = d_sorted_keys.data();
    d_result.spare_keys = basis.d_basis.spare_keys;
}

void BasisShaker::start()
{
    if (d_word.code().is_large()) {
        return;
    }
    d_basis.order_rows();
    const int k = d_basis.free_count();
    const std::size_t stride = d_shaken.size();
    std::fill(d_origin_columns.begin(), d_origin_columns.end(), 0);
    for (int limb = 0; limb < d_basis.limbs(); ++limb) {
        std::copy_n(d_basis.columns(limb), k, &d_origin_columns[limb * stride]);
        d_origin_syndrome[limb] = d_basis.syndrome()[limb];
    }
    for (int row = 0; row < d_basis.rows(); ++row) {
        d_origin_columns[row / 64 * stride + k + row] = uint64_t{ 1 } << row % 64;
    }
    std::copy_n(d_basis.free_keys(), k, d_keys_by_label.begin());
    std::copy_n(d_basis.pivot_keys(), d_basis.rows(), d_keys_by_label.begin() + k);
    for (int label = 0; label < d_word.n(); ++label) {
        // The origin's syndrome holds the hard decision already, so every value stands for bit 0.
        d_values_by_label[label] = -d_basis.magnitude(d_keys_by_label[label]);
        d_labels_by_position[d_basis.position(d_keys_by_label[label])] = label;
    }
    for (int rank = 0; rank < d_word.n(); ++rank) {
        d_labels_by_rank[rank] =
            d_labels_by_position[d_basis.position(d_basis.ranked_keys()[rank])];
    }
}

void BasisShaker::shake(uint32_t seed, const Correction& centre)
{
    const kernels::EliminationKernels& kernels = d_basis.d_kernels;
    const bool is_large = d_word.code().is_large();
    kernels.shake(is_large ? d_word.soft() : d_values_by_label.data(),
                  d_word.n(),
                  seed,
                  is_large ? spread_when_large : spread,
                  d_shaken.data());
    for (const int position : centre) {
        // The value keeps its hard decision, from which a large code's syndrome is found.
        float& value = d_shaken[is_large ? position : d_labels_by_position[position]];
        value = value > 0 ? FLT_MIN : 0;
    }
    if (is_large) {
        Key* const ranked_keys = std::exchange(d_basis.d_basis.sorted_keys, d_sorted_keys.data());
        d_basis.eliminate_by_blocks(d_shaken.data());
        d_basis.d_basis.sorted_keys = ranked_keys;
        return;
    }
    const auto rows = static_cast<std::size_t>(d_basis.rows());
    kernels.eliminate(d_shaken.data(),
                      { static_cast<std::size_t>(d_word.n()),
                        rows,
                        { d_origin_columns.data(), d_shaken.size() },
                        d_origin_syndrome.data() },
                      rows,
                      d_result);
    take_result();
}

//! Gives the basis its true keys again, with the free positions in their order.
void BasisShaker::take_result()
{
    kernels::Basis& basis = d_basis.d_basis;
    const Key mask = d_basis.position_mask();
    const int k = d_basis.free_count();
    const Key* const true_keys = d_keys_by_label.data();
    std::transform(basis.pivot_keys,
                   basis.pivot_keys + d_basis.rows(),
                   basis.pivot_keys,
                   [=](Key key) { return true_keys[key & mask]; });
    std::copy_n(d_result.syndrome, d_basis.limbs(), basis.syndrome);

    const Key* const keys = d_result.keys + d_result.first;
    uint16_t* const places = d_places.data();
    uint16_t* const order = d_order.data();
    for (int index = 0; index < k; ++index) {
        places[keys[index] & mask] = static_cast<uint16_t>(index + 1);
    }
    uint16_t* end = order;
    std::for_each_n(d_labels_by_rank.begin(), d_word.n(), [&](uint16_t label) {
        const uint16_t place = std::exchange(places[label], 0);
        *end = place - 1;
        end += place != 0 ? 1 : 0;
    });
    basis.first = 0;
    std::transform(
        order, order + k, basis.keys, [=](int index) { return true_keys[keys[index] & mask]; });
    for (int limb = 0; limb < d_basis.limbs(); ++limb) {
        const uint64_t* const from = &d_columns[limb * d_result.columns.stride + d_result.first];
        std::transform(order,
                       order + k,
                       basis.columns.limbs + limb * basis.columns.stride,
                       [=](int index) { return from[index]; });
    }
}

} // namespace gr::ordept
