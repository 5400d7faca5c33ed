// SPDX-License-Identifier: GPL-3.0-or-later
// Operations on an array of vectors, in which each lane holds the values of another word.
#if defined(ORDEPT_KERNELS_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_ROWS_INL_H
#undef ORDEPT_KERNELS_ROWS_INL_H
#else
#define ORDEPT_KERNELS_ROWS_INL_H
#endif

#include "kernels/ranking.h"
#include "kernels/vectors-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! Points each lane at one of the chosen words, from slot `first` on. The last word fills any lanes
//! that are left.
HWY_INLINE void
point_to_words(const ChosenWords& words, std::size_t first, const float* (&soft)[lanes])
{
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        soft[lane] =
            words.values + words.indices[std::min(first + lane, words.count - 1)] * words.n;
    }
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void transpose(Ints* /*square*/) {}
#else
//! Transposes each square of four lanes in four rows.
HWY_INLINE void transpose_fours(Ints* rows)
{
    const hn::Repartition<int64_t, decltype(ints)> pairs;
    const auto low_ab = hn::BitCast(pairs, hn::InterleaveLower(ints, rows[0], rows[1]));
    const auto high_ab = hn::BitCast(pairs, hn::InterleaveUpper(ints, rows[0], rows[1]));
    const auto low_cd = hn::BitCast(pairs, hn::InterleaveLower(ints, rows[2], rows[3]));
    const auto high_cd = hn::BitCast(pairs, hn::InterleaveUpper(ints, rows[2], rows[3]));
    rows[0] = hn::BitCast(ints, hn::InterleaveLower(pairs, low_ab, low_cd));
    rows[1] = hn::BitCast(ints, hn::InterleaveUpper(pairs, low_ab, low_cd));
    rows[2] = hn::BitCast(ints, hn::InterleaveLower(pairs, high_ab, high_cd));
    rows[3] = hn::BitCast(ints, hn::InterleaveUpper(pairs, high_ab, high_cd));
}

//! Swaps the two off-diagonal parts, each `distance` lanes wide, of a pair of rows.
template <std::size_t distance>
HWY_INLINE void swap_corners(Ints& upper_row, Ints& lower_row)
{
    const Ints first = upper_row;
    const Ints second = lower_row;
    if constexpr (2 * distance == lanes) {
        upper_row = hn::ConcatLowerLower(ints, second, first);
        lower_row = hn::ConcatUpperUpper(ints, second, first);
    } else {
        const auto upper = hn::TestBit(hn::Iota(ints, 0), hn::Set(ints, distance));
        upper_row = hn::IfThenElse(upper, exchange_lanes<distance>(second), first);
        lower_row = hn::IfThenElse(upper, second, exchange_lanes<distance>(first));
    }
}

template <std::size_t distance = lanes / 2>
HWY_INLINE void transpose(Ints* square)
{
    if constexpr (distance > 2) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < lanes; ++i) {
            if ((i & distance) == 0) {
                swap_corners<distance>(square[i], square[i + distance]);
            }
        }
        transpose<distance / 2>(square);
    } else {
#pragma GCC unroll 4
        for (std::size_t i = 0; i < lanes; i += 4) {
            transpose_fours(square + i);
        }
    }
}
#endif

HWY_INLINE void order(Ints& low, Ints& high)
{
    const Ints least = hn::Min(low, high);
    high = hn::Max(low, high);
    low = least;
}

// merge_rows() and sort_rows() are Batcher's odd-even merge sort, in each lane. They go depth
// first, so that few registers are live at a time.
template <std::size_t count, std::size_t step>
HWY_INLINE void merge_rows(Ints* rows)
{
    if constexpr (2 * step >= count) {
        order(rows[0], rows[step]);
    } else {
        merge_rows<count, 2 * step>(rows);
        merge_rows<count, 2 * step>(rows + step);
#pragma GCC unroll 16
        for (std::size_t i = step; i + step < count; i += 2 * step) {
            order(rows[i], rows[i + step]);
        }
    }
}

template <std::size_t count>
HWY_INLINE void sort_rows(Ints* rows)
{
    if constexpr (count > 1) {
        sort_rows<count / 2>(rows);
        sort_rows<count / 2>(rows + count / 2);
        merge_rows<count, 1>(rows);
    }
}

//! Sorts rows whose values fall and then rise in each lane, by Batcher's bitonic merge.
template <std::size_t count>
HWY_INLINE void sort_bitonic_rows(Ints* rows)
{
    if constexpr (count > 1) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < count / 2; ++i) {
            order(rows[i], rows[i + count / 2]);
        }
        sort_bitonic_rows<count / 2>(rows);
        sort_bitonic_rows<count / 2>(rows + count / 2);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
