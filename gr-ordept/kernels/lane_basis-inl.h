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

//! Fills a ShortBasis part by part, so that a word pays only for the parts that it needs.
template <typename Table>
class BasisOfLane
{
public:
    //! Writes the syndrome, the pivots and the free positions that were tried as pivots.
    HWY_INLINE BasisOfLane(const LaneCode& code,
                           const Table& table,
                           const LaneRanks& ranks,
                           const LanePivots& pivots,
                           std::size_t lane,
                           ShortBasis& out)
        : d_code(code), d_table(table), d_ranks(ranks), d_pivots(pivots), d_lane(lane), d_out(out)
    {
        for (std::size_t row = 0; row < LaneCode::most_rows; row += lanes) {
            hn::Store(hn::Zero(ints), ints, &out.keys[row]);
        }
        copy_lane(ranks.parity, code.rows, out.keys.data());
#pragma GCC unroll 4
        for (std::size_t step = 0, steps = pivots.count; step < steps; ++step) {
            const auto place = static_cast<uint32_t>(lane_of(pivots.places[step], lane));
            out.keys[place] = lane_of(pivots.keys[step], lane);
        }
        // As many strong positions have become pivots as weak ones have not. So the others keep
        // their ranks.
        d_listed = std::min(pivots.count - lane_of(ranks.weak_messages, lane), code.n - code.rows);
        out.syndrome = pivots.syndrome.of(lane);
    }

    //! Lists at least so many free positions. Certain bits follow them, for a vector's length.
    HWY_INLINE void list_free(std::size_t count)
    {
        constexpr Key certain = 0x7f800000;
        if (d_listed < count) {
            copy_lane(d_ranks.strong + d_listed, count - d_listed, d_out.free_keys() + d_listed);
            d_listed = count;
        }
        hn::StoreU(splat(certain), ints, d_out.free_keys() + d_listed);
    }

    //! Writes the columns of the listed free positions from `first`, a multiple of 64, to `end`.
    HWY_INLINE void reduce(std::size_t first, std::size_t end) const
    {
        for (std::size_t index = first; index < end; index += lanes) {
            const Ints* const keys = reinterpret_cast<const Ints*>(d_out.free_keys() + index);
            d_table.template look_up<false>(*keys, &d_out.columns[index]);
        }
        // Eight vectors hide the latency of a step, and still fit the registers.
        for (; first + 4 * long_lanes < end; first += 8 * long_lanes) {
            replay<8>(&d_out.columns[first]);
        }
        if (first < end) {
            replay<4>(&d_out.columns[first]);
        }
    }

    HWY_INLINE void list_ranks() const
    {
        const std::size_t rows = std::min(d_code.rows, LaneCode::most_rows);
        Key weak[LaneCode::most_positions];
        copy_lane(d_ranks.weak, rows, weak);
        hn::StoreU(hn::Set(ints, past_all_keys), ints, weak + rows);
        sort_keys(weak, rows, d_out.sorted_keys.data());
        copy_lane(d_ranks.strong, d_code.n - rows, &d_out.sorted_keys[rows]);
    }

private:
    HWY_INLINE void copy_lane(const Ints* from, std::size_t count, Key* to) const
    {
#pragma GCC unroll 8
        for (std::size_t i = 0, lane = d_lane; i < count; ++i) {
            to[i] = lane_of(from[i], lane);
        }
    }

    template <std::size_t vectors>
    HWY_INLINE void replay(uint64_t* columns) const
    {
        Longs held[vectors];
#pragma GCC unroll 8
        for (std::size_t i = 0; i < vectors; ++i) {
            held[i] = hn::Load(longs, columns + i * long_lanes);
        }
        const LanePivots::Step* const end = d_pivots.steps + lane_of(d_pivots.own_counts, d_lane);
        for (const LanePivots::Step* step = d_pivots.steps; step < end; ++step) {
            const Longs bit = hn::Set(longs, step->bit.of(d_lane));
            const Longs others = hn::Set(longs, step->others.of(d_lane));
#pragma GCC unroll 8
            for (std::size_t i = 0; i < vectors; ++i) {
                held[i] = reduced(held[i], bit, others);
            }
        }
#pragma GCC unroll 8
        for (std::size_t i = 0; i < vectors; ++i) {
            hn::Store(held[i], longs, columns + i * long_lanes);
        }
    }

    const LaneCode& d_code;
    const Table& d_table;
    const LaneRanks& d_ranks;
    const LanePivots& d_pivots;
    const std::size_t d_lane;
    ShortBasis& d_out;
    std::size_t d_listed;
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
