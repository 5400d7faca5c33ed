// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/noise.h"
#include "kernels/dispatch.h"

#include <random>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/noise.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<uint32_t> draws;
using Draws = hn::Vec<hn::ScalableTag<uint32_t>>;

static_assert(random_lanes % lanes == 0);

template <int distance>
HWY_INLINE Draws rotate_left(Draws bits)
{
    return hn::RotateRight<32 - distance>(bits);
}

void draw_rows(RandomState& state, std::size_t rows, uint32_t* out)
{
    for (std::size_t lane = 0; lane < random_lanes; lane += lanes) {
        uint32_t* const stored = state.data() + lane;
        Draws a = hn::LoadU(draws, stored);
        Draws b = hn::LoadU(draws, stored + random_lanes);
        Draws c = hn::LoadU(draws, stored + 2 * random_lanes);
        Draws d = hn::LoadU(draws, stored + 3 * random_lanes);
        for (std::size_t row = 0; row < rows; ++row) {
            const Draws drawn = hn::Add(rotate_left<7>(hn::Add(a, d)), a);
            hn::StoreU(drawn, draws, out + row * random_lanes + lane);
            const Draws ac = hn::Xor(a, c);
            const Draws bd = hn::Xor(b, d);
            a = hn::Xor(a, bd);
            c = hn::Xor(ac, hn::ShiftLeft<9>(b));
            b = hn::Xor(b, ac);
            d = rotate_left<11>(bd);
        }
        hn::StoreU(a, draws, stored);
        hn::StoreU(b, draws, stored + random_lanes);
        hn::StoreU(c, draws, stored + 2 * random_lanes);
        hn::StoreU(d, draws, stored + 3 * random_lanes);
    }
}

HWY_INLINE Floats times(Floats values, float factor)
{
    return hn::Mul(values, hn::Set(floats, factor));
}

HWY_INLINE Floats as_signed_number(Draws bits)
{
    return hn::ConvertTo(floats, hn::BitCast(ints, bits));
}

//! Evaluates a polynomial by Horner's rule, given its coefficients from the lowest power on. It
//! avoids MulAdd(), which only some targets fuse, so that all targets round alike.
template <typename... Higher>
HWY_INLINE Floats polynomial([[maybe_unused]] Floats x, float constant, Higher... higher)
{
    if constexpr (sizeof...(higher) == 0) {
        return hn::Set(floats, constant);
    } else {
        return hn::Add(hn::Mul(polynomial(x, higher...), x), hn::Set(floats, constant));
    }
}

//! Makes a uniform number in (0, 1] from two draws, so that it can be as small as 2^-62. One draw
//! alone would cut the normal distribution's tails off at 6.7 sigma.
HWY_INLINE Floats uniform(Draws high, Draws low)
{
    const Draws odd_low = hn::Or(hn::ShiftRight<1>(low), hn::Set(draws, 1));
    return hn::Add(times(as_signed_number(hn::ShiftRight<1>(high)), 0x1p-31F),
                   times(as_signed_number(odd_low), 0x1p-62F));
}

//! Returns -2 ln u, the squared radius of the Box-Muller transform, by the series of atanh.
HWY_INLINE Floats squared_radius(Floats u)
{
    const auto [octaves, s] = logarithm_parts(u);
    const Floats series = polynomial(hn::Mul(s, s), 4.0F, 4.0F / 3, 4.0F / 5, 4.0F / 7, 4.0F / 9);
    return hn::Sub(hn::Mul(s, series), times(octaves, 2 * ln_2));
}

// Writes the two coordinates of the point with this radius and a random angle. The angle lies
// within 45 degrees of 0, where Taylor series are short. Its two lowest bits negate and swap the
// coordinates, which covers the other three quarters of the circle.
HWY_INLINE void store_point(Floats radius, Draws angle_bits, float* out)
{
    constexpr float quarter_pi = 0.78539816F;
    const Draws centred = hn::Or(hn::AndNot(hn::Set(draws, 3), angle_bits), hn::Set(draws, 2));
    const Floats angle = times(as_signed_number(centred), quarter_pi * 0x1p-31F);
    const Floats square = hn::Mul(angle, angle);
    const Floats cosine = polynomial(square, 1.0F, -0.5F, 1.0F / 24, -1.0F / 720, 1.0F / 40320);
    const Floats sine = hn::Mul(
        angle, polynomial(square, 1.0F, -1.0F / 6, 1.0F / 120, -1.0F / 5040, 1.0F / 362880));

    const Floats length = hn::Xor(radius, hn::BitCast(floats, hn::ShiftLeft<31>(angle_bits)));
    const auto swap = hn::RebindMask(floats, hn::TestBit(angle_bits, hn::Set(draws, 2)));
    hn::StoreU(hn::Mul(length, hn::IfThenElse(swap, sine, cosine)), floats, out);
    hn::StoreU(hn::Mul(length, hn::IfThenElse(swap, cosine, sine)), floats, out + random_lanes);
}

// The radii and the angles take a pass each, because one long chain of dependent operations would
// leave the processor waiting.
void to_normals(const uint32_t* rows, std::size_t blocks, float* out)
{
    const auto row = [rows](std::size_t block, std::size_t index, std::size_t lane) {
        return rows + (block * rows_per_block + index) * random_lanes + lane;
    };
    for (std::size_t block = 0; block < blocks; ++block) {
        for (std::size_t lane = 0; lane < random_lanes; lane += lanes) {
            const Floats u = uniform(hn::LoadU(draws, row(block, 0, lane)),
                                     hn::LoadU(draws, row(block, 1, lane)));
            hn::StoreU(squared_radius(u), floats, out + block * normals_per_block + lane);
        }
    }
    for (std::size_t block = 0; block < blocks; ++block) {
        for (std::size_t lane = 0; lane < random_lanes; lane += lanes) {
            float* const point = out + block * normals_per_block + lane;
            store_point(
                hn::Sqrt(hn::LoadU(floats, point)), hn::LoadU(draws, row(block, 2, lane)), point);
        }
    }
}

void add_symbols(const uint8_t* bits, std::size_t count, float mean, float deviation, float* values)
{
    constexpr hn::Rebind<uint8_t, hn::ScalableTag<uint32_t>> bytes;
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes) {
        const Draws signs = hn::ShiftLeft<31>(hn::PromoteTo(draws, hn::LoadU(bytes, bits + i)));
        const Floats symbols = hn::Xor(hn::Set(floats, -mean), hn::BitCast(floats, signs));
        const Floats noise = times(hn::LoadU(floats, values + i), deviation);
        hn::StoreU(hn::Add(noise, symbols), floats, values + i);
    }
    for (; i < count; ++i) {
        values[i] = values[i] * deviation + (bits[i] != 0 ? mean : -mean);
    }
}

//! Returns exp(-x) for x from 0 to 80. Unlike odds_of() in odds.cc, it gives the same bits on every
//! target.
HWY_INLINE Floats decay(Floats x)
{
    const Ints octaves = hn::ConvertTo(ints, times(x, 1 / ln_2));
    const Floats rest = hn::Sub(times(hn::ConvertTo(floats, octaves), ln_2), x);
    const Floats series = polynomial(
        rest, 1.0F, 1.0F, 0.5F, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720, 1.0F / 5040);
    return hn::BitCast(floats, hn::Sub(hn::BitCast(ints, series), hn::ShiftLeft<23>(octaves)));
}

//! Returns ln(exp(a) + exp(b)), the Jacobian logarithm, by ln(1 + t) = 2 atanh(t / (2 + t)).
HWY_INLINE Floats log_sum(Floats a, Floats b)
{
    const Floats negligible_gap = hn::Set(floats, 20);
    const Floats t = decay(hn::Min(hn::Abs(hn::Sub(a, b)), negligible_gap));
    const Floats s = hn::Div(t, hn::Add(t, hn::Set(floats, 2)));
    const Floats series = polynomial(hn::Mul(s, s), 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7, 2.0F / 9);
    return hn::Add(hn::Max(a, b), hn::Mul(s, series));
}

void demap_four_levels(const float* samples, const float* spacings, std::size_t count, float* llrs)
{
    for (std::size_t i = 0; i < count; i += lanes) {
        // The four values plus_1 to minus_3 are the levels' log likelihoods, less the terms that
        // all four share.
        const Floats spacing = hn::LoadU(floats, spacings + i);
        const Floats plus_1 = hn::Mul(hn::LoadU(floats, samples + i), spacing);
        const Floats minus_1 = hn::Neg(plus_1);
        const Floats outer_cost = times(hn::Mul(spacing, spacing), 4);
        const Floats plus_3 = hn::Sub(times(plus_1, 3), outer_cost);
        const Floats minus_3 = hn::Sub(times(minus_1, 3), outer_cost);
        const Floats positive = hn::Sub(log_sum(plus_1, plus_3), log_sum(minus_1, minus_3));
        const Floats inner = hn::Sub(log_sum(plus_1, minus_1), log_sum(plus_3, minus_3));
        hn::StoreInterleaved2(positive, inner, floats, llrs + 2 * i);
    }
}

void log_sums(
    const float* values, std::size_t count, float constant, float offset, float factor, float* sums)
{
    for (std::size_t i = 0; i < count; i += lanes) {
        const Floats shifted =
            hn::Add(times(hn::LoadU(floats, values + i), factor), hn::Set(floats, offset));
        hn::StoreU(log_sum(hn::Set(floats, constant), shifted), floats, sums + i);
    }
}

} // namespace

constexpr NoiseKernels noise_table{
    draw_rows, to_normals, add_symbols, demap_four_levels, log_sums
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

// The standard fixes seed_seq's algorithm, so every library gives the same state.
RandomState seeded_state(uint64_t seed, uint64_t stream)
{
    std::seed_seq sequence{ seed, seed >> 32, stream, stream >> 32 };
    RandomState state;
    sequence.generate(state.begin(), state.end());
    return state;
}

const NoiseKernels& noise_kernels() { return *ORDEPT_DISPATCH(noise_table); }

} // namespace gr::ordept::kernels
#endif
