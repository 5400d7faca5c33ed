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

constexpr OddsKernels odds_table{ compute, mean_flips, extrinsic };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const OddsKernels& odds_kernels() { return *ORDEPT_DISPATCH(odds_table); }

} // namespace gr::ordept::kernels
#endif
