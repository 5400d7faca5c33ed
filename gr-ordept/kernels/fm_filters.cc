// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/fm_filters.h"
#include "kernels/dispatch.h"

#include <array>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fm_filters.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

static_assert(lanes <= fm_padding);

// Always give both members a value: on ARM, an implicit constructor is compiled without NEON.
struct Samples {
    Floats x;
    Floats y;
};

HWY_INLINE Samples load(PlanarIq iq, std::ptrdiff_t at)
{
    return { hn::LoadU(floats, iq.real + at), hn::LoadU(floats, iq.imaginary + at) };
}

HWY_INLINE Floats power_of(const Samples& z)
{
    return hn::Add(hn::Mul(z.x, z.x), hn::Mul(z.y, z.y));
}

//! The filter moved up and the filter moved down share all their products.
HWY_INLINE std::array<Samples, 2> filter_both(PlanarIq iq, std::ptrdiff_t at, TunedFilter filter)
{
    Samples even{ hn::Zero(floats), hn::Zero(floats) };
    Samples odd = even;
    for (std::ptrdiff_t lag = 0; lag <= static_cast<std::ptrdiff_t>(filter.reach); ++lag) {
        const Samples before = load(iq, at - lag);
        const Samples after = load(iq, at + lag);
        const Floats cosine = hn::Set(floats, filter.taps[2 * lag]);
        const Floats sine = hn::Set(floats, filter.taps[2 * lag + 1]);
        even.x = hn::Add(even.x, hn::Mul(cosine, hn::Add(before.x, after.x)));
        even.y = hn::Add(even.y, hn::Mul(cosine, hn::Add(before.y, after.y)));
        odd.x = hn::Add(odd.x, hn::Mul(sine, hn::Sub(before.x, after.x)));
        odd.y = hn::Add(odd.y, hn::Mul(sine, hn::Sub(before.y, after.y)));
    }
    return { Samples{ hn::Sub(even.x, odd.y), hn::Add(even.y, odd.x) },
             Samples{ hn::Add(even.x, odd.y), hn::Sub(even.y, odd.x) } };
}

void moments(PlanarIq iq, std::size_t count, TunedFilter filter, PowerMoments* both)
{
    Floats first[2] = { hn::Zero(floats), hn::Zero(floats) };
    Floats second[2] = { hn::Zero(floats), hn::Zero(floats) };
    for (std::size_t i = 0; i < count; i += lanes) {
        const auto filtered = filter_both(iq, i, filter);
        for (int side = 0; side < 2; ++side) {
            const Floats power = power_of(filtered[side]);
            first[side] = hn::Add(first[side], power);
            second[side] = hn::Add(second[side], hn::Mul(power, power));
        }
    }
    for (int side = 0; side < 2; ++side) {
        both[side] = { hn::GetLane(hn::SumOfLanes(floats, first[side])),
                       hn::GetLane(hn::SumOfLanes(floats, second[side])) };
    }
}

void filter_up(PlanarIq iq, std::size_t count, TunedFilter filter, float* real, float* imaginary)
{
    for (std::size_t i = 0; i < count; i += lanes) {
        const auto filtered = filter_both(iq, i, filter);
        hn::StoreU(filtered[0].x, floats, real + i);
        hn::StoreU(filtered[0].y, floats, imaginary + i);
    }
}

//! The error is below 1e-5 radians (Abramowitz and Stegun, 4.4.47). The angle of zero is 0.
HWY_INLINE Floats angle_of(const Samples& z)
{
    constexpr float pi = 3.14159265F;
    const Floats x = hn::Abs(z.x);
    const Floats y = hn::Abs(z.y);
    const Floats least = hn::Set(floats, std::numeric_limits<float>::min());
    const Floats ratio = hn::Div(hn::Min(x, y), hn::Max(hn::Max(x, y), least));
    const Floats square = hn::Mul(ratio, ratio);
    Floats angle = hn::Set(floats, 0.0208351F);
    for (const float coefficient : { -0.0851330F, 0.1801410F, -0.3302995F, 0.9998660F }) {
        angle = hn::Add(hn::Mul(angle, square), hn::Set(floats, coefficient));
    }
    angle = hn::Mul(angle, ratio);
    angle = hn::IfThenElse(hn::Gt(y, x), hn::Sub(hn::Set(floats, pi / 2), angle), angle);
    angle =
        hn::IfThenElse(hn::Lt(z.x, hn::Zero(floats)), hn::Sub(hn::Set(floats, pi), angle), angle);
    return hn::CopySign(angle, z.y);
}

HWY_INLINE Samples times_conjugate(const Samples& a, const Samples& b)
{
    return { hn::Add(hn::Mul(a.x, b.x), hn::Mul(a.y, b.y)),
             hn::Sub(hn::Mul(a.y, b.x), hn::Mul(a.x, b.y)) };
}

void discriminate(PlanarIq iq, std::size_t count, float centre, float* angles, float* sizes)
{
    const Samples turn{ hn::Set(floats, std::cos(centre)), hn::Set(floats, std::sin(centre)) };
    for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); i += lanes) {
        const Samples now = load(iq, i);
        const Floats angle = angle_of(times_conjugate(times_conjugate(now, load(iq, i - 1)), turn));
        hn::StoreU(hn::Add(angle, hn::Set(floats, centre)), floats, angles + i);
        hn::StoreU(hn::Sqrt(power_of(now)), floats, sizes + i);
    }
}

} // namespace

constexpr FmKernels fm_table{ moments, filter_up, discriminate };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const FmKernels& fm_kernels() { return *ORDEPT_DISPATCH(fm_table); }

} // namespace gr::ordept::kernels
#endif
