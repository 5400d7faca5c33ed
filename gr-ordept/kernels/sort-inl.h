// SPDX-License-Identifier: GPL-3.0-or-later
// A bitonic sorting network on keys held in registers, for any number of lanes.
#if defined(ORDEPT_KERNELS_SORT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_SORT_INL_H
#undef ORDEPT_KERNELS_SORT_INL_H
#else
#define ORDEPT_KERNELS_SORT_INL_H
#endif

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! Orders each pair of keys whose indices differ by XOR with `distance`, of which `top` is the top
//! bit.
template <std::size_t distance, std::size_t top, std::size_t vectors>
HWY_INLINE void order_pairs(Ints (&keys)[vectors])
{
#pragma GCC unroll 16
    for (std::size_t i = 0; i < vectors; ++i) {
        if constexpr (top < lanes) {
            const Ints other = exchange_lanes<distance>(keys[i]);
            const auto upper = hn::TestBit(hn::Iota(ints, 0), hn::Set(ints, top));
            keys[i] = hn::IfThenElse(upper, hn::Max(keys[i], other), hn::Min(keys[i], other));
        } else if ((i & (top / lanes)) == 0) {
            Ints& partner = keys[i ^ (distance / lanes)];
            Ints other = partner;
            if constexpr (distance % lanes != 0) {
                other = exchange_lanes<distance % lanes>(other);
            }
            partner = hn::Max(keys[i], other);
            // A half of one vector may stay reversed: it is bitonic either way.
            if constexpr (distance % lanes != 0 && top > lanes) {
                partner = exchange_lanes<distance % lanes>(partner);
            }
            keys[i] = hn::Min(keys[i], other);
        }
    }
}

template <std::size_t distance, std::size_t vectors>
HWY_INLINE void finish_merge(Ints (&keys)[vectors])
{
    if constexpr (distance > 0) {
        order_pairs<distance, distance>(keys);
        finish_merge<distance / 2>(keys);
    }
}

template <std::size_t vectors, std::size_t run = 2>
HWY_INLINE void sort_vectors(Ints (&keys)[vectors])
{
    if constexpr (run <= vectors * lanes) {
        order_pairs<run - 1, run / 2>(keys);
        finish_merge<run / 4>(keys);
        sort_vectors<vectors, run * 2>(keys);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
