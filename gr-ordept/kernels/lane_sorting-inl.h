// SPDX-License-Identifier: GPL-3.0-or-later
// Sorts any number of keys in each lane of an array of vectors.
#if defined(ORDEPT_KERNELS_LANE_SORTING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_SORTING_INL_H
#undef ORDEPT_KERNELS_LANE_SORTING_INL_H
#else
#define ORDEPT_KERNELS_LANE_SORTING_INL_H
#endif

#include "kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! Keys are sorted in registers in blocks of up to this many.
constexpr std::size_t sorted_at_once = 32;

//! Fills the last block with the largest key, up to a power of two. Do this before sorting.
HWY_INLINE void pad_block(Ints* keys, std::size_t count)
{
    const std::size_t last = count % sorted_at_once;
    const std::size_t size = last == 0 ? 0 : position_mask_for(last) + 1;
    std::fill_n(keys + count, size - last, hn::Set(ints, past_all_keys));
}

//! Sorts a block of `count` keys by the smallest network that holds them.
template <bool is_bitonic, std::size_t size = sorted_at_once>
HWY_NOINLINE void sort_lane_block(Ints* keys, std::size_t count)
{
    if constexpr (size > 1) {
        if (count <= size / 2) {
            return sort_lane_block<is_bitonic, size / 2>(keys, count);
        }
    }
    is_bitonic ? sort_bitonic_rows<size>(keys) : sort_rows<size>(keys);
}

//! Finishes a bitonic merge, from the step that compares keys `distance` apart.
HWY_INLINE void finish_lane_merge(Ints* keys, std::size_t count, std::size_t distance)
{
    for (; distance >= sorted_at_once; distance /= 2) {
        for (std::size_t i = 0; i + distance < count; i = (i + distance + 1) & ~distance) {
            order(keys[i], keys[i + distance]);
        }
    }
    for (std::size_t first = 0; first < count; first += sorted_at_once) {
        sort_lane_block<true>(keys + first, count - first);
    }
}

//! Sorts keys that first fall and then rise.
HWY_INLINE void sort_lane_valleys(Ints* keys, std::size_t count)
{
    finish_lane_merge(keys, count, (position_mask_for(count) + 1) / 2);
}

HWY_INLINE void sort_lanes(Ints* keys, std::size_t count)
{
    for (std::size_t first = 0; first < count; first += sorted_at_once) {
        sort_lane_block<false>(keys + first, count - first);
    }
    for (std::size_t run = sorted_at_once; run < count; run *= 2) {
        for (std::size_t middle = run; middle < count; middle += 2 * run) {
            const std::size_t upper = std::min(run, count - middle);
            for (std::size_t i = 0; i < upper; ++i) {
                order(keys[middle - 1 - i], keys[middle + i]);
            }
            finish_lane_merge(keys + middle - run, run + upper, run / 2);
        }
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
