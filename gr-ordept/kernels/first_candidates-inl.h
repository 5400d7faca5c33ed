// SPDX-License-Identifier: GPL-3.0-or-later
// Finds, for one word in each lane, the codeword that flips no free position.
#if defined(ORDEPT_KERNELS_FIRST_CANDIDATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_FIRST_CANDIDATES_INL_H
#undef ORDEPT_KERNELS_FIRST_CANDIDATES_INL_H
#else
#define ORDEPT_KERNELS_FIRST_CANDIDATES_INL_H
#endif

#include "kernels/lane_pivots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! `limbs` is the number of 64-bit limbs that hold a word.
template <std::size_t limbs>
class FirstCandidates
{
public:
    // An implicit constructor would not be compiled for the target, which NEON's vectors need.
    FirstCandidates() {} // NOLINT(modernize-use-equals-default)

    //! Also has the pivots place their steps, which takes the same pass over them.
    HWY_NOINLINE void weigh(const LaneRanks& ranks, LanePivots& pivots, const LaneCode& code)
    {
        const RowBits syndrome = pivots.syndrome;
        d_parity_flips = { hn::AndNot(pivots.opened.low, syndrome.low),
                           hn::AndNot(pivots.opened.high, syndrome.high) };
        const auto weight_of = [&](Ints bits, std::size_t first, std::size_t end) HWY_ATTR {
            Floats sum = hn::Zero(floats);
#pragma GCC unroll 8
            for (std::size_t row = first; row < end; ++row, bits = hn::ShiftRight<1>(bits)) {
                sum = add_where(
                    hn::TestBit(bits, splat(1)), sum, magnitudes_in(ranks.parity[row], code.n));
            }
            return sum;
        };
        Floats weight =
            hn::Add(weight_of(d_parity_flips.low, 0, std::min<std::size_t>(code.rows, 32)),
                    weight_of(d_parity_flips.high, 32, code.rows));

        const Ints mask = hn::Set(ints, position_mask_for(code.n));
        Ints flips[2 * limbs];
        std::fill_n(flips, 2 * limbs, hn::Zero(ints));
        pivots.place_steps(ranks, [&](Ints keys, RowBits row) HWY_ATTR {
            const Ints positions = hn::And(keys, mask);
            const Mask stays =
                is_zero(hn::OrAnd(hn::And(row.low, syndrome.low), row.high, syndrome.high));
            weight =
                hn::Add(weight, as_floats(hn::IfThenZeroElse(stays, hn::Xor(keys, positions))));
            const Ints bit =
                hn::IfThenZeroElse(stays, hn::Shl(splat(1), hn::And(positions, splat(31))));
#pragma GCC unroll 8
            for (std::size_t part = 0; part < 2 * limbs; ++part) {
                flips[part] =
                    xor_where(hn::Eq(hn::ShiftRight<5>(positions), splat(part)), flips[part], bit);
            }
        });
        for (std::size_t limb = 0; limb < limbs; ++limb) {
            d_other_flips[limb] = { flips[2 * limb], flips[2 * limb + 1] };
        }

        hn::Store(weight, floats, weights);
    }

    HWY_INLINE void write_flips(std::size_t lane, std::size_t k, uint64_t* flips) const
    {
        const uint64_t parity_flips = d_parity_flips.of(lane);
        for (std::size_t limb = 0; limb < limbs; ++limb) {
            const uint64_t low = limb == k / 64 ? parity_flips << k % 64 : 0;
            const uint64_t high = limb == k / 64 + 1 ? parity_flips >> 1 >> (63 - k % 64) : 0;
            flips[limb] = d_other_flips[limb].of(lane) | low | high;
        }
    }

    alignas(64) float weights[lanes]{};

private:
    //! The flips of the parity positions that stayed pivots go by row, and the others by position.
    RowBits d_parity_flips{};
    RowBits d_other_flips[limbs]{};
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
