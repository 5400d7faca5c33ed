// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/wide_checks.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/wide_checks.cc"
#include <hwy/foreach_target.h>

#include "kernels/wide_column-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

//! Returns the hard decisions of the next 64 values, of which only `count` may be ones.
HWY_INLINE uint64_t hard_decisions(const float* soft, std::size_t count)
{
    // A short word is readable for only 32 values, so those are read twice.
    const float* const upper_half = count > 32 ? soft + 32 : soft;
    uint64_t ones = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 64; i += lanes) {
        const float* const values = i < 32 ? soft + i : upper_half + (i - 32);
        ones |= mask_bits(floats, hn::Gt(hn::LoadU(floats, values), hn::Zero(floats))) << i;
    }
    return count < 64 ? ones & ((uint64_t{ 1 } << count) - 1) : ones;
}

template <std::size_t limbs>
void add_syndrome_of(const float* soft, const WideChecks& checks, WideColumn& syndrome)
{
    // A shortened word may begin in the middle of a group of four positions.
    const std::size_t shift = checks.skipped % 4;
    const uint64_t* table = checks.sums + checks.skipped / 4 * 16 * limbs;
    HeldColumn<limbs> sum(syndrome.data());
    uint64_t carried = 0;
    for (std::size_t first = 0; first < checks.n; first += 64) {
        const uint64_t ones = hard_decisions(soft + first, checks.n - first);
        const uint64_t shifted = ones << shift | carried;
        carried = ones >> 1 >> (63 - shift);
#pragma GCC unroll 16
        for (std::size_t bit = 0; bit < 64; bit += 4, table += 16 * limbs) {
            sum.add(table + (shifted >> bit & 15) * limbs);
        }
    }
    sum.add(table + carried * limbs).store(syndrome.data());
}

} // namespace

void add_syndrome(const float* soft, const WideChecks& checks, WideColumn& syndrome)
{
    switch (checks.limbs) {
    case 1:
        return add_syndrome_of<1>(soft, checks, syndrome);
    case 2:
        return add_syndrome_of<2>(soft, checks, syndrome);
    case 4:
        return add_syndrome_of<4>(soft, checks, syndrome);
    default:
        return add_syndrome_of<8>(soft, checks, syndrome);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

AddSyndrome& add_syndrome_kernel() { return *ORDEPT_DISPATCH(add_syndrome); }

} // namespace gr::ordept::kernels
#endif
