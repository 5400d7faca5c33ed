// SPDX-License-Identifier: GPL-3.0-or-later
// Makes and filters vectors of keys and syndromes; compiled once for each Highway target.
#if defined(ORDEPT_KERNELS_KEYS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_KEYS_INL_H
#undef ORDEPT_KERNELS_KEYS_INL_H
#else
#define ORDEPT_KERNELS_KEYS_INL_H
#endif

#include "kernels/selection.h"
#include "kernels/vectors-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

HWY_INLINE Ints keys_of(const float* soft, Ints positions, Ints magnitude_mask)
{
    const Floats values = hn::LoadU(floats, soft);
    const Ints numbers = hn::BitCast(ints, hn::IfThenElseZero(hn::Eq(values, values), values));
    return hn::OrAnd(positions, numbers, magnitude_mask);
}

HWY_INLINE Ints magnitude_mask_for(std::size_t n)
{
    return hn::Set(ints, past_all_keys & ~position_mask_for(n));
}

HWY_INLINE Ints pad_from(std::size_t count, Ints positions, Ints keys)
{
    const auto real = hn::Lt(positions, hn::Set(ints, static_cast<int32_t>(count)));
    return hn::IfThenElse(real, keys, hn::Set(ints, past_all_keys));
}

//! Writes the keys of a whole word, and pads them with the largest key to whole vectors.
HWY_INLINE void make_keys(const float* soft, std::size_t n, Key* keys)
{
    const Ints magnitude_mask = magnitude_mask_for(n);
    Ints positions = hn::Iota(ints, 0);
    for (std::size_t i = 0; i < n;
         i += lanes, positions = hn::Add(positions, hn::Set(ints, lanes))) {
        hn::StoreU(
            pad_from(n, positions, keys_of(soft + i, positions, magnitude_mask)), ints, keys + i);
    }
}

constexpr float steps_in_ln_2 = 4096;
constexpr float log_mass_step = ln_2 / steps_in_ln_2;
//! The x at which the curve of log_mass_steps() reaches zero. With this value the curve stays
//! within 0.009 of ln(1 + exp(-x)).
constexpr float log_mass_reach = 10.8F;

/*!
 * Approximates ln(1 + exp(-x)), for x = scale * magnitude, by ln 2 * (1 - x / log_mass_reach)^8.
 * The result is a whole number of log_mass_step, so that a sum is the same on every instruction
 * set.
 */
HWY_INLINE Ints log_mass_steps(Ints keys, Floats scale)
{
    // Without its lowest bits, the key of a certain bit is infinity rather than NaN.
    const Floats magnitudes = hn::BitCast(floats, hn::And(keys, hn::Set(ints, ~0xffff)));
    const Floats scaled = hn::Mul(magnitudes, hn::Mul(scale, hn::Set(floats, 1 / log_mass_reach)));
    Floats term = hn::Max(hn::Sub(hn::Set(floats, 1), scaled), hn::Zero(floats));
    for (int squaring = 0; squaring < 3; ++squaring) {
        term = hn::Mul(term, term);
    }
    return hn::ConvertTo(ints, hn::Mul(term, hn::Set(floats, steps_in_ln_2)));
}

//! Returns the lanes whose syndrome may be a column of H: those whose low bits select a set bit of
//! the filter.
HWY_INLINE auto passes_filter(const uint32_t* filter, uint32_t mask, Ints syndromes)
{
    const Ints bits = hn::And(syndromes, hn::Set(ints, static_cast<int32_t>(mask)));
    const Ints entries =
        hn::GatherIndex(ints, reinterpret_cast<const int32_t*>(filter), hn::ShiftRight<5>(bits));
    return hn::Lt(hn::Shl(entries, hn::AndNot(bits, hn::Set(ints, 31))), hn::Zero(ints));
}

//! This table gives, for each mask of up to eight lanes, the indices of its set bits, a byte each.
inline constexpr auto kept_lanes = [] {
    std::array<std::array<uint8_t, 8>, 256> table{};
    for (std::size_t mask = 0; mask < table.size(); ++mask) {
        for (std::size_t lane = 0, count = 0; lane < 8; ++lane) {
            if ((mask >> lane) & 1) {
                table[mask][count++] = static_cast<uint8_t>(lane);
            }
        }
    }
    return table;
}();

//! Stores a whole vector that begins with the kept lanes, and returns their number.
template <class Mask>
HWY_INLINE std::size_t store_kept(Ints values, Mask kept, int32_t* out)
{
    // CompressStore() is microcoded on AMD, and below AVX-512 older Highway releases copy the
    // table behind Compress() on every call.
    if constexpr (lanes == 1 || lanes > 8) {
        hn::StoreU(hn::Compress(values, kept), ints, out);
    } else {
        constexpr hn::Rebind<uint8_t, hn::ScalableTag<int32_t>> bytes;
        const Ints order =
            hn::PromoteTo(ints, hn::LoadU(bytes, kept_lanes[mask_bits(ints, kept)].data()));
        hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(ints, order)), ints, out);
    }
    return hn::CountTrue(ints, kept);
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
