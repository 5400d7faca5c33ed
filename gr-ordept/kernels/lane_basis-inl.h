// SPDX-License-Identifier: GPL-3.0-or-later
// Takes one lane's basis out of the lanes, by replaying the steps of its elimination.
#if defined(ORDEPT_KERNELS_LANE_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_BASIS_INL_H
#undef ORDEPT_KERNELS_LANE_BASIS_INL_H
#else
#define ORDEPT_KERNELS_LANE_BASIS_INL_H
#endif

#include "kernels/lane_pivots-inl.h"
#include "kernels/sort-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! The key of an infinite magnitude.
constexpr Key certain_key = 0x7f800000;

//! A lane, and where its basis goes.
struct ChosenLane {
    std::size_t lane;
    ShortBasis* basis;
};

//! Fills a ShortBasis part by part, so that a word pays only for the parts that it needs.
template <typename Table>
class LaneBases
{
public:
    LaneBases(const LaneCode& code,
              const Table& table,
              const LaneRanks& ranks,
              const LanePivots& pivots)
        : d_code(code), d_table(table), d_ranks(ranks), d_pivots(pivots)
    {
    }

    //! Writes the syndrome, the pivots, and at least `count` free positions. Certain bits follow
    //! those, for a vector's length.
    HWY_INLINE void list(ChosenLane chosen, std::size_t count) const
    {
        const auto [lane, basis] = chosen;
        Key* const keys = basis->keys.data();
#pragma GCC unroll 16
        for (std::size_t row = 0; row < LaneCode::most_rows; row += lanes) {
            hn::Store(hn::Zero(ints), ints, keys + row);
        }
        copy_lane(d_ranks.parity, lane, d_code.rows, keys);
        // As many strong positions have become pivots as weak ones have not. So those that were
        // not tried keep their ranks, and the steps write over the others.
        copy_lane(d_ranks.strong, lane, count, basis->free_keys());
#pragma GCC unroll 4
        for (std::size_t step = 0, steps = d_pivots.count; step < steps; ++step) {
            const auto place = static_cast<uint32_t>(lane_of(d_pivots.places[step], lane));
            keys[place] = lane_of(d_pivots.keys[step], lane);
        }
        hn::StoreU(splat(certain_key), ints, basis->free_keys() + count);
        basis->syndrome = d_pivots.syndrome.of(lane);
    }

    //! Writes the columns of the listed free positions from `first`, a multiple of 64, to `end`.
    HWY_INLINE void
    reduce(const ChosenLane* chosen, std::size_t count, std::size_t first, std::size_t end) const
    {
        const Table& table = d_table;
        for (std::size_t i = 0; i < count; ++i) {
            ShortBasis& basis = *chosen[i].basis;
            for (std::size_t index = first; index < end; index += lanes) {
                const auto* const keys = reinterpret_cast<const Ints*>(basis.free_keys() + index);
                table.template look_up<false>(*keys, &basis.columns[index]);
            }
        }
        // A step takes long, so two runs of columns go side by side, of one word or of two.
        Run waiting{};
        for (std::size_t i = 0; i < count; ++i) {
            const ChosenLane each = chosen[i];
            for (std::size_t index = first; index < end; index += run_vectors * long_lanes) {
                const Run run{ each.lane, &each.basis->columns[index] };
                if (waiting.columns == nullptr) {
                    waiting = run;
                } else {
                    replay<2>({ std::exchange(waiting, {}), run });
                }
            }
        }
        if (waiting.columns != nullptr) {
            replay<1>({ waiting });
        }
    }

    HWY_INLINE void list_ranks(ChosenLane chosen) const
    {
        const std::size_t rows = std::min(d_code.rows, LaneCode::most_rows);
        Key* const sorted = chosen.basis->sorted_keys.data();
        Key weak[LaneCode::most_positions];
        copy_lane(d_ranks.weak, chosen.lane, rows, weak);
        hn::StoreU(hn::Set(ints, past_all_keys), ints, weak + rows);
        sort_keys(weak, rows, sorted);
        copy_lane(d_ranks.strong, chosen.lane, d_code.n - rows, sorted + rows);
    }

private:
    static constexpr std::size_t run_vectors = 4;
    struct Run {
        std::size_t lane;
        uint64_t* columns;
    };

    static HWY_INLINE void copy_lane(const Ints* from, std::size_t lane, std::size_t count, Key* to)
    {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < count; ++i) {
            to[i] = lane_of(from[i], lane);
        }
    }

    template <std::size_t count>
    HWY_INLINE void replay(const std::array<Run, count>& runs) const
    {
        Longs held[count * run_vectors];
        const auto place = [&](std::size_t i) {
            return runs[i / run_vectors].columns + i % run_vectors * long_lanes;
        };
#pragma GCC unroll 8
        for (std::size_t i = 0; i < count * run_vectors; ++i) {
            held[i] = hn::Load(longs, place(i));
        }
        const LanePivots::Step* const end =
            d_pivots.steps + std::max(lane_of(d_pivots.own_counts, runs.front().lane),
                                      lane_of(d_pivots.own_counts, runs.back().lane));
        for (const LanePivots::Step* step = d_pivots.steps; step < end; ++step) {
#pragma GCC unroll 8
            for (std::size_t i = 0; i < count * run_vectors; ++i) {
                const std::size_t lane = runs[i / run_vectors].lane;
                held[i] = reduced(held[i],
                                  hn::Set(longs, step->bit.of(lane)),
                                  hn::Set(longs, step->others.of(lane)));
            }
        }
#pragma GCC unroll 8
        for (std::size_t i = 0; i < count * run_vectors; ++i) {
            hn::Store(held[i], longs, place(i));
        }
    }

    const LaneCode& d_code;
    const Table& d_table;
    const LaneRanks& d_ranks;
    const LanePivots& d_pivots;
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
