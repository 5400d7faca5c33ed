// SPDX-License-Identifier: GPL-3.0-or-later
// The fast Walsh-Hadamard transform of an array of vectors, in each lane by itself.
#if defined(ORDEPT_KERNELS_HADAMARD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_HADAMARD_INL_H
#undef ORDEPT_KERNELS_HADAMARD_INL_H
#else
#define ORDEPT_KERNELS_HADAMARD_INL_H
#endif

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! Four stages work on 16 vectors at once, which needs a processor with 32 registers.
constexpr int stages_in_registers = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 4 : 3;

//! Fills `held` with the transform of as many vectors, which lie `step` vectors apart.
template <class Tag, std::size_t size>
HWY_INLINE void load_and_transform(Tag tag,
                                   const hn::TFromD<Tag>* values,
                                   std::size_t step,
                                   hn::Vec<Tag> (&held)[size])
{
#pragma GCC unroll 16
    for (std::size_t i = 0; i < size; ++i) {
        held[i] = hn::Load(tag, values + i * step * hn::MaxLanes(tag));
    }
#pragma GCC unroll 4
    for (std::size_t half = 1; half < size; half *= 2) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < size; ++i) {
            if ((i & half) == 0) {
                const hn::Vec<Tag> upper = held[i + half];
                held[i + half] = hn::Sub(held[i], upper);
                held[i] = hn::Add(held[i], upper);
            }
        }
    }
}

//! Runs `stages` stages on `count` vectors, from the one that pairs vectors `step` apart.
template <std::size_t stages, class Tag>
HWY_INLINE void
transform_stages(Tag tag, hn::TFromD<Tag>* values, std::size_t count, std::size_t step)
{
    constexpr std::size_t size = 1 << stages;
    for (std::size_t start = 0; start < count; start += size * step) {
        for (std::size_t first = start; first < start + step; ++first) {
            hn::Vec<Tag> held[size];
            load_and_transform(tag, values + first * hn::MaxLanes(tag), step, held);
#pragma GCC unroll 16
            for (std::size_t i = 0; i < size; ++i) {
                hn::Store(held[i], tag, values + (first + i * step) * hn::MaxLanes(tag));
            }
        }
    }
}

//! Runs all stages on `count` vectors, from the one that pairs vectors `step` apart.
template <class Tag>
HWY_INLINE void transform(Tag tag, hn::TFromD<Tag>* values, std::size_t count, std::size_t step)
{
    // Four stages at once are slower for each, so they are taken only where that saves a pass.
    for (int left = __builtin_ctzll(count) - __builtin_ctzll(step);
         stages_in_registers == 4 && (left + 3) / 4 < (left + 2) / 3;
         left -= 4, step *= 16) {
        transform_stages<stages_in_registers>(tag, values, count, step);
    }
    for (; step * 8 <= count; step *= 8) {
        transform_stages<3>(tag, values, count, step);
    }
    if (step * 4 == count) {
        transform_stages<2>(tag, values, count, step);
    } else if (step * 2 == count) {
        transform_stages<1>(tag, values, count, step);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
