// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/selection.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/selection.cc"
#include <hwy/foreach_target.h>

#include "kernels/sort-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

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

template <bool from_zero>
HWY_INLINE Key* keep_band(Ints keys, Key from, Key to, Key* out)
{
    auto kept = hn::Lt(keys, hn::Set(ints, to));
    if constexpr (!from_zero) {
        kept = hn::And(kept, hn::Gt(keys, hn::Set(ints, from - 1)));
    }
    // Not CompressStore, whose AVX-512 instruction is microcoded on AMD.
    hn::StoreU(hn::Compress(keys, kept), ints, out);
    return out + hn::CountTrue(ints, kept);
}

template <bool from_zero>
HWY_INLINE std::size_t select_band(const float* soft, std::size_t n, Key from, Key to, Key* keys)
{
    const Ints magnitude_mask = magnitude_mask_for(n);
    Ints positions = hn::Iota(ints, 0);
    Key* out = keys;
    std::size_t i = 0;
    for (; i + lanes <= n; i += lanes) {
        out = keep_band<from_zero>(keys_of(soft + i, positions, magnitude_mask), from, to, out);
        positions = hn::Add(positions, hn::Set(ints, lanes));
    }
    if (i < n) {
        const Ints last = pad_from(n, positions, keys_of(soft + i, positions, magnitude_mask));
        out = keep_band<from_zero>(last, from, to, out);
    }
    return out - keys;
}

std::size_t select(const float* soft, std::size_t n, Key from, Key to, Key* keys)
{
    return select_band<false>(soft, n, from, to, keys);
}

template <std::size_t vectors>
HWY_INLINE void sort_and_store(Ints (&held)[vectors], Key* keys)
{
    sort_vectors(held);
    for (std::size_t i = 0; i < vectors; ++i) {
        hn::StoreU(held[i], ints, keys + i * lanes);
    }
}

template <std::size_t size>
HWY_INLINE void sort_up_to(Key* keys, std::size_t count)
{
    Ints held[size / lanes];
    for (std::size_t i = 0; i < size; i += lanes) {
        held[i / lanes] = pad_from(count, hn::Iota(ints, i), hn::LoadU(ints, keys + i));
    }
    sort_and_store(held, keys);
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

template <std::size_t size>
void rank_whole(ChosenWords words, Key* slots, uint32_t* counts)
{
    const Ints magnitude_mask = magnitude_mask_for(words.n);
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
        Ints held[size / lanes];
        for (std::size_t i = 0; i < size; i += lanes) {
            const Ints positions = hn::Iota(ints, i);
            held[i / lanes] =
                pad_from(words.n, positions, keys_of(soft + i, positions, magnitude_mask));
        }
        sort_and_store(held, slots + word * first_band_capacity);
        counts[word] = words.n;
    }
}

void rank_first(ChosenWords words, Key to, Key* slots, uint32_t* counts)
{
    if (words.n <= 16) {
        return rank_whole<16>(words, slots, counts);
    }
    if (words.n <= first_band_capacity) {
        return rank_whole<first_band_capacity>(words, slots, counts);
    }
    // Two loops, so that no sort waits for the stores of its own selection.
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
        counts[word] = select_band<true>(soft, words.n, 0, to, slots + word * first_band_capacity);
    }
    for (std::size_t word = 0; word < words.count; ++word) {
        if (HWY_LIKELY(counts[word] <= 16)) {
            sort_up_to<16>(slots + word * first_band_capacity, counts[word]);
        } else {
            sort_up_to<first_band_capacity>(slots + word * first_band_capacity, counts[word]);
        }
    }
}

void count_below(ChosenWords words, const float* bounds, uint32_t* counts)
{
    const std::size_t whole = words.n / lanes * lanes;
    const auto tail = hn::FirstN(floats, words.n - whole);
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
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

void mean_magnitude(ChosenWords words, double* means)
{
    const std::size_t whole = words.n / lanes * lanes;
    const auto tail = hn::FirstN(floats, words.n - whole);
    for (std::size_t word = 0; word < words.count; ++word) {
        const float* soft = words.values + words.indices[word] * words.n;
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

constexpr SelectionKernels selection_table{ select, sort, rank_first, count_below, mean_magnitude };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const SelectionKernels& selection_kernels() { return *ORDEPT_DISPATCH(selection_table); }

} // namespace gr::ordept::kernels
#endif
