// SPDX-License-Identifier: GPL-3.0-or-later
// Ranks the positions of one word in each lane, as far as elimination needs.
#if defined(ORDEPT_KERNELS_LANE_RANKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_RANKS_INL_H
#undef ORDEPT_KERNELS_LANE_RANKS_INL_H
#else
#define ORDEPT_KERNELS_LANE_RANKS_INL_H
#endif

#include "kernels/lane_elimination.h"
#include "kernels/lane_sorting-inl.h"
#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

HWY_INLINE int32_t lane_of(const Ints& values, std::size_t lane)
{
    int32_t value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&values) + lane * sizeof value, sizeof value);
    // This keeps the compiler from copying one lane of many vectors by shuffles, which is slower.
    asm("" : "+r"(value));
    return value;
}

HWY_INLINE Ints xor_where(Mask mask, Ints values, Ints change)
{
    return lanes > 8 ? hn::IfThenElse(mask, hn::Xor(values, change), values)
                     : hn::Xor(values, hn::IfThenElseZero(mask, change));
}

HWY_INLINE Floats add_where(Mask mask, Floats sums, Floats term)
{
    return lanes > 8 ? choose(mask, hn::Add(sums, term), sums)
                     : hn::Add(sums, hn::IfThenElseZero(hn::RebindMask(floats, mask), term));
}

//! Returns the magnitudes that the keys of a word of n positions hold.
HWY_INLINE Floats magnitudes_in(Ints keys, std::size_t n)
{
    return as_floats(hn::And(keys, magnitude_mask_for(n)));
}

//! One bit for each row of H, in each lane.
struct RowBits {
    HWY_INLINE uint64_t of(std::size_t lane) const
    {
        return uint64_t{ static_cast<uint32_t>(lane_of(high, lane)) } << 32 |
               static_cast<uint32_t>(lane_of(low, lane));
    }

    Ints low;
    Ints high;
};

//! Splits each word into its n-k least reliable positions, the weak ones, and its k strong ones.
struct LaneRanks {
    // An implicit constructor would not be compiled for the target, which NEON's vectors need.
    LaneRanks() {} // NOLINT(modernize-use-equals-default)

    //! Unless `copy` is null, it gets the values by position, with NaN as zero.
    HWY_INLINE void rank(const float* const (&soft)[lanes], const LaneCode& code, Floats* copy)
    {
        const std::size_t rows = code.rows;
        const std::size_t k = code.n - rows;
        read(soft, code, copy);
        pad_block(strong, k);
        pad_block(sorted_parity, rows);
        sort_lanes(strong, k);
        sort_lanes(sorted_parity, rows);

        // The first step of a bitonic merge of the two runs parts the weak from the strong.
        Ints last = hn::Zero(ints);
        Ints messages = last;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < rows; ++i) {
            Ints key = sorted_parity[rows - 1 - i];
            if (i < k) {
                messages = add_one_where(hn::Lt(strong[i], key), messages);
                order(key, strong[i]);
            }
            weak[i] = key;
            last = hn::Max(last, key);
        }
        last_weak = last;
        weak_messages = messages;
        sort_lane_valleys(strong, k);
        strong[k] = hn::Set(ints, past_all_keys);
    }

    //! Returns the rows whose parity position is strong.
    HWY_INLINE RowBits strong_rows(std::size_t rows) const
    {
        const auto bits_of_rows = [&](std::size_t first, std::size_t end) HWY_ATTR {
            Ints bits = hn::Zero(ints);
#pragma GCC unroll 8
            for (std::size_t row = end; row > first; --row) {
                const Ints minus_one = hn::BroadcastSignBit(hn::Sub(last_weak, parity[row - 1]));
                bits = hn::Sub(hn::Add(bits, bits), minus_one);
            }
            return bits;
        };
        return { bits_of_rows(0, std::min<std::size_t>(rows, 32)), bits_of_rows(32, rows) };
    }

    //! The weak message positions come first, by rising reliability. The parity positions follow.
    Ints weak[LaneCode::most_rows]{};
    //! These go by rising reliability, and the largest key follows them.
    Ints strong[LaneCode::most_positions + sorted_at_once]{};
    //! The key of each row's parity position.
    Ints parity[LaneCode::most_rows]{};
    Ints last_weak{};
    Ints weak_messages{};
    RowBits syndrome{};

private:
    //! Makes the keys and the syndrome. The message's keys go to `strong` for now.
    HWY_INLINE void read(const float* const (&soft)[lanes], const LaneCode& code, Floats* copy)
    {
        const std::size_t n = code.n;
        const std::size_t k = n - code.rows;
        const Ints magnitude_mask = magnitude_mask_for(n);
        RowBits sum{ splat(code.offset), splat(code.offset >> 32) };
        for (std::size_t first = 0; first < n; first += lanes) {
            Ints square[lanes];
            for (std::size_t word = 0; word < lanes; ++word) {
                square[word] = as_ints(hn::LoadU(floats, soft[word] + first));
            }
            transpose(square);
#pragma GCC unroll 16
            for (std::size_t i = 0; i < lanes; ++i) {
                if (first + i == n) {
                    break;
                }
                const LaneCode::Position& position = code.positions[first + i];
                const Floats values = as_floats(square[i]);
                const Mask is_one = is_less(hn::Zero(floats), values);
                sum = { xor_where(is_one, sum.low, hn::Set(ints, position.low_rows)),
                        xor_where(is_one, sum.high, hn::Set(ints, position.high_rows)) };
                const Ints numbers = as_ints(hn::IfThenElseZero(hn::Eq(values, values), values));
                if (copy != nullptr) {
                    copy[first + i] = as_floats(numbers);
                }
                const Ints keys = hn::OrAnd(hn::Set(ints, position.label), numbers, magnitude_mask);
                const std::size_t column = position.column;
                if (column < k) {
                    strong[column] = keys;
                } else {
                    sorted_parity[column - k] = parity[column - k] = keys;
                }
            }
        }
        syndrome = sum;
    }

    Ints sorted_parity[LaneCode::most_rows]{};
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
