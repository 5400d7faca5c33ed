// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/correlation.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/correlation.cc"
#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

//! The transform of one block of codewords after another.
template <typename Score>
class Blocks
{
    static constexpr hn::ScalableTag<Score> tag{};
    using Scores = hn::Vec<hn::ScalableTag<Score>>;
    static constexpr std::size_t width = hn::MaxLanes(tag);

public:
    static constexpr int lane_bits = lane_bits_of<Score>;

    static void correlate(const BlockedCode<Score>& code,
                          Score* values,
                          int64_t margin,
                          Score* scratch,
                          Shortlist& list)
    {
        const Blocks blocks{ code, values, margin, scratch, list };
        const bool takes_most_stages = code.block_bits - lane_bits >= stages_in_registers &&
                                       (code.block_bits - lane_bits) % 3 != 0;
        if (takes_most_stages) {
            code.has_complements ? blocks.run<stages_in_registers, true>()
                                 : blocks.run<stages_in_registers, false>();
        } else {
            code.has_complements ? blocks.run<3, true>() : blocks.run<3, false>();
        }
    }

    const BlockedCode<Score> code;
    Score* const values;
    const int64_t margin;
    Score* const block;
    Shortlist& list;

private:
    std::size_t vectors() const { return vectors_in_block(code); }
    //! For each group of vectors that the last stages combine, its highest score in each lane.
    Score* group_maxima() const { return block + vectors() * width; }

    template <std::size_t last_stages, bool has_complements>
    HWY_NOINLINE void run() const
    {
        list.best = { 0, std::numeric_limits<int64_t>::min() };
        // A listed codeword's complement then never belongs in the list too.
        list.cutoff = 0;
        list.count = 0;
        for (uint32_t index = 0; index < count_blocks(code); ++index) {
            enter_block(code, index, values);
            fill_block(code, values, block);
            transform(tag, block, vectors(), std::size_t{ 1 } << last_stages);
            const int64_t top = highest_score<last_stages, has_complements>();
            if (top > std::min(list.best.score, list.cutoff)) {
                list_block<last_stages>(index << code.block_bits, top);
            }
        }
    }

    // The scores themselves are never stored, and the very last stage is not even needed: the
    // larger of a + b and a - b is a + |b|.
    template <std::size_t stages, bool has_complements>
    HWY_INLINE int64_t highest_score() const
    {
        constexpr std::size_t half = 1 << (stages - 1);
        const Score* const sums = block;
        Score* const maxima = group_maxima();
        const Scores lowest = hn::Set(tag, std::numeric_limits<Score>::min());
        Scores highest = lowest;
        for (std::size_t group = 0, count = vectors() >> stages; group < count; ++group) {
            Scores low[half];
            Scores high[half];
            load_and_transform(tag, sums + 2 * group * half * width, 1, low);
            load_and_transform(tag, sums + (2 * group + 1) * half * width, 1, high);
            Scores own = lowest;
#pragma GCC unroll 8
            for (std::size_t i = 0; i < half; ++i) {
                const Scores pair =
                    hn::Add(has_complements ? hn::Abs(low[i]) : low[i], hn::Abs(high[i]));
                own = i == 0 ? pair : hn::Max(own, pair);
            }
            hn::Store(own, tag, maxima + group * width);
            highest = hn::Max(highest, own);
        }
        return hn::GetLane(hn::MaxOfLanes(tag, highest));
    }

    void raise_cutoff(int64_t cutoff) const
    {
        list.cutoff = std::max(list.cutoff, cutoff);
        const auto is_out = [&](const Shortlist::Entry& entry) {
            return entry.score <= list.cutoff;
        };
        Shortlist::Entry* const entries = list.entries.data();
        list.count = std::remove_if(entries, entries + list.count, is_out) - entries;
    }

    template <std::size_t stages>
    HWY_NOINLINE void list_block(uint32_t first_codeword, int64_t top) const
    {
        constexpr std::size_t size = 1 << stages;
        raise_cutoff(top - margin);
        for (std::size_t group = 0; group < vectors() / size; ++group) {
            if (top <= std::min(list.best.score, list.cutoff)) {
                return;
            }
            if (hn::AllFalse(tag, is_wanted(hn::Load(tag, group_maxima() + group * width), top))) {
                continue;
            }
            Score* const scores = block + group * size * width;
            transform_stages<stages>(tag, scores, size, 1);
            for (std::size_t i = 0; i < size; ++i) {
                const Scores own = hn::Load(tag, scores + i * width);
                uint64_t wanted =
                    mask_bits(tag, is_wanted(code.has_complements ? hn::Abs(own) : own, top));
                for (; wanted != 0; wanted &= wanted - 1) {
                    const std::size_t place = (group * size + i) * width + __builtin_ctzll(wanted);
                    consider(first_codeword + static_cast<uint32_t>(place), block[place], top);
                }
            }
        }
    }

    HWY_INLINE auto is_wanted(Scores scores, int64_t top) const
    {
        const int64_t bar = top > list.best.score ? std::min(list.cutoff, top - 1) : list.cutoff;
        return hn::Gt(scores, hn::Set(tag, static_cast<Score>(bar)));
    }

    HWY_INLINE void consider(uint32_t codeword, int64_t score, int64_t top) const
    {
        if (codeword >> code.message_bits != 0) {
            return;
        }
        const Shortlist::Entry entry =
            code.has_complements && score < 0
                ? Shortlist::Entry{ codeword | 1U << code.message_bits, -score }
                : Shortlist::Entry{ codeword, score };
        if (entry.score == top && top > list.best.score) {
            list.best = entry;
        }
        if (entry.score <= list.cutoff) {
            return;
        }
        if (list.count < Shortlist::capacity) {
            list.entries[list.count++] = entry;
        } else {
            raise_cutoff(top);
        }
    }
};

float largest_magnitude(const float* soft, std::size_t n, uint64_t* hard)
{
    Floats largest = hn::Zero(floats);
    for (std::size_t start = 0; start < n; start += 64) {
        uint64_t limb = 0;
        for (std::size_t i = start; i < std::min(start + 64, n); i += lanes) {
            const Floats values =
                hn::IfThenElseZero(hn::FirstN(floats, n - i), hn::LoadU(floats, soft + i));
            limb |= mask_bits(floats, hn::Gt(values, hn::Zero(floats))) << (i - start);
            largest = hn::Max(largest, magnitudes_of(values));
        }
        hard[start / 64] = limb;
    }
    return hn::GetLane(hn::MaxOfLanes(floats, largest));
}

HWY_INLINE Floats power_of_two(int exponent)
{
    return hn::BitCast(floats, hn::Set(ints, (exponent + 127) << 23));
}

RoundedWord round_down(const float* soft, std::size_t n, float cap, int exponent, int16_t* values)
{
    const hn::Rebind<int16_t, decltype(ints)> shorts;
    // The factor for a word of denormals is too large for one float.
    const Floats first_factor = power_of_two(exponent / 2);
    const Floats second_factor = power_of_two(exponent - exponent / 2);
    Ints sum = hn::Zero(ints);
    Ints inexact = sum;
    for (std::size_t i = 0; i < n; i += lanes) {
        const Floats own =
            hn::IfThenElseZero(hn::FirstN(floats, n - i), hn::LoadU(floats, soft + i));
        const Floats capped = hn::Min(magnitudes_of(own), hn::Set(floats, cap));
        const Floats scaled = hn::Mul(hn::Mul(capped, first_factor), second_factor);
        const Ints rounded = hn::ConvertTo(ints, scaled);
        const auto lost = hn::RebindMask(ints, hn::Lt(hn::ConvertTo(floats, rounded), scaled));
        const auto is_one = hn::RebindMask(ints, hn::Gt(own, hn::Zero(floats)));
        sum = hn::Add(sum, rounded);
        inexact = hn::Sub(inexact, hn::VecFromMask(ints, lost));
        hn::StoreU(hn::DemoteTo(shorts, hn::IfThenElse(is_one, hn::Neg(rounded), rounded)),
                   shorts,
                   values + i);
    }
    return { hn::GetLane(hn::SumOfLanes(ints, sum)), hn::GetLane(hn::SumOfLanes(ints, inexact)) };
}

} // namespace

const CorrelationKernels correlation_table{
    { Blocks<int16_t>::lane_bits, Blocks<int16_t>::correlate },
    { Blocks<int64_t>::lane_bits, Blocks<int64_t>::correlate },
    largest_magnitude,
    round_down
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const CorrelationKernels& correlation_kernels() { return *ORDEPT_DISPATCH(correlation_table); }

} // namespace gr::ordept::kernels
#endif
