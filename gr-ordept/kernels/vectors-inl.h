// SPDX-License-Identifier: GPL-3.0-or-later
// Vector types and helpers for the decoding kernels; compiled once for each Highway target.
#if defined(ORDEPT_KERNELS_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_VECTORS_INL_H
#undef ORDEPT_KERNELS_VECTORS_INL_H
#else
#define ORDEPT_KERNELS_VECTORS_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<int32_t> ints;
constexpr std::size_t lanes = hn::MaxLanes(floats);
using Floats = hn::Vec<hn::ScalableTag<float>>;
using Ints = hn::Vec<hn::ScalableTag<int32_t>>;

template <class Tag, class Mask>
HWY_INLINE uint64_t mask_bits(Tag tag, Mask mask)
{
    uint64_t bits = 0;
    hn::StoreMaskBits(tag, mask, reinterpret_cast<uint8_t*>(&bits));
    return bits;
}

//! Returns the absolute values, with NaN taken as 0.
HWY_INLINE Floats magnitudes_of(Floats values)
{
    return hn::IfThenElseZero(hn::Eq(values, values), hn::Abs(values));
}

constexpr float ln_2 = 0.69314718F;

//! A positive normal number's logarithm is octaves ln 2 - 2 atanh(ratio), with |ratio| < 0.172.
struct LogarithmParts {
    Floats octaves;
    Floats ratio;
};

HWY_INLINE LogarithmParts logarithm_parts(Floats values)
{
    constexpr int32_t bits_of_root_half = 0x3f3504f3;
    const Ints bits = hn::BitCast(ints, values);
    const Ints exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(ints, bits_of_root_half)));
    const Floats mantissa = hn::BitCast(floats, hn::Sub(bits, hn::ShiftLeft<23>(exponent)));
    const Floats one = hn::Set(floats, 1);
    return { hn::ConvertTo(floats, exponent),
             hn::Div(hn::Sub(one, mantissa), hn::Add(one, mantissa)) };
}

//! Lane i takes the value of lane i XOR `distance`.
template <std::size_t distance, class Vector>
HWY_INLINE Vector exchange_lanes(Vector values)
{
#if HWY_TARGET == HWY_SCALAR
    return values;
#else
    if constexpr (distance == 1) {
        return hn::Shuffle2301(values);
    } else if constexpr (distance == 2) {
        return hn::Shuffle1032(values);
    } else if constexpr (distance == 3) {
        return hn::Shuffle0123(values);
    } else {
        const Ints indices = hn::Xor(hn::Iota(ints, 0), hn::Set(ints, distance));
        return hn::TableLookupLanes(values, hn::IndicesFromVec(hn::DFromV<Vector>(), indices));
    }
#endif
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
