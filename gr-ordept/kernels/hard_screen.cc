// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/hard_screen.h"
#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hard_screen.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<uint8_t> elements;
using Elements = hn::Vec<hn::ScalableTag<uint8_t>>;
constexpr std::size_t largest_t = ScreenedCode::largest_t;

HWY_INLINE Elements each(std::size_t value)
{
    return hn::Set(elements, static_cast<uint8_t>(value));
}

struct Nibbles {
    static HWY_INLINE Nibbles of(Elements values)
    {
        return { hn::And(values, each(15)), hn::ShiftRight<4>(values) };
    }
    //! `maps` has the map of the low four bits, and then that of the high four.
    HWY_INLINE Elements mapped(const NibbleMap* maps) const
    {
#if HWY_TARGET == HWY_SCALAR
        return each(maps[0][hn::GetLane(low)] ^ maps[1][hn::GetLane(high)]);
#else
        return hn::Xor(hn::TableLookupBytes(hn::LoadDup128(elements, maps[0].data()), low),
                       hn::TableLookupBytes(hn::LoadDup128(elements, maps[1].data()), high));
#endif
    }

    Elements low;
    Elements high;
};

//! An element in each lane, with its products with 1, x, x^2 and so on.
struct Factor {
    HWY_INLINE void set(Elements value, const ScreenedCode& code)
    {
#pragma GCC unroll 8
        for (Elements& multiple : multiples) {
            multiple = value;
            const auto overflows = hn::TestBit(value, each(code.highest_bit));
            value = hn::Xor(hn::Add(value, value),
                            hn::IfThenElseZero(overflows, each(code.polynomial)));
        }
    }
    HWY_INLINE Elements times(Elements other) const
    {
        Elements product = hn::Zero(elements);
#pragma GCC unroll 8
        for (std::size_t bit = 0; bit < 8; ++bit) {
            const auto is_set = hn::TestBit(other, each(std::size_t{ 1 } << bit));
            product = hn::Xor(product, hn::IfThenElseZero(is_set, multiples[bit]));
        }
        return product;
    }

    Elements multiples[8];
};

//! Sets sums[j] to the word's value at alpha^j, for j from 1 to 2t - 1.
HWY_INLINE void
find_sums(const ScreenedCode& code, const ScreenedWords& words, std::size_t first, Elements* sums)
{
    const NibbleMap* maps = code.sums;
    for (std::size_t j = 1; j < 2 * code.t; j += 2) {
        Elements sum = hn::Zero(elements);
        for (std::size_t byte = 0; byte < code.bytes; ++byte, maps += 2) {
            sum = hn::Xor(sum,
                          Nibbles::of(hn::Load(elements, &words.bytes[byte][first])).mapped(maps));
        }
        sums[j] = sum;
        Factor half{};
        half.set(sums[(j + 1) / 2], code);
        sums[j + 1] = half.times(sums[(j + 1) / 2]);
    }
}

//! Writes a multiple of the locator, and returns its degree. Past a degree of t it is cut short.
HWY_INLINE Elements find_locator(const ScreenedCode& code, const Elements* sums, Elements* locator)
{
    constexpr hn::RebindToSigned<decltype(elements)> counts;
    const std::size_t t = code.t;
    // The locator as it was before its degree last grew, shifted to suit the next step.
    Elements earlier[largest_t + 3];
    std::fill_n(locator, t + 1, hn::Zero(elements));
    std::fill_n(earlier, t + 3, hn::Zero(elements));
    locator[0] = earlier[1] = each(1);
    Elements degree = hn::Zero(elements);
    Factor earlier_discrepancy{};
    earlier_discrepancy.set(each(1), code);
    for (std::size_t step = 0; step < t; ++step) {
        // Horner's rule over the locator's bits makes one product of the whole sum.
        Elements sum = hn::Zero(elements);
        for (std::size_t bit = code.highest_bit; bit > 0; bit /= 2) {
            const auto overflows = hn::TestBit(sum, each(code.highest_bit));
            sum = hn::Xor(hn::Add(sum, sum), hn::IfThenElseZero(overflows, each(code.polynomial)));
            for (std::size_t i = 0; i <= std::min(2 * step, t); ++i) {
                const auto is_set = hn::TestBit(locator[i], each(bit));
                sum = hn::Xor(sum, hn::IfThenElseZero(is_set, sums[2 * step + 1 - i]));
            }
        }
        Factor discrepancy{};
        discrepancy.set(sum, code);
        const auto is_short =
            hn::Lt(hn::BitCast(counts, degree), hn::BitCast(counts, each(step + 1)));
        const auto grows =
            hn::AndNot(hn::Eq(sum, hn::Zero(elements)), hn::RebindMask(elements, is_short));
        for (std::size_t i = std::min(2 * step + 1, t); i > 0; --i) {
            earlier[i + 2] = hn::IfThenElse(grows, locator[i], earlier[i]);
            const Elements kept =
                i < 2 * step ? earlier_discrepancy.times(locator[i]) : hn::Zero(elements);
            locator[i] = hn::Xor(kept, discrepancy.times(earlier[i]));
        }
        earlier[2] = hn::IfThenElseZero(grows, locator[0]);
        locator[0] = earlier_discrepancy.times(locator[0]);
        earlier[1] = hn::Zero(elements);
        degree = hn::IfThenElse(grows, hn::Sub(each(2 * step + 1), degree), degree);
        for (std::size_t bit = 0; bit < 8; ++bit) {
            Elements& multiple = earlier_discrepancy.multiples[bit];
            multiple = hn::IfThenElse(grows, discrepancy.multiples[bit], multiple);
        }
    }
    return degree;
}

HWY_INLINE Elements count_roots(const ScreenedCode& code, const Elements* locator)
{
    Nibbles terms[largest_t]{};
    for (std::size_t i = 0; i < code.t; ++i) {
        terms[i] = Nibbles::of(locator[i + 1]);
    }
    Elements roots = hn::Zero(elements);
    const uint8_t* powers = code.root_powers;
    for (std::size_t position = 0; position < code.length; ++position) {
        Elements sum = hn::Zero(elements);
        for (std::size_t i = 0; i < code.t; ++i, ++powers) {
            sum = hn::Xor(sum, terms[i].mapped(code.products + std::size_t{ 2 } * *powers));
        }
        roots = hn::Sub(roots, hn::VecFromMask(elements, hn::Eq(sum, locator[0])));
    }
    return roots;
}

} // namespace

void screen(const ScreenedCode& code, ScreenedWords& words)
{
    for (std::size_t first = 0; first < words.count; first += hn::MaxLanes(elements)) {
        Elements sums[2 * largest_t + 1];
        Elements locator[largest_t + 1];
        find_sums(code, words, first, sums);
        const Elements degree = find_locator(code, sums, locator);
        // A locator that was cut short has at most t roots, which is less than its degree.
        const auto is_near = hn::Eq(count_roots(code, locator), degree);
        hn::Store(hn::VecFromMask(elements, is_near), elements, &words.is_near[first]);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

Screen& screen_kernel() { return *ORDEPT_DISPATCH(screen); }

} // namespace gr::ordept::kernels
#endif
