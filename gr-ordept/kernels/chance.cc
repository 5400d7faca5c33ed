// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/chance.h"
#include "kernels/dispatch.h"
#include "kernels/odds.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/chance.cc"
#include <hwy/foreach_target.h>

#include "kernels/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

//! Loads fewer values than a vector holds. The other lanes get certain bits, which add to no sum.
HWY_INLINE Floats load_last(const float* soft, std::size_t count)
{
#if HWY_TARGET <= HWY_AVX3
    const auto is_real = hn::FirstN(floats, count);
    return hn::IfThenElse(
        is_real, hn::MaskedLoad(is_real, floats, soft), hn::Set(floats, INFINITY));
#else
    HWY_ALIGN float values[lanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        values[lane] = lane < count ? soft[lane] : INFINITY;
    }
    return hn::Load(floats, values);
#endif
}

HWY_INLINE Floats unless_erased(Floats values)
{
    const Floats magnitudes = hn::Abs(values);
    return hn::IfThenElseZero(hn::Ge(magnitudes, hn::Set(floats, least_magnitude)), magnitudes);
}

HWY_INLINE float total(Floats values) { return hn::GetLane(hn::SumOfLanes(floats, values)); }

ErrorMoments error_moments(const float* soft, std::size_t n, float scale)
{
    const Floats one = hn::Set(floats, 1);
    Floats log_mass = hn::Zero(floats);
    Floats mean = hn::Zero(floats);
    Floats variance = hn::Zero(floats);
    Floats mass = one;
    const auto add = [&](Floats values) HWY_ATTR {
        const Floats llrs = hn::Min(hn::Mul(unless_erased(values), hn::Set(floats, scale)),
                                    hn::Set(floats, largest_log_odds));
        const Floats odds = odds_of(llrs);
        const Floats both = hn::Add(one, odds);
        const Floats if_right = hn::Div(llrs, both);
        const Floats if_wrong = hn::Mul(if_right, odds);
        mass = hn::Mul(mass, both);
        mean = hn::Add(mean, if_wrong);
        variance = hn::MulAdd(if_right, if_wrong, variance);
    };
    // Each value at most doubles its lane's mass, so a block of these cannot overflow it.
    constexpr std::size_t block = 96 * lanes;
    for (std::size_t i = 0; i < n;) {
        const std::size_t end = std::min(i + block, n);
        for (; i + lanes <= end; i += lanes) {
            add(hn::LoadU(floats, soft + i));
        }
        if (i < end) {
            add(load_last(soft + i, end - i));
            i = end;
        }
        log_mass = hn::Add(log_mass, logarithm(mass));
        mass = one;
    }
    return { total(log_mass), total(mean), total(variance) };
}

MagnitudeProfile profile(const float* soft, std::size_t n)
{
    // A demodulator's filters tie each value to its next neighbours, but hardly to one this far.
    const std::size_t lag = std::min<std::size_t>(7, n / 2);
    const Floats one = hn::Set(floats, 1);
    const Floats half = hn::Set(floats, 0.5F);
    Floats log_levels = hn::Zero(floats);
    Floats levels = hn::Zero(floats);
    Floats squares = hn::Zero(floats);
    Floats pairs = hn::Zero(floats);
    const auto add = [&](Floats first, Floats second) HWY_ATTR {
        const Floats a = hn::Mul(unless_erased(first), half);
        const Floats b = hn::Mul(unless_erased(second), half);
        const Floats level = hn::Add(a, b);
        const auto has_level =
            hn::And(hn::Gt(level, hn::Zero(floats)), hn::Lt(level, hn::Set(floats, INFINITY)));
        const auto is_pair = hn::And(has_level, hn::Gt(hn::Min(a, b), hn::Zero(floats)));
        const Floats contrast = hn::IfThenElseZero(is_pair, hn::Div(hn::Sub(a, b), level));
        log_levels = hn::Add(log_levels, hn::IfThenElseZero(has_level, logarithm(level)));
        levels = hn::Add(levels, hn::IfThenElseZero(has_level, one));
        squares = hn::MulAdd(contrast, contrast, squares);
        pairs = hn::Add(pairs, hn::IfThenElseZero(is_pair, one));
    };
    std::size_t i = 0;
    for (; i + lag + lanes <= n; i += lanes) {
        add(hn::LoadU(floats, soft + i), hn::LoadU(floats, soft + i + lag));
    }
    if (const std::size_t rest = n - lag - i; rest > 0) {
        add(load_last(soft + i, rest), load_last(soft + i + lag, rest));
    }
    return { std::min(std::exp(total(log_levels) / std::max(total(levels), 1.0F)), FLT_MAX),
             total(squares) / std::max(total(pairs), 1.0F) };
}

} // namespace

constexpr ChanceKernels chance_table{ error_moments, profile };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const ChanceKernels& chance_kernels() { return *ORDEPT_DISPATCH(chance_table); }

} // namespace gr::ordept::kernels
#endif
