// SPDX-License-Identifier: GPL-3.0-or-later
// Readies one block of codewords after another for its transform; compiled once for each target.
#if defined(ORDEPT_KERNELS_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_BLOCKS_INL_H
#undef ORDEPT_KERNELS_BLOCKS_INL_H
#else
#define ORDEPT_KERNELS_BLOCKS_INL_H
#endif

#include "kernels/correlation.h"
#include "kernels/hadamard-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

template <typename Score>
constexpr int lane_bits_of = __builtin_ctzll(hn::MaxLanes(hn::ScalableTag<Score>{}));

template <typename Score>
HWY_INLINE std::size_t vectors_in_block(const BlockedCode<Score>& code)
{
    return std::size_t{ 1 } << (code.block_bits - lane_bits_of<Score>);
}

template <typename Score>
HWY_INLINE uint32_t count_blocks(const BlockedCode<Score>& code)
{
    return 1U << std::max(code.message_bits - code.block_bits, 0);
}

//! Negates the values of the positions whose sign changes on entering this block.
template <typename Score>
HWY_INLINE void enter_block(const BlockedCode<Score>& code, uint32_t index, Score* values)
{
    const hn::ScalableTag<Score> tag;
    const int bit = index == 0 ? first_block_bit : __builtin_ctz(index);
    const auto chosen = hn::Set(tag, static_cast<Score>(Score{ 1 } << bit));
    const Score* const negations = code.negations;
    for (std::size_t i = 0, n = code.padded_n; i < n; i += hn::MaxLanes(tag)) {
        const auto value = hn::Load(tag, values + i);
        const auto negates = hn::TestBit(hn::Load(tag, negations + i), chosen);
        hn::Store(hn::IfThenElse(negates, hn::Neg(value), value), tag, values + i);
    }
}

// A position's signs across the lanes do the work of the transform's first stages.
template <typename Score>
HWY_INLINE auto spread_term(const BlockTerm& term, const Score* values, const Score* lane_signs)
{
    const hn::ScalableTag<Score> tag;
    const auto signs = hn::Load(tag, lane_signs + term.signs);
    return hn::Sub(hn::Xor(hn::Set(tag, values[term.position]), signs), signs);
}

template <typename Score>
HWY_INLINE void fill_block(const BlockedCode<Score>& code, const Score* values, Score* block)
{
    const hn::ScalableTag<Score> tag;
    // Vector stores may alias anything, so the loops read copies.
    const BlockTerm* const terms = code.terms;
    const Score* const lane_signs = code.lane_signs;
    const std::size_t firsts = vectors_in_block(code);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < firsts; ++i) {
        hn::Store(spread_term(terms[i], values, lane_signs), tag, block + i * hn::MaxLanes(tag));
    }
#pragma GCC unroll 4
    for (std::size_t i = firsts, count = code.term_count; i < count; ++i) {
        Score* const sum = block + terms[i].place_in_block;
        hn::Store(hn::Add(hn::Load(tag, sum), spread_term(terms[i], values, lane_signs)), tag, sum);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
