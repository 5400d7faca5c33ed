// SPDX-License-Identifier: GPL-3.0-or-later
// Turns LLRs into odds and back; compiled once for each Highway target.
#if defined(ORDEPT_KERNELS_ODDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_ODDS_INL_H
#undef ORDEPT_KERNELS_ODDS_INL_H
#else
#define ORDEPT_KERNELS_ODDS_INL_H
#endif

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

// odds_of() and logarithm() are shorter than Highway's Exp() and Log(), whose range and precision
// are not needed here.

//! Returns exp(-magnitude) to 5 parts in a million, for magnitudes between -80 and 80.
HWY_INLINE Floats odds_of(Floats magnitudes)
{
    const Ints octaves = hn::NearestInt(hn::Mul(magnitudes, hn::Set(floats, -1 / ln_2)));
    const Floats rest =
        hn::MulSub(hn::ConvertTo(floats, octaves), hn::Set(floats, -ln_2), magnitudes);
    Floats series = hn::Set(floats, 1.0F / 120);
    for (const float term : { 1.0F / 24, 1.0F / 6, 0.5F, 1.0F, 1.0F }) {
        series = hn::MulAdd(series, rest, hn::Set(floats, term));
    }
    return hn::BitCast(floats, hn::Add(hn::BitCast(ints, series), hn::ShiftLeft<23>(octaves)));
}

//! Returns the natural logarithm of positive normal numbers, to within 1e-5.
HWY_INLINE Floats logarithm(Floats values)
{
    const auto [octaves, ratio] = logarithm_parts(values);
    const Floats square = hn::Mul(ratio, ratio);
    const Floats series =
        hn::MulAdd(hn::MulAdd(square, hn::Set(floats, 0.4F), hn::Set(floats, 2.0F / 3)),
                   square,
                   hn::Set(floats, 2.0F));
    return hn::MulSub(octaves, hn::Set(floats, ln_2), hn::Mul(ratio, series));
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
