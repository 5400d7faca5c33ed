// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/selection.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/selection.cc"
#include <hwy/foreach_target.h>

#include "kernels/keys-inl.h"
#include "kernels/sort-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

HWY_INLINE Key* keep_band(Ints keys, Key from, Key to, Key* out)
{
    const auto kept =
        hn::And(hn::Lt(keys, hn::Set(ints, to)), hn::Gt(keys, hn::Set(ints, from - 1)));
    // Not CompressStore, whose AVX-512 instruction is microcoded on AMD.
    hn::StoreU(hn::Compress(keys, kept), ints, out);
    return out + hn::CountTrue(ints, kept);
}

std::size_t select(const float* soft, std::size_t n, Key from, Key to, Key* keys)
{
    const Ints magnitude_mask = magnitude_mask_for(n);
    Ints positions = hn::Iota(ints, 0);
    Key* out = keys;
    std::size_t i = 0;
    for (; i + lanes <= n; i += lanes) {
        out = keep_band(keys_of(soft + i, positions, magnitude_mask), from, to, out);
        positions = hn::Add(positions, hn::Set(ints, lanes));
    }
    if (i < n) {
        const Ints last = pad_from(n, positions, keys_of(soft + i, positions, magnitude_mask));
        out = keep_band(last, from, to, out);
    }
    return out - keys;
}

template <std::size_t size>
HWY_INLINE void sort_up_to(Key* keys, std::size_t count)
{
    Ints held[size / lanes];
    for (std::size_t i = 0; i < size; i += lanes) {
        held[i / lanes] = pad_from(count, hn::Iota(ints, i), hn::LoadU(ints, keys + i));
    }
    sort_vectors(held);
    for (std::size_t i = 0; i < size; i += lanes) {
        hn::StoreU(held[i / lanes], ints, keys + i);
    }
}

void sort(Key* keys, std::size_t count)
{
    if (count <= 16) {
        sort_up_to<16>(keys, count);
    } else if (count <= 32) {
        sort_up_to<32>(keys, count);
    } else if (count <= 64) {
        sort_up_to<64>(keys, count);
    } else {
        std::sort(keys, keys + count);
    }
}

void count_below(ChosenWords words, const float* bounds, uint32_t* counts, Prefetcher& prefetcher)
{
    const std::size_t whole = words.n / lanes * lanes;
    const auto tail = hn::FirstN(floats, words.n - whole);
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
        prefetcher.pass_reading(words.n);
        const Floats bound = hn::Set(floats, bounds[word]);
        // Counting the others puts NaN below any bound at no cost.
        std::size_t others = 0;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < whole; i += lanes) {
            others += hn::CountTrue(floats, hn::Ge(hn::Abs(hn::LoadU(floats, soft + i)), bound));
        }
        if (whole < words.n) {
            const auto reached = hn::Ge(hn::Abs(hn::LoadU(floats, soft + whole)), bound);
            others += hn::CountTrue(floats, hn::And(tail, reached));
        }
        counts[word] = words.n - others;
    }
}

double mean_of_finite(const float* soft, std::size_t n)
{
    double sum = 0;
    std::size_t count = 0;
    for (std::size_t i = 0; i < n; ++i) {
        sum += std::isfinite(soft[i]) ? std::fabs(soft[i]) : 0;
        count += std::isinf(soft[i]) ? 0 : 1;
    }
    return count == 0 ? 0 : sum / static_cast<double>(count);
}

void mean_magnitude(ChosenWords words, double* means, Prefetcher& prefetcher)
{
    const std::size_t whole = words.n / lanes * lanes;
    const auto tail = hn::FirstN(floats, words.n - whole);
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
        prefetcher.pass_reading(words.n);
        Floats sums = hn::Zero(floats);
        if (whole < words.n) {
            sums = hn::IfThenElseZero(tail, hn::Abs(hn::LoadU(floats, soft + whole)));
        }
#pragma GCC unroll 4
        for (std::size_t i = 0; i < whole; i += lanes) {
            sums = hn::Add(sums, hn::Abs(hn::LoadU(floats, soft + i)));
        }
        const double sum = hn::GetLane(hn::SumOfLanes(floats, sums));
        means[word] = HWY_LIKELY(std::isfinite(sum)) ? sum / static_cast<double>(words.n)
                                                     : mean_of_finite(soft, words.n);
    }
}

} // namespace

constexpr SelectionKernels selection_table{ select, sort, count_below, mean_magnitude };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const SelectionKernels& selection_kernels() { return *ORDEPT_DISPATCH(selection_table); }

} // namespace gr::ordept::kernels
#endif
