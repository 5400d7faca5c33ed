// SPDX-License-Identifier: GPL-3.0-or-later
#include "floor.h"
#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "floor.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::bench::HWY_NAMESPACE {

using namespace kernels::HWY_NAMESPACE;

template <bool streaming, std::size_t prefetched_floats>
void slice(const float* soft, std::size_t count, uint8_t* bits)
{
    constexpr hn::ScalableTag<uint8_t> bytes;
    constexpr std::size_t width = hn::MaxLanes(bytes);
    for (std::size_t start = 0; start < count; start += width) {
        uint64_t packed = 0;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < width; i += lanes) {
            if (prefetched_floats > 0 && i % 16 == 0) {
                hwy::Prefetch(soft + start + i + prefetched_floats);
            }
            const auto ones = hn::Gt(hn::LoadU(floats, soft + start + i), hn::Zero(floats));
            packed |= mask_bits(floats, ones) << i;
        }
        const auto ones = hn::LoadMaskBits(bytes, reinterpret_cast<const uint8_t*>(&packed));
        const auto sliced = hn::IfThenElseZero(ones, hn::Set(bytes, 1));
        if constexpr (streaming) {
            hn::Stream(sliced, bytes, bits + start);
        } else {
            hn::Store(sliced, bytes, bits + start);
        }
    }
    hwy::FlushStream();
}

std::vector<Slicer> target_slicers()
{
    return { { "plain", slice<false, 0> },
             { "prefetch 2 KB", slice<false, 512> },
             { "streaming stores", slice<true, 0> },
             { "streaming stores, prefetch 1 KB", slice<true, 256> },
             { "streaming stores, prefetch 4 KB", slice<true, 1024> } };
}

} // namespace gr::ordept::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::bench {

std::vector<Slicer> slicers() { return ORDEPT_DISPATCH(target_slicers)(); }

} // namespace gr::ordept::bench
#endif
