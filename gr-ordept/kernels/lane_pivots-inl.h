// SPDX-License-Identifier: GPL-3.0-or-later
// Gaussian elimination of H for one word in each lane. It reduces only the columns that it tries as
// pivots, and records its steps, since most words need no other column.
#if defined(ORDEPT_KERNELS_LANE_PIVOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_PIVOTS_INL_H
#undef ORDEPT_KERNELS_LANE_PIVOTS_INL_H
#else
#define ORDEPT_KERNELS_LANE_PIVOTS_INL_H
#endif

#include "kernels/lane_columns-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

/*!
 * A row keeps its parity position as its pivot if that is weak. For the other rows, the open ones,
 * the weak message positions are tried and then the strong positions, from the least reliable on.
 */
struct LanePivots {
    // An implicit constructor would not be compiled for the target, which NEON's vectors need.
    LanePivots() {} // NOLINT(modernize-use-equals-default)

    struct Step {
        //! The pivot's row, or zero if the column that was tried is no pivot.
        LaneColumns bit;
        //! The column's other rows.
        LaneColumns others;
    };

    template <typename Table>
    HWY_INLINE void eliminate(const LaneRanks& ranks,
                              const Table& table,
                              const LaneCode& code,
                              Prefetcher& prefetcher)
    {
        opened = ranks.strong_rows(code.rows);
        LaneColumns open = LaneColumns::from(opened);
        LaneColumns sum = LaneColumns::from(ranks.syndrome);
        d_k = code.n - code.rows;
        d_fewest_weak = hn::GetLane(hn::MinOfLanes(ints, ranks.weak_messages));
        d_most_weak = hn::GetLane(hn::MaxOfLanes(ints, ranks.weak_messages));
        choose_keys(ranks, 0);
        for (std::size_t step = 0; step < block; ++step) {
            fetch(table, step);
        }
        std::size_t first = 0;
        do {
            prefetcher.during<cycles::lane_elimination_pass * lanes>();
            choose_keys(ranks, first + block);
            take_steps(table, first, open, sum);
            first += block;
        } while (!open.are_zero());
        count = first;
        syndrome = sum.bits();
    }

    //! Calls `visit(keys, row)` for each step, and fills in `places` and the two members after it.
    template <typename Visit>
    HWY_INLINE void place_steps(const LaneRanks& ranks, Visit visit)
    {
        Ints next_free = splat(ShortBasis::first_free);
        Ints steps_done = hn::Zero(ints);
        Ints needed = steps_done;
        // If this position has become a pivot, then some weak position is free.
        Ints lightest = ranks.strong[0];
        for (std::size_t step = 0, end = count; step < end; ++step) {
            const RowBits row = steps[step].bit.bits();
            const Ints bit = hn::Or(row.low, row.high);
            const Mask is_free = is_zero(bit);
            // The exponent of a power of two, as a float, is the number of its bit.
            const Ints exponent =
                hn::And(hn::ShiftRight<23>(as_ints(hn::ConvertTo(floats, bit))), splat(255));
            const Ints bias = hn::IfThenElse(is_zero(row.low), splat(127 - 32), splat(127));
            places[step] = hn::IfThenElse(is_free, next_free, hn::Sub(exponent, bias));
            next_free = add_one_where(is_free, next_free);
            steps_done = hn::Add(steps_done, splat(1));
            needed = hn::IfThenElse(is_free, needed, steps_done);
            lightest = hn::IfThenElse(is_free, hn::Min(lightest, keys[step]), lightest);
            visit(keys[step], row);
        }
        own_counts = needed;
        lightest_free = lightest;
    }

    static constexpr std::size_t block = 4;
    static constexpr std::size_t most_steps = LaneCode::most_positions + 2 * block;

    Step steps[most_steps]{};
    //! The position that each step tried.
    Ints keys[most_steps]{};
    //! Where that position belongs among the keys of a ShortBasis: at its row, or with the free
    //! ones.
    Ints places[most_steps]{};
    //! How many steps each lane needed, and the least reliable of its free positions.
    Ints own_counts{};
    Ints lightest_free{};
    RowBits opened{};
    //! The reduced syndrome.
    RowBits syndrome{};
    std::size_t count{};

private:
    static constexpr std::size_t delays = 8;

    //! Looks up a step's columns. That is done a block ahead, since a vector cannot be loaded at
    //! once from where its lanes were stored one by one.
    template <typename Table>
    HWY_INLINE void fetch(const Table& table, std::size_t step)
    {
        table.template look_up<true>(keys[step], d_fetched[step % (2 * block)]);
    }

    HWY_INLINE void choose_keys(const LaneRanks& ranks, std::size_t first)
    {
        // A lane that has tried its weak message positions goes on with its strong ones, and after
        // those with the largest key.
        Ints tried[block];
#pragma GCC unroll 4
        for (std::size_t i = 0; i < block; ++i) {
            tried[i] = ranks.weak[std::min(first + i, LaneCode::most_rows - 1)];
        }
        const std::size_t end = std::min(d_most_weak + 1, first + block);
        for (std::size_t fewest = d_fewest_weak; fewest < end; fewest += delays) {
            go_on_with_strong(ranks, first, fewest, tried);
        }
#pragma GCC unroll 4
        for (std::size_t i = 0; i < block; ++i) {
            keys[first + i] = tried[i];
        }
    }

    //! Serves the lanes that have at least `fewest` weak message positions, and fewer than `delays`
    //! more. It delays their strong positions by powers of two, which needs no branch.
    HWY_INLINE void go_on_with_strong(const LaneRanks& ranks,
                                      std::size_t first,
                                      std::size_t fewest,
                                      Ints (&tried)[block]) const
    {
        constexpr std::size_t size = block + delays - 1;
        const Ints delay = hn::Sub(ranks.weak_messages, splat(fewest));
        const std::size_t last = first + block - 1 - fewest;
        Ints latest_first[size];
#pragma GCC unroll 16
        for (std::size_t i = 0; i < size; ++i) {
            latest_first[i] = ranks.strong[std::min(last - i, d_k)];
        }
#pragma GCC unroll 4
        for (std::size_t shift = delays / 2; shift > 0; shift /= 2) {
            const Mask is_delayed = hn::TestBit(delay, splat(shift));
#pragma GCC unroll 8
            for (std::size_t i = 0; i < block + shift - 1; ++i) {
                latest_first[i] =
                    hn::IfThenElse(is_delayed, latest_first[i + shift], latest_first[i]);
            }
        }
        const Ints first_strong =
            hn::IfThenElse(hn::Lt(delay, hn::Zero(ints)), splat(most_steps), ranks.weak_messages);
#pragma GCC unroll 4
        for (std::size_t i = 0; i < block; ++i) {
            tried[i] = hn::IfThenElse(
                hn::Lt(splat(first + i), first_strong), tried[i], latest_first[block - 1 - i]);
        }
    }

    template <typename Table>
    HWY_INLINE void
    take_steps(const Table& table, std::size_t first, LaneColumns& open, LaneColumns& sum)
    {
        constexpr std::size_t parts = LaneColumns::count;
        constexpr std::size_t vectors = parts * block;
        Longs columns[vectors];
#pragma GCC unroll 8
        for (std::size_t i = 0; i < vectors; ++i) {
            columns[i] = hn::Load(
                longs, d_fetched[first % (2 * block) + i / parts] + i % parts * long_lanes);
        }
#pragma GCC unroll 4
        for (const Step* step = steps; step < steps + first; ++step) {
#pragma GCC unroll 8
            for (std::size_t i = 0; i < vectors; ++i) {
                columns[i] =
                    reduced(columns[i], step->bit.parts[i % parts], step->others.parts[i % parts]);
            }
        }
#pragma GCC unroll 8
        for (std::size_t i = 0; i < vectors; ++i) {
            const std::size_t part = i % parts;
            // Each step waits for the one before it, which leaves time for the next lookups.
            if (part == 0) {
                fetch(table, first + block + i / parts);
            }
            const Longs choices = hn::And(columns[i], open.parts[part]);
            const Longs bit = hn::And(choices, hn::Sub(hn::Zero(longs), choices));
            const Longs others = hn::Xor(columns[i], bit);
            open.parts[part] = hn::Xor(open.parts[part], bit);
            steps[first + i / parts].bit.parts[part] = bit;
            steps[first + i / parts].others.parts[part] = others;
#pragma GCC unroll 4
            for (std::size_t later = i + parts; later < vectors; later += parts) {
                columns[later] = reduced(columns[later], bit, others);
            }
            sum.parts[part] = reduced(sum.parts[part], bit, others);
        }
    }

    std::size_t d_k{};
    //! The least and the greatest number of weak message positions in any lane.
    std::size_t d_fewest_weak{};
    std::size_t d_most_weak{};
    alignas(64) uint64_t d_fetched[2 * block][lanes]{};
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
