// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/fir.h"
#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fir.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

void fir(const float* values, std::size_t count, const float* taps, std::size_t length, float* out)
{
    // These sums stay in registers while the taps pass.
    constexpr std::size_t vectors = std::min<std::size_t>(8, fir_block / lanes);
    for (std::size_t first = 0; first < count; first += vectors * lanes) {
        Floats sums[vectors];
        for (Floats& sum : sums) {
            sum = hn::Zero(floats);
        }
        for (std::size_t tap = 0; tap < length; ++tap) {
            const Floats weight = hn::Set(floats, taps[tap]);
            for (std::size_t i = 0; i < vectors; ++i) {
                const Floats value = hn::LoadU(floats, values + first + tap + i * lanes);
                sums[i] = hn::Add(sums[i], hn::Mul(weight, value));
            }
        }
        for (std::size_t i = 0; i < vectors; ++i) {
            hn::StoreU(sums[i], floats, out + first + i * lanes);
        }
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

Fir fir_kernel() { return ORDEPT_DISPATCH(fir); }

} // namespace gr::ordept::kernels
#endif
