// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/odds.h"
#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/odds.cc"
#include <hwy/foreach_target.h>

#include "kernels/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

// Combines the lanes' masses of odd and of even sets into those of the whole word. It only adds and
// multiplies positive terms, because the usual difference of two products would cancel at high SNR.
template <std::size_t distance = lanes / 2>
HWY_INLINE void merge_parities(Floats& odd, Floats& even)
{
    if constexpr (distance > 0) {
        const Floats other_odd = exchange_lanes<distance>(odd);
        const Floats other_even = exchange_lanes<distance>(even);
        const Floats merged_odd =
            hn::MulAdd(odd, other_even, hn::MulAdd(even, other_odd, hn::Add(odd, other_odd)));
        even = hn::MulAdd(odd, other_odd, hn::MulAdd(even, other_even, hn::Add(even, other_even)));
        odd = merged_odd;
        merge_parities<distance / 2>(odd, even);
    }
}

OddsTotals compute(const float* soft, std::size_t n, float* odds)
{
    Floats singles = hn::Zero(floats);
    Floats odd = hn::Zero(floats);
    Floats even = hn::Zero(floats);
    for (std::size_t i = 0; i < n; i += lanes) {
        const Floats magnitudes =
            hn::Min(magnitudes_of(hn::LoadU(floats, soft + i)), hn::Set(floats, largest_log_odds));
        const Floats these =
            hn::IfThenElseZero(hn::FirstN(floats, HWY_MIN(n - i, lanes)), odds_of(magnitudes));
        hn::StoreU(these, floats, odds + i);
        singles = hn::Add(singles, these);
        const Floats next_odd = hn::MulAdd(even, these, hn::Add(odd, these));
        even = hn::MulAdd(odd, these, even);
        odd = next_odd;
    }
    merge_parities(odd, even);
    return { hn::GetLane(hn::SumOfLanes(floats, singles)), hn::GetLane(odd), hn::GetLane(even) };
}

//! Returns minus an upper bound on the odds. The bound joins the powers of two by straight lines,
//! which lie above the exponential.
HWY_INLINE Floats negated_odds_bound(const float* soft)
{
    // From 256 to 512 a float's mantissa is a fixed-point number. Shifted left, its whole part
    // becomes the result's sign and exponent, and its fraction the result's mantissa.
    constexpr float offset = 256 + 127 + 1e-3F;
    const Floats magnitudes =
        hn::Min(magnitudes_of(hn::LoadU(floats, soft)), hn::Set(floats, largest_log_odds));
    const Floats octaves =
        hn::MulAdd(magnitudes, hn::Set(floats, -1 / ln_2), hn::Set(floats, offset));
    return hn::BitCast(floats, hn::ShiftLeft<8>(hn::BitCast(ints, octaves)));
}

void bound_sums(const SoftWords& words, float* sums, Prefetcher& shared_prefetcher)
{
    constexpr std::size_t block = 64;
    Prefetcher prefetcher = shared_prefetcher;
    const std::size_t n = words.n;
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* const soft = words.values + word * n;
        Floats sum = hn::Zero(floats);
        std::size_t i = 0;
        for (; i + block <= n; i += block) {
            prefetcher.during<cycles::bound_64_odds>();
#pragma GCC unroll 4
            for (std::size_t j = 0; j < block; j += lanes) {
                sum = hn::Sub(sum, negated_odds_bound(soft + i + j));
            }
        }
        for (; i < n; i += lanes) {
            const auto real = hn::FirstN(floats, HWY_MIN(n - i, lanes));
            sum = hn::Sub(sum, hn::IfThenElseZero(real, negated_odds_bound(soft + i)));
        }
        sums[word] = hn::GetLane(hn::SumOfLanes(floats, sum));
    }
    shared_prefetcher = prefetcher;
}

// mass_by_size() uses at most eight lanes. Each round of merging its lanes costs as much as a
// hundred values, so wider vectors do not pay.
constexpr hn::CappedTag<float, 8> narrow;
constexpr std::size_t narrow_lanes = hn::MaxLanes(narrow);
using NarrowFloats = hn::Vec<hn::CappedTag<float, 8>>;

template <std::size_t distance>
HWY_INLINE NarrowFloats exchange_narrow(NarrowFloats values)
{
#if HWY_TARGET <= HWY_AVX2
    if constexpr (distance == 4) {
        return hn::SwapAdjacentBlocks(values);
    } else
#endif
    {
        return exchange_lanes<distance>(values);
    }
}

//! Combines the lanes' masses by size into those of the whole word, which is a product of
//! polynomials. Two lanes that merge each compute half of the terms.
template <std::size_t distance = narrow_lanes / 2>
HWY_INLINE void merge_sizes(NarrowFloats (&mass)[size_classes])
{
    if constexpr (distance > 0) {
        NarrowFloats half[size_classes];
#pragma GCC unroll 16
        for (auto& sum : half) {
            sum = hn::Zero(narrow);
        }
#pragma GCC unroll 16
        for (std::size_t i = 0; i < size_classes; ++i) {
            const NarrowFloats other = exchange_narrow<distance>(mass[i]);
#pragma GCC unroll 16
            for (std::size_t j = i; j < size_classes; ++j) {
                NarrowFloats& sum = half[class_of_size(i + j)];
                sum = hn::MulAdd(
                    i == j ? hn::Mul(other, hn::Set(narrow, 0.5F)) : other, mass[j], sum);
            }
        }
#pragma GCC unroll 16
        for (std::size_t i = 0; i < size_classes; ++i) {
            mass[i] = hn::Add(half[i], exchange_narrow<distance>(half[i]));
        }
        merge_sizes<distance / 2>(mass);
    }
}

MassBySize mass_by_size(const float* odds, std::size_t n)
{
    NarrowFloats mass[size_classes];
    for (std::size_t size = 0; size < size_classes; ++size) {
        mass[size] = hn::Set(narrow, size == 0 ? 1.0F : 0.0F);
    }
    for (std::size_t i = 0; i < n; i += narrow_lanes) {
        const NarrowFloats these = hn::LoadU(narrow, odds + i);
        const NarrowFloats wrapped = hn::Mul(mass[size_classes - 1], these);
#pragma GCC unroll 16
        for (std::size_t size = size_classes - 1; size > 0; --size) {
            mass[size] = hn::MulAdd(mass[size - 1], these, mass[size]);
        }
        mass[size_classes - 2] = hn::Add(mass[size_classes - 2], wrapped);
    }
    merge_sizes(mass);
    MassBySize totals;
    for (std::size_t size = 0; size < size_classes; ++size) {
        totals[size] = hn::GetLane(mass[size]);
    }
    return totals;
}

float mean_flips(const float* odds, std::size_t n, float tilt)
{
    Floats sum = hn::Zero(floats);
    for (std::size_t i = 0; i < n; i += lanes) {
        const Floats tilted = hn::Mul(hn::LoadU(floats, odds + i), hn::Set(floats, tilt));
        sum = hn::Add(sum, hn::Div(tilted, hn::Add(tilted, hn::Set(floats, 1.0F))));
    }
    return hn::GetLane(hn::SumOfLanes(floats, sum));
}

void extrinsic(const float* soft,
               const float* odds,
               const float* differing,
               std::size_t n,
               const Competition& competition,
               float* out)
{
    const Floats one = hn::Set(floats, 1.0F);
    const Floats tilt = hn::Set(floats, competition.tilt);
    const Floats unlisted = hn::Set(floats, competition.unlisted);
    const Floats listed = hn::Set(floats, competition.listed);
    const Floats tiny = hn::Set(floats, 1e-30F);
    for (std::size_t i = 0; i < n; i += lanes) {
        const Floats these = hn::Max(hn::LoadU(floats, odds + i), tiny);
        const Floats marked = hn::LoadU(floats, differing + i);
        const Floats against = hn::Abs(marked);
        const Floats unlisted_agreeing = hn::Div(unlisted, hn::MulAdd(tilt, these, one));
        const Floats agreeing = hn::Add(hn::Max(hn::Sub(listed, against), one), unlisted_agreeing);
        // The bit's own odds are divided out of the mass that differs.
        const Floats disagreeing = hn::MulAdd(unlisted_agreeing, tilt, hn::Div(against, these));
        const Floats ratio =
            hn::Min(hn::Max(hn::Div(disagreeing, agreeing), tiny), hn::Set(floats, 1e30F));
        const Floats for_zero = hn::Xor(logarithm(ratio), hn::And(marked, hn::SignBit(floats)));
        const auto is_one = hn::Gt(hn::LoadU(floats, soft + i), hn::Zero(floats));
        hn::StoreU(hn::IfThenElse(is_one, hn::Neg(for_zero), for_zero), floats, out + i);
    }
}

} // namespace

constexpr OddsKernels odds_table{ compute, bound_sums, mass_by_size, mean_flips, extrinsic };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const OddsKernels& odds_kernels() { return *ORDEPT_DISPATCH(odds_table); }

} // namespace gr::ordept::kernels
#endif
