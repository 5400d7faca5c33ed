// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the lightest of one word's codewords that flip a single free position, by sums of bytes.
// Unlike the kernels of weighing.h it builds no tables, which pay only over many queries.
#if defined(ORDEPT_KERNELS_SINGLE_FLIPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_SINGLE_FLIPS_INL_H
#undef ORDEPT_KERNELS_SINGLE_FLIPS_INL_H
#else
#define ORDEPT_KERNELS_SINGLE_FLIPS_INL_H
#endif

#include "kernels/lane_columns-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

//! The free position whose codeword has the least lower bound on its weight.
struct LightestFlip {
    std::size_t index;
    float bound;
    //! No other single flip gives a codeword that is lighter than this.
    float next_bound;
};

#if HWY_TARGET == HWY_SCALAR
//! As below. With one lane, whole magnitudes cost no more than bytes.
HWY_INLINE LightestFlip lightest_flip(const ShortBasis& basis,
                                      std::size_t count,
                                      std::size_t /*rows*/,
                                      Key position_mask,
                                      float /*heaviest*/)
{
    LightestFlip lightest{ 0, INFINITY, INFINITY };
    for (std::size_t index = 0; index < count; ++index) {
        float weight = magnitude_of(basis.free_keys()[index] & ~position_mask);
        for (uint64_t flips = basis.syndrome ^ basis.columns[index];
             flips != 0 && weight < lightest.next_bound;
             flips &= flips - 1) {
            weight += magnitude_of(basis.pivot_keys()[__builtin_ctzll(flips)] & ~position_mask);
        }
        lightest = weight < lightest.bound ? LightestFlip{ index, weight, lightest.bound }
                                           : LightestFlip{ lightest.index,
                                                           lightest.bound,
                                                           std::min(lightest.next_bound, weight) };
    }
    return lightest;
}
#else
constexpr hn::ScalableTag<uint8_t> bytes;
using Bytes = hn::Vec<hn::ScalableTag<uint8_t>>;

//! Returns the magnitudes of a few keys in whole steps, rounded down and capped.
HWY_INLINE Longs in_steps(const Key* keys, Key position_mask, float scale, float cap)
{
    constexpr hn::Rebind<int32_t, decltype(longs)> few_ints;
    constexpr hn::Rebind<float, decltype(longs)> few_floats;
    const auto bits = hn::AndNot(hn::Set(few_ints, position_mask), hn::LoadU(few_ints, keys));
    const auto steps = hn::Min(hn::Mul(hn::BitCast(few_floats, bits), hn::Set(few_floats, scale)),
                               hn::Set(few_floats, cap));
    // Highway's conversion spends most of its time on overflow, which the cap rules out.
#if HWY_TARGET == HWY_AVX3
    return Longs{ _mm512_cvttps_epu64(steps.raw) };
#elif HWY_TARGET == HWY_AVX2
    return Longs{ _mm256_cvtepu32_epi64(_mm_cvttps_epi32(steps.raw)) };
#else
    constexpr hn::Rebind<uint32_t, decltype(longs)> few_naturals;
    return hn::PromoteTo(longs, hn::BitCast(few_naturals, hn::ConvertTo(few_ints, steps)));
#endif
}

//! Adds each byte of `weights`, which is below 32, to that of `sums` where the byte of `flips` has
//! this bit.
HWY_INLINE Bytes add_flipped(Bytes sums, Bytes flips, int bit, Bytes weights)
{
#if HWY_TARGET == HWY_AVX3
    const auto is_flipped = hn::TestBit(flips, hn::Set(bytes, static_cast<uint8_t>(1 << bit)));
    return hn::IfThenElse(is_flipped, hn::Add(sums, weights), sums);
#else
    // Each of the three highest bits outweighs any weight, so a minimum chooses that or zero.
    const int shift = (7 - bit) / 3 * 3;
    constexpr hn::ScalableTag<uint16_t> pairs;
    const Bytes raised = hn::BitCast(bytes, hn::ShiftLeftSame(hn::BitCast(pairs, flips), shift));
    const Bytes flip = hn::And(raised, hn::Set(bytes, static_cast<uint8_t>(1 << (bit + shift))));
    return hn::Add(sums, hn::Min(flip, weights));
#endif
}

/*!
 * Weighs the first `count` free positions, which must fill whole vectors and be 64 at most. Pivots
 * are told apart up to the magnitude `heaviest`, which must be positive.
 */
HWY_INLINE LightestFlip lightest_flip(
    const ShortBasis& basis, std::size_t count, std::size_t rows, Key position_mask, float heaviest)
{
    // A byte sums the weights of eight rows, and must not overflow.
    constexpr float most_steps = 31;
    constexpr float most_own_steps = 1 << 20;
    constexpr int index_bits = 6;
    const float scale = most_steps / heaviest;

    // Byte j of planes[b] is the weight of row 8 j + b, as bit b of a column's byte j is its flip.
    alignas(64) uint64_t planes[8];
    for (std::size_t bit = 0; bit < 8; bit += long_lanes) {
        Longs packed = hn::Zero(longs);
        for (std::size_t byte = (rows + 7) / 8; byte-- > 0;) {
            const Key* const keys = basis.pivot_keys() + 8 * byte + bit;
            packed =
                hn::Or(hn::ShiftLeft<8>(packed), in_steps(keys, position_mask, scale, most_steps));
        }
        hn::Store(packed, longs, planes + bit);
    }

    // Only the even halves of these lanes count. The odd ones are kept at their largest.
    Ints least = hn::Set(ints, INT32_MAX);
    Ints second = least;
    Longs labels = hn::Iota(longs, uint64_t{ INT32_MAX } << 32);
    for (std::size_t first = 0; first < count; first += long_lanes) {
        const Bytes flips = hn::BitCast(
            bytes, hn::Xor(hn::Load(longs, &basis.columns[first]), hn::Set(longs, basis.syndrome)));
        Bytes sums = hn::Zero(bytes);
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; ++bit) {
            sums = add_flipped(sums, flips, bit, hn::BitCast(bytes, hn::Set(longs, planes[bit])));
        }
        const Longs steps =
            hn::Add(hn::SumsOf8(sums),
                    in_steps(basis.free_keys() + first, position_mask, scale, most_own_steps));
        const Ints labelled = hn::BitCast(ints, hn::Or(hn::ShiftLeft<index_bits>(steps), labels));
        second = hn::Min(second, hn::Max(least, labelled));
        least = hn::Min(least, labelled);
        labels = hn::Add(labels, hn::Set(longs, long_lanes));
    }
    const Ints winner = hn::MinOfLanes(ints, least);
    const Ints next = hn::MinOfLanes(ints, hn::IfThenElse(hn::Eq(least, winner), second, least));
    const float step = heaviest * (1 / most_steps);
    return { static_cast<std::size_t>(hn::GetLane(winner) & ((1 << index_bits) - 1)),
             static_cast<float>(hn::GetLane(winner) >> index_bits) * step,
             static_cast<float>(hn::GetLane(next) >> index_bits) * step };
}
#endif

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
