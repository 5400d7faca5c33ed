// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_correlation.h"
#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lane_correlation.cc"
#include <hwy/foreach_target.h>

#include "kernels/hadamard-inl.h"
#include "kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

//! Sums the soft values of the positions that share a column. Returns the sum of all magnitudes.
template <bool shares_columns>
HWY_INLINE Floats
sum_by_column(const float* const (&soft)[lanes], std::size_t n, const SmallCode& code, float* sums)
{
    // Vector stores may alias anything, so the loops read copies.
    const std::size_t count = shares_columns ? std::size_t{ 1 } << code.message_bits : 0;
    const uint32_t* const columns = code.columns;
    const float* const signs = code.signs;
    for (std::size_t u = 0; u < count; ++u) {
        hn::Store(hn::Zero(floats), floats, sums + u * lanes);
    }
    Floats total = hn::Zero(floats);
    for (std::size_t first = 0; first < n; first += lanes) {
        Ints square[lanes];
        for (std::size_t word = 0; word < lanes; ++word) {
            square[word] = hn::BitCast(ints, hn::LoadU(floats, soft[word] + first));
        }
        transpose(square);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < lanes; ++i) {
            if (first + i < n) {
                const Floats values = hn::BitCast(floats, square[i]);
                const Floats term = hn::Mul(values, hn::Set(floats, signs[first + i]));
                float* const sum = sums + columns[first + i] * lanes;
                hn::Store(
                    shares_columns ? hn::Add(hn::Load(floats, sum), term) : term, floats, sum);
                total = hn::Add(total, hn::Abs(values));
            }
        }
    }
    return total;
}

// Chooses each word's most likely message u. A positive soft value stands for bit 1, so that is the
// one with the lowest correlation. Each score carries its u in its lowest bits, so that one maximum
// finds both.
HWY_INLINE Ints choose_best(const float* correlations, const SmallCode& code, Floats total)
{
    const int32_t count = 1 << code.message_bits;
    const Ints u_mask = hn::Set(ints, count - 1);
    Ints best = hn::Zero(ints);
    Ints second = best;
    const Floats shift = code.has_complements ? hn::Zero(floats) : total;
    Ints name = hn::Zero(ints);
#pragma GCC unroll 4
    for (int32_t u = 0; u < count; ++u, name = hn::Add(name, hn::Set(ints, 1))) {
        // The score is the magnitude of this excess. Without complements no correlation exceeds
        // `total`, so the lowest correlation has the largest score.
        const Ints excess =
            hn::BitCast(ints, hn::Sub(hn::Load(floats, correlations + u * lanes), shift));
        const Ints key = hn::OrAnd(name, excess, hn::AndNot(u_mask, hn::Set(ints, INT32_MAX)));
        second = hn::Max(second, hn::Min(best, key));
        best = hn::Max(best, key);
    }
    const Ints u = hn::And(best, u_mask);
    const Floats correlation = hn::GatherIndex(
        floats, correlations, hn::Add(hn::Mul(u, hn::Set(ints, lanes)), hn::Iota(ints, 0)));
    const Ints complement = hn::AndNot(hn::BroadcastSignBit(hn::BitCast(ints, correlation)),
                                       hn::Set(ints, code.has_complements ? count : 0));
    // The winner must lead by a margin that is well above the error in a score, which comes from
    // rounding the sums and from putting u in the lowest bits.
    const Floats margin = hn::Mul(total, hn::Set(floats, static_cast<float>(count + 8) * 0x1p-19F));
    const Floats lead = hn::Sub(hn::BitCast(floats, best), hn::BitCast(floats, second));
    const auto is_usual =
        hn::And(hn::Gt(total, hn::Set(floats, 1e-30F)), hn::Lt(total, hn::Set(floats, 1e37F)));
    return hn::IfThenElse(hn::RebindMask(ints, hn::And(is_usual, hn::Gt(lead, margin))),
                          hn::Or(u, complement),
                          hn::Set(ints, too_close_to_call));
}

} // namespace

void correlate_lanes(
    ChosenWords words, const SmallCode& code, float* scratch, int32_t* best, Prefetcher& prefetcher)
{
    for (std::size_t first = 0; first < words.count; first += lanes) {
        const float* soft[lanes];
        point_to_words(words, first, soft);
        prefetcher.during<cycles::half_a_correlation * lanes>();
        const Floats total = code.has_each_column_once
                                 ? sum_by_column<false>(soft, words.n, code, scratch)
                                 : sum_by_column<true>(soft, words.n, code, scratch);
        prefetcher.during<cycles::half_a_correlation * lanes>();
        transform(floats, scratch, std::size_t{ 1 } << code.message_bits, 1);
        hn::StoreU(choose_best(scratch, code, total), ints, best + first);
    }
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

CorrelateLanes& correlate_lanes_kernel() { return *ORDEPT_DISPATCH(correlate_lanes); }

} // namespace gr::ordept::kernels
#endif
