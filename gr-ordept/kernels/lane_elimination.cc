// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_elimination.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lane_elimination.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#if HWY_TARGET != HWY_SCALAR
#include "kernels/lane_basis-inl.h"
#include "kernels/single_flips-inl.h"
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
std::unique_ptr<LaneEliminator> make_eliminator(const LaneCode& /*code*/) { return nullptr; }
#else
namespace {

//! Weights here come from keys, which lack the last bits of a magnitude. So a comparison counts
//! only if it holds with one side this many times as heavy.
constexpr float margin = 1.0001F;
//! Outside this range sums may overflow or vanish, and a word is left to the search.
constexpr float least_usual = 1e-30F;
constexpr float most_usual = 1e30F;
//! The search's first query weighs this many single flips.
constexpr std::size_t flips_a_query = 64;

using Flips = decltype(FirstRound::flips);

//! `limbs` is the number of 64-bit limbs that hold a word.
template <std::size_t limbs>
class Eliminator final : public LaneEliminator
{
public:
    explicit Eliminator(const LaneCode& code)
        : d_code(code), d_k(code.n - code.rows), d_mask(position_mask_for(code.n)), d_table(code)
    {
    }

    std::size_t words_at_once() const override { return lanes; }

    std::size_t run(ChosenWords words,
                    bool weighs,
                    FirstRound* rounds,
                    ShortBasis* bases,
                    Prefetcher& prefetcher) override
    {
        const float* soft[lanes];
        point_to_words(words, 0, soft);
        rank(soft, weighs);
        eliminate(prefetcher);
        find_allowances();
        const uint64_t settled = weigh_first_candidates();
        for (std::size_t lane = 0; lane < words.count; ++lane) {
            write_first_candidate(lane, rounds[lane]);
        }
        ChosenLane chosen[lanes];
        std::size_t count = 0;
        for (std::size_t lane = 0; lane < words.count; ++lane) {
            chosen[count] = { lane, &d_queried[count] };
            count += ~settled >> lane & 1;
        }
        count = make_queries(chosen, count, rounds);
        hand_on(chosen, count, bases);
        std::for_each_n(rounds, words.count, [](FirstRound& round) HWY_ATTR {
            round.size = 0;
            for (std::size_t limb = 0; limb < limbs; ++limb) {
                round.size += __builtin_popcountll(round.flips[limb]);
            }
        });
        if (weighs) {
            weigh_exactly(rounds, words.count);
        }
        return count;
    }

private:
    HWY_NOINLINE void rank(const float* const (&soft)[lanes], bool weighs)
    {
        d_ranks.rank(soft, d_code, weighs ? d_exact : nullptr);
    }
    HWY_NOINLINE void eliminate(Prefetcher& prefetcher)
    {
        d_pivots.eliminate(d_ranks, d_table, d_code, prefetcher);
    }

    HWY_INLINE Floats magnitudes(Ints keys) const
    {
        return as_floats(hn::AndNot(hn::Set(ints, d_mask), keys));
    }
    HWY_INLINE float magnitude(Key key) const { return magnitude_of(key & ~d_mask); }

    //! Bounds each word's Allowance from both sides. Hard decisions and extreme magnitudes get NaN.
    HWY_NOINLINE void find_allowances()
    {
        const Floats heaviest = magnitudes(d_ranks.last_weak);
        const Ints faintest = hn::Min(d_ranks.weak[0], d_ranks.weak[d_code.rows - 1]);
        const Mask is_soft = is_less(magnitudes(faintest), magnitudes(d_ranks.strong[d_k - 1]));
        const Mask is_in_range = hn::And(is_less(hn::Set(floats, least_usual), heaviest),
                                         is_less(heaviest, hn::Set(floats, most_usual)));
        const Mask is_usual = hn::And(is_soft, is_in_range);
        const Floats usual_heaviest = choose(is_usual, heaviest, hn::Set(floats, 1));
        hn::Store(usual_heaviest, floats, d_heaviest);
        const Floats scale = hn::Div(hn::Set(floats, d_code.allowance.tilt), usual_heaviest);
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
        for (std::size_t i = 0; i < std::max(d_code.rows, d_k); ++i) {
            weak_sum = i < d_code.rows ? add_term(weak_sum, d_ranks.weak[i]) : weak_sum;
            strong_sum = i < d_k ? add_term(strong_sum, d_ranks.strong[i]) : strong_sum;
        }
        const Floats sum = hn::Add(weak_sum, strong_sum);
        // Rounding would take up to a step off each term. Four more steps cover the sum's errors.
        const auto allowance_with = [&](float spare_steps) HWY_ATTR {
            const float log_patterns = d_code.allowance.log_patterns + spare_steps * log_mass_step;
            const Floats room =
                hn::NegMulAdd(sum, hn::Set(floats, ln_2), hn::Set(floats, log_patterns));
            return choose(is_usual, hn::Div(hn::ZeroIfNegative(room), scale), hn::Set(floats, NAN));
        };
        hn::Store(allowance_with(-4), floats, d_least_allowances);
        hn::Store(allowance_with(static_cast<float>(d_code.n) + 4), floats, d_most_allowances);
    }

    //! Weighs the codewords that flip no free position, and returns the lanes that they settle.
    HWY_NOINLINE uint64_t weigh_first_candidates()
    {
        const RowBits syndrome = d_pivots.syndrome;
        d_parity_flips = { hn::AndNot(d_pivots.opened.low, syndrome.low),
                           hn::AndNot(d_pivots.opened.high, syndrome.high) };
        const auto weight_of = [&](Ints bits, std::size_t first, std::size_t end) HWY_ATTR {
            Floats sum = hn::Zero(floats);
            for (std::size_t row = first; row < end; ++row, bits = hn::ShiftRight<1>(bits)) {
                sum = add_where(hn::TestBit(bits, splat(1)), sum, magnitudes(d_ranks.parity[row]));
            }
            return sum;
        };
        Floats weight =
            hn::Add(weight_of(d_parity_flips.low, 0, std::min<std::size_t>(d_code.rows, 32)),
                    weight_of(d_parity_flips.high, 32, d_code.rows));

        const Ints mask = hn::Set(ints, d_mask);
        Ints flips[2 * limbs];
        std::fill_n(flips, 2 * limbs, hn::Zero(ints));
        d_pivots.place_steps(d_ranks, [&](Ints keys, RowBits row) HWY_ATTR {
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

        hn::Store(weight, floats, d_first_weights);
        const Floats ending =
            hn::Add(magnitudes(d_pivots.lightest_free), hn::Load(floats, d_least_allowances));
        return mask_bits(ints,
                         hn::And(is_less(hn::Mul(weight, hn::Set(floats, margin)), ending),
                                 is_less(weight, hn::Set(floats, most_usual))));
    }

    HWY_INLINE void write_first_candidate(std::size_t lane, FirstRound& round) const
    {
        const uint64_t parity_flips = d_parity_flips.of(lane);
        round.is_settled = true;
        round.queries = 0;
        for (std::size_t limb = 0; limb < limbs; ++limb) {
            const uint64_t low = limb == d_k / 64 ? parity_flips << d_k % 64 : 0;
            const uint64_t high = limb == d_k / 64 + 1 ? parity_flips >> 1 >> (63 - d_k % 64) : 0;
            round.flips[limb] = d_other_flips[limb].of(lane) | low | high;
        }
    }

    //! Returns the weight of the codeword that flips one free position, and writes its flips.
    HWY_INLINE float weigh_flip(const ShortBasis& basis, std::size_t index, Flips& flips) const
    {
        float weight = 0;
        const auto flip = [&](Key key) {
            const auto position = static_cast<std::size_t>(key & d_mask);
            flips[limbs == 1 ? 0 : position / 64] |= uint64_t{ 1 } << position % 64;
            weight += magnitude(key);
        };
        flip(basis.free_keys()[index]);
        for (uint64_t rows = basis.syndrome ^ basis.columns[index]; rows != 0; rows &= rows - 1) {
            flip(basis.pivot_keys()[__builtin_ctzll(rows)]);
        }
        return weight;
    }

    std::size_t queried_flips() const { return std::min(d_k, flips_a_query); }

    //! Makes the first query of the chosen lanes, and keeps those that it leaves unsettled. Each
    //! part is done for all of them in turn, so that the processor can overlap their work.
    HWY_NOINLINE std::size_t
    make_queries(ChosenLane* chosen, std::size_t count, FirstRound* rounds) const
    {
        const std::size_t queried = queried_flips();
        for (std::size_t i = 0; i < count; ++i) {
            d_bases.list(chosen[i], std::min(d_k, queried + 1));
        }
        d_bases.reduce(chosen, count, 0, queried);
        LightestFlip lightest[lanes];
        for (std::size_t i = 0; i < count; ++i) {
            lightest[i] = lightest_flip(
                *chosen[i].basis, queried, d_code.rows, d_mask, d_heaviest[chosen[i].lane]);
        }
        std::size_t left = 0;
        for (std::size_t i = 0; i < count; ++i) {
            FirstRound& round = rounds[chosen[i].lane];
            round.queries = 1;
            round.is_settled = ends_after_query(chosen[i], lightest[i], round.flips);
            chosen[left] = chosen[i];
            left += round.is_settled ? 0 : 1;
        }
        return left;
    }

    HWY_INLINE bool
    ends_after_query(ChosenLane chosen, const LightestFlip& flip, Flips& flips) const
    {
        const std::size_t lane = chosen.lane;
        const ShortBasis& basis = *chosen.basis;
        const float first = d_first_weights[lane];
        const auto free = [&](std::size_t index) { return magnitude(basis.free_keys()[index]); };
        // It must be beyond doubt that the search makes this query at all.
        if (!((free(0) + d_most_allowances[lane]) * margin < first && first < most_usual)) {
            return false;
        }
        float best = first;
        float rival = flip.bound;
        if (flip.bound <= first * margin) {
            Flips others{};
            const float weight = weigh_flip(basis, flip.index, others);
            best = std::min(first, weight);
            rival = std::min(std::max(first, weight), flip.next_bound);
            flips = weight < first ? others : flips;
        }
        const float untried = std::min(free(0) + free(1), free(queried_flips()));
        return best * margin < std::min(rival, untried + d_least_allowances[lane]);
    }

    //! Writes the whole bases of the chosen lanes.
    HWY_NOINLINE void hand_on(ChosenLane* chosen, std::size_t count, ShortBasis* bases) const
    {
        const std::size_t queried = queried_flips();
        for (std::size_t i = 0; i < count; ++i) {
            const ShortBasis& known = *std::exchange(chosen[i].basis, bases + i);
            std::copy_n(known.columns.begin(), flips_a_query, bases[i].columns.begin());
            if (queried == d_k) {
                std::copy_n(known.keys.begin(),
                            ShortBasis::first_free + flips_a_query,
                            bases[i].keys.begin());
                bases[i].syndrome = known.syndrome;
            } else {
                d_bases.list(chosen[i], d_k);
            }
            d_bases.list_ranks(chosen[i]);
        }
        d_bases.reduce(chosen, count, queried, d_k);
    }

    HWY_NOINLINE void weigh_exactly(FirstRound* rounds, std::size_t count) const
    {
        // The values go by position and the flips by column.
        alignas(64) int32_t parts[2 * limbs][lanes]{};
        for (std::size_t lane = 0; lane < count; ++lane) {
            for (std::size_t part = 0; part < 2 * limbs; ++part) {
                parts[part][lane] =
                    static_cast<int32_t>(rounds[lane].flips[part / 2] >> part % 2 * 32);
            }
        }
        Floats sum = hn::Zero(floats);
        for (std::size_t position = 0; position < d_code.n; ++position) {
            const std::size_t column = d_code.column_of[position];
            const Mask is_flipped = hn::TestBit(hn::Load(ints, parts[column / 32]),
                                                splat(std::size_t{ 1 } << column % 32));
            sum = add_where(is_flipped, sum, hn::Abs(d_exact[position]));
        }
        alignas(64) float weights[lanes];
        hn::Store(sum, floats, weights);
        for (std::size_t lane = 0; lane < count; ++lane) {
            rounds[lane].weight = weights[lane];
        }
    }

    const LaneCode d_code;
    const std::size_t d_k;
    const Key d_mask;
    const ColumnTable<64 * limbs> d_table;
    LaneRanks d_ranks{};
    LanePivots d_pivots{};
    const LaneBases<ColumnTable<64 * limbs>> d_bases{ d_code, d_table, d_ranks, d_pivots };
    ShortBasis d_queried[lanes]{};
    //! The words' values, with NaN as zero. They are kept only if weights are wanted.
    Floats d_exact[64 * limbs]{};
    //! The magnitude of each word's last weak position, or 1 if the word is unusual.
    alignas(64) float d_heaviest[lanes]{};
    //! The first candidate's flips: those of the parity positions that stayed pivots go by row, and
    //! the others by position.
    RowBits d_parity_flips{};
    RowBits d_other_flips[limbs]{};
    alignas(64) float d_first_weights[lanes]{};
    alignas(64) float d_least_allowances[lanes]{};
    alignas(64) float d_most_allowances[lanes]{};
};

} // namespace

std::unique_ptr<LaneEliminator> make_eliminator(const LaneCode& code)
{
    return std::unique_ptr<LaneEliminator>(
        code.n <= 64    ? static_cast<LaneEliminator*>(new Eliminator<1>(code))
        : code.n <= 128 ? static_cast<LaneEliminator*>(new Eliminator<2>(code))
                        : new Eliminator<4>(code));
}
#endif

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

std::unique_ptr<LaneEliminator> make_lane_eliminator(const LaneCode& code)
{
    return ORDEPT_DISPATCH(make_eliminator)(code);
}

} // namespace gr::ordept::kernels
#endif
