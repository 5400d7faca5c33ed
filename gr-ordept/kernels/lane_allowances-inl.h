// SPDX-License-Identifier: GPL-3.0-or-later
// Bounds the allowance of core/algorithms/elimination/allowance.h for one word in each lane.
#if defined(ORDEPT_KERNELS_LANE_ALLOWANCES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_ALLOWANCES_INL_H
#undef ORDEPT_KERNELS_LANE_ALLOWANCES_INL_H
#else
#define ORDEPT_KERNELS_LANE_ALLOWANCES_INL_H
#endif

#include "kernels/lane_ranks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! Outside this range sums may overflow or vanish, and a word is left to the search.
constexpr float least_usual = 1e-30F;
constexpr float most_usual = 1e30F;

struct LaneAllowances {
    HWY_NOINLINE void find(const LaneRanks& ranks, const LaneCode& code)
    {
        const std::size_t k = code.n - code.rows;
        const Floats heaviest = magnitudes_in(ranks.last_weak, code.n);
        Mask is_soft = is_less(heaviest, magnitudes_in(ranks.strong[(k - 1) / 2], code.n));
        for (std::size_t i = 0; i < code.rows && !hn::AllTrue(ints, is_soft); ++i) {
            const Floats weak = magnitudes_in(ranks.weak[i], code.n);
            is_soft =
                hn::Or(is_soft, hn::And(is_less(hn::Zero(floats), weak), is_less(weak, heaviest)));
        }
        const Mask is_in_range = hn::And(is_less(hn::Set(floats, least_usual), heaviest),
                                         is_less(heaviest, hn::Set(floats, most_usual)));
        const Mask is_usual = hn::And(is_soft, is_in_range);
        const Floats usual_heaviest = choose(is_usual, heaviest, hn::Set(floats, 1));
        hn::Store(usual_heaviest, floats, last_weak);
        const Floats scale = hn::Div(hn::Set(floats, code.allowance.tilt), usual_heaviest);
        // These are the terms of log_mass_steps(), in fewer instructions since they are not
        // rounded.
        const Floats slope = hn::Mul(scale, hn::Set(floats, 1 / log_mass_reach));
        const auto add_term = [&](Floats sum, Ints keys) HWY_ATTR {
            const Floats coarse = as_floats(hn::AndNot(splat(0xffff), keys));
            Floats term =
                hn::Max(hn::NegMulAdd(coarse, slope, hn::Set(floats, 1)), hn::Zero(floats));
            term = hn::Mul(term, term);
            term = hn::Mul(term, term);
            return hn::MulAdd(term, term, sum);
        };
        Floats weak_sum = hn::Zero(floats);
        Floats strong_sum = weak_sum;
        for (std::size_t i = 0; i < std::max(code.rows, k); ++i) {
            weak_sum = i < code.rows ? add_term(weak_sum, ranks.weak[i]) : weak_sum;
            strong_sum = i < k ? add_term(strong_sum, ranks.strong[i]) : strong_sum;
        }
        const Floats sum = hn::Add(weak_sum, strong_sum);
        // Rounding would take up to a step off each term. Four more steps cover the sum's errors.
        const auto allowance_with = [&](float spare_steps) HWY_ATTR {
            const float log_patterns = code.allowance.log_patterns + spare_steps * log_mass_step;
            const Floats room =
                hn::NegMulAdd(sum, hn::Set(floats, ln_2), hn::Set(floats, log_patterns));
            return choose(is_usual, hn::Div(hn::ZeroIfNegative(room), scale), hn::Set(floats, NAN));
        };
        hn::Store(allowance_with(-4), floats, least);
        hn::Store(allowance_with(static_cast<float>(code.n) + 4), floats, most);
    }

    //! Both bounds are NaN for an unusual word: one of hard decisions, or of extreme magnitudes.
    alignas(64) float least[lanes];
    alignas(64) float most[lanes];
    //! The magnitude of the last weak position, or 1 for an unusual word.
    alignas(64) float last_weak[lanes];
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
