// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/chien.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/chien.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

int find_roots(const uint16_t* const* terms,
               std::size_t term_count,
               std::size_t first,
               std::size_t end,
               uint16_t* positions)
{
    constexpr hn::ScalableTag<uint16_t> elements;
    constexpr std::size_t width = hn::MaxLanes(elements);
    constexpr std::size_t vectors = HWY_MIN(chien_slack / width, 8);
    int found = 0;
    for (; first < end; first += vectors * width) {
        hn::Vec<decltype(elements)> values[vectors];
        for (std::size_t i = 0; i < vectors; ++i) {
            values[i] = hn::Set(elements, 1);
        }
        for (std::size_t term = 0; term < term_count; ++term) {
            for (std::size_t i = 0; i < vectors; ++i) {
                values[i] =
                    hn::Xor(values[i], hn::LoadU(elements, terms[term] + first + i * width));
            }
        }
        uint64_t roots = 0;
        for (std::size_t i = 0; i < vectors; ++i) {
            roots |= mask_bits(elements, hn::Eq(values[i], hn::Zero(elements))) << (i * width);
        }
        roots &= end - first < 64 ? (uint64_t{ 1 } << (end - first)) - 1 : UINT64_MAX;
        for (; roots != 0; roots &= roots - 1) {
            positions[found++] = static_cast<uint16_t>(first + __builtin_ctzll(roots));
        }
    }
    return found;
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

FindRoots& find_roots_kernel() { return *ORDEPT_DISPATCH(find_roots); }

} // namespace gr::ordept::kernels
#endif
