// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_elimination.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lane_elimination.cc"
#include <hwy/foreach_target.h>

#include "kernels/first_candidates-inl.h"
#include "kernels/lane_allowances-inl.h"
#include "kernels/lane_basis-inl.h"
#include "kernels/single_flips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

namespace {

//! Weights here come from keys, which lack the last bits of a magnitude. So a comparison counts
//! only if it holds with one side this many times as heavy, and a little more for denormals.
constexpr float margin = 1.0001F;
constexpr float least_margin = 1e-36F;
HWY_INLINE bool is_surely_less(float light, float heavy)
{
    return light * margin + least_margin < heavy;
}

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
        d_allowances.find(d_ranks, d_code);
        d_first.weigh(d_ranks, d_pivots, d_code);
        const uint64_t settled = settled_without_query();
        ChosenLane chosen[lanes];
        std::size_t count = 0;
        for (std::size_t lane = 0; lane < words.count; ++lane) {
            rounds[lane].is_settled = true;
            rounds[lane].queries = 0;
            d_first.write_flips(lane, d_k, rounds[lane].flips.data());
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

    HWY_INLINE float magnitude(Key key) const { return magnitude_of(key & ~d_mask); }

    //! Returns the lanes whose first candidate ends the search.
    HWY_INLINE uint64_t settled_without_query() const
    {
        const Floats weights = hn::Load(floats, d_first.weights);
        const Floats most =
            hn::MulAdd(weights, hn::Set(floats, margin), hn::Set(floats, least_margin));
        const Floats ending = hn::Add(magnitudes_in(d_pivots.lightest_free, d_code.n),
                                      hn::Load(floats, d_allowances.least));
        return mask_bits(
            ints, hn::And(is_less(most, ending), is_less(weights, hn::Set(floats, most_usual))));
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

    HWY_INLINE LightestFlip lightest_flip_of(ChosenLane chosen) const
    {
        return lightest_flip(*chosen.basis,
                             queried_flips(),
                             d_code.rows,
                             d_mask,
                             d_allowances.last_weak[chosen.lane]);
    }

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
            lightest[i] = lightest_flip_of(chosen[i]);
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
        ShortBasis& basis = *chosen.basis;
        const float first = d_first.weights[lane];
        const auto free = [&](std::size_t index) { return magnitude(basis.free_keys()[index]); };
        // It must be beyond doubt that the search makes this query at all.
        if (!(is_surely_less(free(0) + d_allowances.most[lane], first) && first < most_usual)) {
            return false;
        }
        const float ending =
            std::min(free(0) + free(1), free(queried_flips())) + d_allowances.least[lane];
        float best = first;
        float second = INFINITY;
        const auto offer = [&](std::size_t index) HWY_ATTR {
            Flips others{};
            const float weight = weigh_flip(basis, index, others);
            for (std::size_t limb = 0; limb < limbs; ++limb) {
                flips[limb] ^= (flips[limb] ^ others[limb]) & -uint64_t{ weight < best };
            }
            second = std::min(second, std::max(best, weight));
            best = std::min(best, weight);
        };
        float bound = flip.bound;
        if (!is_surely_less(best, bound)) {
            offer(flip.index);
            bound = flip.next_bound;
        }
        // Now and then only its coarse bound keeps the runner-up in the race.
        if (!is_surely_less(best, bound) && is_surely_less(best, ending)) {
            Key& key = basis.free_keys()[flip.index];
            const Key own = std::exchange(key, certain_key);
            const LightestFlip next = lightest_flip_of(chosen);
            key = own;
            offer(next.index);
            bound = next.next_bound;
        }
        return is_surely_less(best, std::min({ second, bound, ending }));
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
            const std::size_t column = d_code.positions[position].column;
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
    LaneAllowances d_allowances{};
    FirstCandidates<limbs> d_first{};
};

} // namespace

std::unique_ptr<LaneEliminator> make_eliminator(const LaneCode& code)
{
    if (code.n <= 64) {
        return std::make_unique<Eliminator<1>>(code);
    }
    if (code.n <= 128) {
        return std::make_unique<Eliminator<2>>(code);
    }
    return std::make_unique<Eliminator<4>>(code);
}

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
