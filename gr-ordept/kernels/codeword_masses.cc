// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/codeword_masses.h"
#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/codeword_masses.cc"
#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"
#include "kernels/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

using MassCode = BlockedCode<int32_t>;

//! Keeps the list as a heap, and returns the score that a codeword must now exceed to enter it.
HWY_NOINLINE int32_t enlist(const MassTask& task, Shortlist::Entry entry)
{
    const auto is_better = [](const Shortlist::Entry& a, const Shortlist::Entry& b) {
        return a.score != b.score ? a.score > b.score : a.codeword < b.codeword;
    };
    std::vector<Shortlist::Entry>& list = *task.list;
    list.push_back(entry);
    std::push_heap(list.begin(), list.end(), is_better);
    if (list.size() > task.list_size) {
        std::pop_heap(list.begin(), list.end(), is_better);
        list.pop_back();
    }
    return list.size() < task.list_size ? INT32_MIN : static_cast<int32_t>(list.front().score);
}

void list_highest(const MassCode& code, const MassTask& task, uint32_t first, int32_t& bar)
{
    const std::size_t count = std::size_t{ 1 } << std::min(code.block_bits, code.message_bits);
    const int32_t* const scores = task.scores;
    for (std::size_t start = 0; start < count; start += lanes) {
        const Ints own = hn::Load(ints, scores + start);
        const Ints highest = code.has_complements ? hn::Abs(own) : own;
        uint64_t wanted = mask_bits(ints, hn::Gt(highest, hn::Set(ints, bar)));
        for (; wanted != 0; wanted &= wanted - 1) {
            const std::size_t place = start + __builtin_ctzll(wanted);
            const auto codeword = static_cast<uint32_t>(first + place);
            if (place < count && scores[place] > bar) {
                bar = enlist(task, { codeword, scores[place] });
            }
            if (place < count && code.has_complements && -scores[place] > bar) {
                bar = enlist(task, { codeword | 1U << code.message_bits, -scores[place] });
            }
        }
    }
}

HWY_INLINE Floats mass_of(Ints scores, Ints best, Floats unit)
{
    // Rounding may put a rival above the best, with which it then ties.
    const Floats excess =
        hn::Mul(hn::ConvertTo(floats, hn::Sub(best, hn::Min(scores, best))), unit);
    const Floats limit = hn::Set(floats, weight_without_mass);
    return hn::IfThenElseZero(
        hn::Lt(excess, limit),
        odds_of(hn::Sub(hn::Min(excess, limit), hn::Set(floats, log_mass_of_best))));
}

//! Stores the mass of each codeword of the block beside that of its complement, and returns their
//! sum.
float weigh_block(const MassCode& code, const MassTask& task)
{
    const Ints best = hn::Set(ints, task.best_score);
    const Floats unit = hn::Set(floats, task.weight_of_a_unit);
    const int32_t* const scores = task.scores;
    float* const masses = task.masses;
    const bool has_complements = code.has_complements;
    Floats sum = hn::Zero(floats);
    for (std::size_t i = 0, count = vectors_in_block(code) * lanes; i < count; i += lanes) {
        const Ints own = hn::Load(ints, scores + i);
        const Floats plain = mass_of(own, best, unit);
        const Floats inverse =
            has_complements ? mass_of(hn::Neg(own), best, unit) : hn::Zero(floats);
        hn::Store(plain, floats, masses + 2 * i);
        hn::Store(inverse, floats, masses + 2 * i + lanes);
        sum = hn::Add(sum, hn::Add(plain, inverse));
    }
    return hn::GetLane(hn::SumOfLanes(floats, sum));
}

// The transform would give each column the difference of the masses with a 0 and with a 1, in which
// the smaller is lost. These are its stages on the two masses themselves, which only ever add.
template <std::size_t stages>
HWY_INLINE void split_by_parity(float* pairs, std::size_t count, std::size_t step)
{
    constexpr std::size_t size = 1 << stages;
    for (std::size_t start = 0; start < count; start += size * step) {
        for (std::size_t first = start; first < start + step; ++first) {
            Floats even[size];
            Floats odd[size];
#pragma GCC unroll 8
            for (std::size_t i = 0; i < size; ++i) {
                even[i] = hn::Load(floats, pairs + 2 * (first + i * step) * lanes);
                odd[i] = hn::Load(floats, pairs + (2 * (first + i * step) + 1) * lanes);
            }
#pragma GCC unroll 3
            for (std::size_t half = 1; half < size; half *= 2) {
#pragma GCC unroll 8
                for (std::size_t i = 0; i < size; ++i) {
                    if ((i & half) == 0) {
                        const Floats upper_even = even[i + half];
                        const Floats upper_odd = odd[i + half];
                        even[i + half] = hn::Add(even[i], upper_odd);
                        odd[i + half] = hn::Add(odd[i], upper_even);
                        even[i] = hn::Add(even[i], upper_even);
                        odd[i] = hn::Add(odd[i], upper_odd);
                    }
                }
            }
#pragma GCC unroll 8
            for (std::size_t i = 0; i < size; ++i) {
                hn::Store(even[i], floats, pairs + 2 * (first + i * step) * lanes);
                hn::Store(odd[i], floats, pairs + (2 * (first + i * step) + 1) * lanes);
            }
        }
    }
}

void add_by_bit(const MassCode& code, const MassTask& task)
{
    constexpr std::size_t stages = stages_in_registers - 1;
    const std::size_t count = vectors_in_block(code);
    float* const pairs = task.masses;
    std::size_t step = 1;
    for (; step << stages <= count; step <<= stages) {
        split_by_parity<stages>(pairs, count, step);
    }
    if (step * 4 == count) {
        split_by_parity<2>(pairs, count, step);
    } else if (step * 2 == count) {
        split_by_parity<1>(pairs, count, step);
    }
    const int32_t* const signs = task.signs;
    const int32_t* const lane_signs = code.lane_signs;
    float* const by_bit = task.by_bit;
    for (const BlockTerm *term = code.terms, *end = term + code.term_count; term != end; ++term) {
        const auto swaps =
            hn::RebindMask(floats, hn::Lt(spread_term(*term, signs, lane_signs), hn::Zero(ints)));
        const Floats even = hn::Load(floats, pairs + 2 * std::size_t{ term->place_in_block });
        const Floats odd =
            hn::Load(floats, pairs + 2 * std::size_t{ term->place_in_block } + lanes);
        float* const zeros = by_bit + 2 * lanes * term->position;
        float* const ones = zeros + lanes;
        hn::Store(
            hn::Add(hn::Load(floats, zeros), hn::IfThenElse(swaps, odd, even)), floats, zeros);
        hn::Store(hn::Add(hn::Load(floats, ones), hn::IfThenElse(swaps, even, odd)), floats, ones);
    }
}

double sum_masses(const MassCode& code, std::size_t n, const MassTask& task)
{
    if (task.by_bit != nullptr) {
        std::fill_n(task.signs, code.padded_n, 1);
        std::fill_n(task.by_bit, 2 * (n + 1) * lanes, 0.0F);
    }
    task.list->clear();
    int32_t bar = INT32_MIN;
    double total = 0;
    for (uint32_t index = 0; index < count_blocks(code); ++index) {
        enter_block(code, index, task.values);
        fill_block(code, task.values, task.scores);
        transform(ints, task.scores, vectors_in_block(code), 1);
        total += weigh_block(code, task);
        if (task.by_bit != nullptr) {
            enter_block(code, index, task.signs);
            add_by_bit(code, task);
        }
        list_highest(code, task, index << code.block_bits, bar);
    }
    const float share =
        1 / static_cast<float>(1 << std::max(code.block_bits - code.message_bits, 0));
    for (std::size_t i = 0; task.by_bit != nullptr && i < 2 * n; ++i) {
        task.by_bit[i] =
            share * hn::GetLane(hn::SumOfLanes(floats, hn::Load(floats, task.by_bit + i * lanes)));
    }
    return share * total;
}

} // namespace

const MassKernel mass_table{ lane_bits_of<int32_t>, sum_masses };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const MassKernel& mass_kernel() { return *ORDEPT_DISPATCH(mass_table); }

} // namespace gr::ordept::kernels
#endif
