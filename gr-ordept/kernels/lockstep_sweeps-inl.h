// SPDX-License-Identifier: GPL-3.0-or-later
// The lockstep search's two sweeps over all positions: from LLRs to ranked odds, and back to LLRs.
// Each handles as many words of a group as a vector has lanes, from `word` on.
#if defined(ORDEPT_KERNELS_LOCKSTEP_SWEEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LOCKSTEP_SWEEPS_INL_H
#undef ORDEPT_KERNELS_LOCKSTEP_SWEEPS_INL_H
#else
#define ORDEPT_KERNELS_LOCKSTEP_SWEEPS_INL_H
#endif

#include "kernels/lanes-inl.h"
#include "kernels/lockstep.h"
#include "kernels/rows-inl.h"
#include "kernels/selection.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

using Lanes = decltype(hn::Lt(Floats(), Floats()));

//! Larger magnitudes count as this one, so that products of a few odds stay in range.
constexpr float largest_magnitude = 16;

// A float's bit pattern is nearly linear in its logarithm (Mitchell's approximation), which gives
// odds_bits() a cheap exponential and llr_of_bits() a cheap logarithm. They undo each other, and
// are right to 0.06 in an LLR, which is far finer than iterative decoding needs.
constexpr float bits_per_llr = (1 << 23) / ln_2;
constexpr int32_t bits_of_one = 0x3f800000;

HWY_INLINE Ints odds_bits(Floats magnitudes)
{
    return hn::Sub(hn::Set(ints, bits_of_one),
                   hn::NearestInt(hn::Mul(magnitudes, hn::Set(floats, bits_per_llr))));
}

HWY_INLINE Floats llr_of_bits(Ints bits)
{
    return hn::Mul(hn::ConvertTo(floats, bits), hn::Set(floats, 1 / bits_per_llr));
}

HWY_INLINE auto for_ints(Lanes chosen) { return hn::RebindMask(ints, chosen); }

//! Returns a * b + c, rounded twice on every instruction set. MulAdd() rounds once on some of them.
HWY_INLINE Floats product_plus(Floats a, Floats b, Floats c) { return hn::Add(hn::Mul(a, b), c); }

struct RankedWords {
    // GCC compiles an implicit constructor without the target's instructions, which fails on ARM.
    HWY_INLINE RankedWords() {}

    //! The odds of the ranked positions, from the least reliable one on.
    Floats odds[lockstep_ranks];
    //! The sum of the odds of all positions that are not ranked.
    Floats unranked;
    Ints syndromes;
    Floats mean_magnitude;
};

/*!
 * Slices the words, and finds their syndromes, their odds and their least reliable positions.
 * The lowest bits of the odds hold the position, so they are unique and serve as keys.
 */
inline HWY_NOINLINE RankedWords rank_words(const LockstepCode& code,
                                           const LockstepGroup& group,
                                           std::size_t word,
                                           float* odds)
{
    constexpr std::size_t ranks = lockstep_ranks;
    const std::size_t n = code.n;
    const Ints odds_mask = hn::Set(ints, ~position_mask_for(longest_lockstep_word));
    const float* const input = group.input + word;
    const int32_t* const columns = code.columns;
    WordMask* const decisions = group.decisions;
    Ints syndromes = hn::Zero(ints);
    Ints position = hn::Zero(ints);
    Floats magnitude_sum = hn::Zero(floats);
    Floats unranked = hn::Zero(floats);
    const auto key_at = [&](std::size_t i) HWY_ATTR {
        const Floats llr = hn::Load(floats, input + i * group_words);
        const Lanes ones = hn::Gt(llr, hn::Zero(floats));
        const auto bits = static_cast<WordMask>(mask_bits(floats, ones));
        decisions[i] = lanes == group_words || word == 0 ? bits : decisions[i] | bits << word;
        syndromes =
            hn::Xor(syndromes, hn::IfThenElseZero(for_ints(ones), hn::Set(ints, columns[i])));
        const Floats magnitude = hn::Min(hn::Abs(llr), hn::Set(floats, largest_magnitude));
        magnitude_sum = hn::Add(magnitude_sum, magnitude);
        const Ints key = hn::OrAnd(position, odds_bits(magnitude), odds_mask);
        position = hn::Add(position, hn::Set(ints, 1));
        hn::Store(as_floats(key), floats, odds + i * group_words);
        return key;
    };

    // The largest odds so far are kept in rising order, so the least reliable position comes last.
    Ints kept[ranks];
    for (Ints& key : kept) {
        key = hn::Zero(ints);
    }
    for (std::size_t start = 0; start < n; start += ranks) {
        Ints keys[ranks];
        if (start + ranks <= n) {
#pragma GCC unroll 16
            for (std::size_t i = 0; i < ranks; ++i) {
                keys[i] = key_at(start + i);
            }
        } else {
            alignas(64) int32_t last[ranks][lanes] = {};
            for (std::size_t i = 0; start + i < n; ++i) {
                hn::Store(key_at(start + i), ints, last[i]);
            }
#pragma GCC unroll 16
            for (std::size_t i = 0; i < ranks; ++i) {
                keys[i] = hn::Load(ints, last[i]);
            }
        }
        sort_rows<ranks>(keys);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < ranks; ++i) {
            order(keys[ranks - 1 - i], kept[i]);
            unranked = hn::Add(unranked, as_floats(keys[ranks - 1 - i]));
        }
        sort_bitonic_rows<ranks>(kept);
    }
    RankedWords words;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < ranks; ++i) {
        words.odds[i] = as_floats(kept[ranks - 1 - i]);
    }
    words.syndromes = syndromes;
    words.mean_magnitude = hn::Div(magnitude_sum, hn::Set(floats, static_cast<float>(n)));
    words.unranked = unranked;
    return words;
}

struct CandidateMasses {
    Floats listed;
    Floats unlisted;
    std::size_t n;
    const float* odds;
    //! For each position, the mass of the candidates that flip it. The sweep sets it back to zero.
    float* flipped;
};

//! Writes each bit's extrinsic LLR, from the masses of the codewords that keep it and that flip it.
//! The codewords that were not found are taken to flip each bit by its own odds.
inline HWY_NOINLINE void
write_extrinsic(const LockstepGroup& group, std::size_t word, const CandidateMasses& masses)
{
    const float* const input = group.input + word;
    const float* const all_odds = masses.odds;
    float* const all_flipped = masses.flipped;
    float* const extrinsic = group.extrinsic + word;
    const Floats listed = masses.listed;
    const Floats missing = masses.unlisted;
    const Floats zero = hn::Zero(floats);
    for (std::size_t i = 0, end = masses.n * group_words; i < end; i += group_words) {
        const Floats odds = hn::Load(floats, all_odds + i);
        const Floats flipped = hn::Load(floats, all_flipped + i);
        hn::Store(zero, floats, all_flipped + i);
        const Floats scale = hn::Add(odds, hn::Set(floats, 1));
        const Floats keeping =
            product_plus(hn::Max(hn::Sub(listed, flipped), zero), scale, missing);
        const Floats flipping = product_plus(flipped, scale, hn::Mul(missing, odds));
        const Floats support =
            llr_of_bits(hn::Sub(as_ints(hn::Mul(keeping, odds)), as_ints(flipping)));
        const Lanes ones = hn::Gt(hn::Load(floats, input + i), zero);
        hn::Store(hn::IfThenElse(ones, support, hn::Neg(support)), floats, extrinsic + i);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
