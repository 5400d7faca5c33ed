// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/tile.h"

#include <cfloat>
#include <numeric>
#include <utility>

namespace gr::ordept {
namespace {

//! The mean magnitude, with NaN as 0 and without the certain bits.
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

} // namespace

Tile::Tile(const Plan& plan, std::size_t capacity)
    : n(plan.code.n), bits(capacity * limbs_for(n)), d_plan(plan), d_always_ranks(plan.needs_ranks)
{
    if (plan.code.syndromes.has_lookup()) {
        d_lookup = plan.code.syndromes.lookup();
        d_lookup.parity_bit = plan.options.parity_skip ? d_lookup.parity_bit : 0;
    }
}

void Tile::start(const Outputs& out)
{
    clip.reset();
    failed.reset();
    settled.wants_details = wants_details(out) || out.operations != nullptr;
    settled.words.count = settled.flips.count = 0;
    head_starts = nullptr;
    groundwork = nullptr;
    d_is_listed = d_is_ranked = false;
    // A clean word needs the search too, if it is to have a confidence or a measure of chance.
    d_lists_clean_words = needs_probabilities(d_plan.options) || out.log_false_accept != nullptr;
}

void Tile::slice(const Outputs& out)
{
    constexpr float no_clip = INFINITY;
    const bool is_automatic = d_plan.needs_automatic_threshold;
    check_syndromes(clip ? &*clip : is_automatic ? &no_clip : nullptr);
    fill_if_wanted(out.status, first, words, static_cast<uint8_t>(Status::clean));
    fill_if_wanted(out.queries, first, words, 0U);
    fill_if_wanted(out.weight, first, words, 0.0F);
    fill_if_wanted(out.flips, first, words, 0U);
    fill_if_wanted(out.proven, first, words, uint8_t{ 1 });
    fill_if_wanted(out.operations, first, words, uint64_t{ 0 });
    fail_blank_words(out);
    if (!is_automatic) {
        std::fill_n(thresholds.begin(), words, d_plan.options.threshold.value_or(INFINITY));
    } else if (!clip) {
        set_thresholds(words, [](std::size_t word) { return word; });
    }
}

void Tile::check_syndromes(const float* sum_clip)
{
    const CodeTables& code = d_plan.code;
    const SyndromeTable& table = code.syndromes;
    kernels::Slicing slicing{ { soft, n, words },
                              nullptr,
                              nullptr,
                              sum_clip != nullptr ? *sum_clip : 0,
                              bits.data(),
                              syndromes.data(),
                              sum_clip != nullptr ? sums.data() : nullptr,
                              &output.pending };
    const std::size_t skipped = code.n - n;
    if (n <= 64 && skipped == 0) {
        d_slice(slicing, prefetcher);
        table.short_check().apply(bits.data(), words, syndromes.data());
    } else {
        slicing.low = table.low_halves() + skipped;
        slicing.high = table.high_halves() != nullptr ? table.high_halves() + skipped : nullptr;
        d_slice(slicing, prefetcher);
    }
    if (const uint64_t offset = code.offset_syndrome; offset != 0) {
        std::for_each_n(syndromes.begin(), words, [=](uint64_t& syndrome) { syndrome ^= offset; });
    }
}

void Tile::fail_blank_words(const Outputs& out)
{
    // Without an offset a blank word looks clean, so its bits are right as they are.
    if (!wants_details(out) && !d_plan.code.has_offset) {
        return;
    }
    for (std::size_t word = 0; word < words; ++word) {
        if (is_blank(word)) {
            syndromes[word] = 0;
            write_details(out, first + word, { Status::failed, 0, 0, 0, false });
        }
    }
}

template <typename WordAt>
void Tile::set_thresholds(std::size_t count, WordAt word_at)
{
    const double share = automatic_threshold_share(d_plan.code);
    const auto length = static_cast<double>(n);
    int unusual = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t word = word_at(i);
        thresholds[word] = static_cast<float>(share * (sums[word] / length));
        unusual |= sums[word] <= FLT_MAX ? 0 : 1;
    }
    for (std::size_t i = 0; unusual != 0 && i < count; ++i) {
        if (const std::size_t word = word_at(i); !std::isfinite(sums[word])) {
            thresholds[word] = static_cast<float>(share * mean_of_finite(soft + word * n, n));
        }
    }
}

kernels::WordList& Tile::list_to_fill()
{
    if (std::exchange(d_is_listed, true)) {
        throw std::logic_error("a stage that lists a tile's words must come first in the plan");
    }
    return d_unsettled;
}

kernels::WordList& Tile::unsettled()
{
    if (std::exchange(d_is_listed, true)) {
        return d_unsettled;
    }
    const uint64_t takes_all = d_lists_clean_words ? 1 : 0;
    std::size_t count = 0;
    for (std::size_t word = 0; word < words; ++word) {
        d_unsettled.indices[count] = static_cast<int32_t>(word);
        count += (syndromes[word] | takes_all) != 0 ? 1 : 0;
    }
    d_unsettled.count = count;
    return d_unsettled;
}

void Tile::rank()
{
    if (std::exchange(d_is_ranked, true)) {
        return;
    }
    d_always_ranks = true;
    slots.count = ranked.count = unsettled().count;
    std::copy_n(d_unsettled.indices.begin(), ranked.count, ranked.indices.begin());
    std::iota(slots.indices.begin(), slots.indices.begin() + slots.count, 0);
    // Capped sums give no threshold, so the few words that are left are summed again.
    if (d_plan.needs_automatic_threshold && clip) {
        d_sum_magnitudes(chosen(ranked), sums.data());
        set_thresholds(ranked.count, [&](std::size_t slot) { return ranked.indices[slot]; });
    }
    d_rank_first(chosen(ranked), ranks, prefetcher);
}

void Tile::keep_slots()
{
    d_unsettled.count = slots.count;
    std::transform(slots.indices.begin(),
                   slots.indices.begin() + slots.count,
                   d_unsettled.indices.begin(),
                   [&](int32_t slot) { return ranked.indices[slot]; });
    head_starts = nullptr;
}

void Tile::finish_stages(const Outputs& out)
{
    if (d_always_ranks) {
        rank();
    }
    uint64_t* const packed = bits.data();
    std::for_each_n(settled.flips.indices.begin(), settled.flips.count, [=](uint32_t bit) {
        flip_bit(packed, bit);
    });
    const bool proven = d_plan.proves();
    for (std::size_t i = 0; i < settled.words.count; ++i) {
        write_details(out,
                      first + settled.words.indices[i],
                      { Status::corrected,
                        static_cast<uint32_t>(settled.queries[i]),
                        magnitude_of(settled.weight_bits[i]),
                        settled.sizes[i],
                        proven });
    }
}

void Tile::make_clean(std::size_t word, const Correction& flips, const Outputs& out)
{
    for (const int position : flips) {
        flip_bit(&bits[word * limbs_for(n)], position);
    }
    syndromes[word] = 0;
    write_details(out, first + word, { Status::corrected, 1, flips.weight, flips.size, false });
}

void Tile::write_details_of(std::size_t word,
                            const uint64_t* codeword,
                            bool proven,
                            const Outputs& out) const
{
    Details details{ Status::corrected, 1, 0, 0, proven };
    for (std::size_t start = 0; start < n; start += 64) {
        uint64_t flips = bits[word * limbs_for(n) + start / 64] ^ codeword[start / 64];
        flips &= n - start < 64 ? (uint64_t{ 1 } << (n - start)) - 1 : UINT64_MAX;
        for (; flips != 0; flips &= flips - 1) {
            const float magnitude = std::fabs(soft[word * n + start + lowest_bit(flips)]);
            details.weight += magnitude > 0 ? magnitude : 0;
            ++details.flips;
        }
    }
    write_details(out, first + word, details);
}

} // namespace gr::ordept
