// SPDX-License-Identifier: GPL-3.0-or-later
// Makes vectors of keys; compiled once for each Highway target.
#if defined(ORDEPT_KERNELS_KEYS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_KEYS_INL_H
#undef ORDEPT_KERNELS_KEYS_INL_H
#else
#define ORDEPT_KERNELS_KEYS_INL_H
#endif

#include "kernels/selection.h"
#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

HWY_INLINE Ints keys_of(const float* soft, Ints positions, Ints magnitude_mask)
{
    const Floats values = hn::LoadU(floats, soft);
    const Ints numbers = hn::BitCast(ints, hn::IfThenElseZero(hn::Eq(values, values), values));
    return hn::OrAnd(positions, numbers, magnitude_mask);
}

HWY_INLINE Ints magnitude_mask_for(std::size_t n)
{
    return hn::Set(ints, past_all_keys & ~position_mask_for(n));
}

HWY_INLINE Ints pad_from(std::size_t count, Ints positions, Ints keys)
{
    const auto real = hn::Lt(positions, hn::Set(ints, static_cast<int32_t>(count)));
    return hn::IfThenElse(real, keys, hn::Set(ints, past_all_keys));
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
