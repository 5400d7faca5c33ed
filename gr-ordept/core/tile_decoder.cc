// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/tile_decoder.h"

#include "core/outputs.h"

namespace gr::ordept {
namespace {

//! With the tables beside it, a tile of this many soft values stays in the first-level cache.
constexpr std::size_t tile_values = 4096;

bool wants_details(const Outputs& out)
{
    return out.status != nullptr || out.queries != nullptr || out.weight != nullptr ||
           out.flips != nullptr || out.proven != nullptr;
}

void write_details(const Outputs& out,
                   std::size_t index,
                   Status status,
                   uint32_t queries,
                   float weight,
                   int flips,
                   bool proven)
{
    set_if_wanted(out.status, index, status);
    set_if_wanted(out.queries, index, queries);
    set_if_wanted(out.weight, index, weight);
    set_if_wanted(out.flips, index, flips);
    set_if_wanted(out.proven, index, proven);
}

} // namespace

TileDecoder::TileDecoder(const CodeTables& code, const DecoderOptions& options, Estimate estimate)
    : d_code(code), d_options(options), d_bit_kernels(kernels::bit_kernels()),
      d_selection(kernels::selection_kernels()),
      d_word_decoder(code, options, estimate, d_interrupter),
      d_has_shortcut(!d_word_decoder.is_observed() &&
                     (options.algorithm == Algorithm::ordept ||
                      (options.algorithm == Algorithm::ordept_ml && code.distance.bound >= 3))),
      d_n(code.n), d_tile_words(std::clamp<std::size_t>(tile_values / d_n, 1, most_words)),
      d_staged(d_tile_words * d_n + 64), d_bits(d_tile_words * limbs_for(d_n)),
      d_message_scratch(d_tile_words * code.messages.scratch_limbs()),
      d_slots(d_tile_words * kernels::first_band_capacity + d_n + kernels::key_slack)
{
    d_thresholds.fill(options.threshold.value_or(INFINITY));
}

void TileDecoder::set_length(int length)
{
    d_n = length;
    d_word_decoder.word().set_length(length);
}

// Kernels read whole vectors, so the input's last words are copied to where that is safe.
const float* TileDecoder::stage(const float* soft, std::size_t words, std::size_t words_after)
{
    if (d_options.positive_bit == 1 && (words_after + 1) * d_n >= kernels::padded_length(d_n)) {
        return soft;
    }
    d_bit_kernels.scale_floats(
        soft, words * d_n, d_options.positive_bit == 1 ? 1 : -1, d_staged.data());
    return d_staged.data();
}

const float* TileDecoder::stage(const int8_t* soft, std::size_t words, std::size_t /*words_after*/)
{
    d_bit_kernels.scale_bytes(
        soft, words * d_n, d_options.positive_bit == 1 ? 1 : -1, d_staged.data());
    return d_staged.data();
}

template <typename Soft>
void TileDecoder::decode(const Soft* soft, std::size_t first, std::size_t end, const Outputs& out)
{
    for (d_first = first; d_first < end; d_first += d_words) {
        d_words = std::min(d_tile_words, end - d_first);
        d_soft = stage(soft + d_first * d_n, d_words, end - d_first - d_words);
        check_words();
        if (d_word_decoder.needs_mean_magnitude()) {
            set_thresholds();
        }
        d_singles.count = 0;
        if (d_has_shortcut) {
            find_single_errors();
            settle_single_errors();
        }
        search_words(out);
        write_outputs(out);
        d_interrupter.spend(static_cast<int64_t>(d_words * d_n));
    }
}

template void TileDecoder::decode(const float*, std::size_t, std::size_t, const Outputs&);
template void TileDecoder::decode(const int8_t*, std::size_t, std::size_t, const Outputs&);

void TileDecoder::check_words()
{
    const SyndromeTable& table = d_code.syndromes;
    const kernels::SoftWords words{ d_soft, d_n, d_words };
    const std::size_t skipped = d_code.n - d_n;
    if (d_n <= 64 && skipped == 0) {
        d_bit_kernels.slice_short(words, d_bits.data());
        table.short_check().apply(d_bits.data(), d_words, d_syndromes.data());
    } else {
        const uint32_t* high = table.high_halves();
        d_bit_kernels.slice_and_check(words,
                                      table.low_halves() + skipped,
                                      high != nullptr ? high + skipped : nullptr,
                                      d_bits.data(),
                                      d_syndromes.data());
    }
    const uint64_t offset = d_code.offset_syndrome;
    const bool takes_all = d_word_decoder.is_soft();
    std::size_t count = 0;
    for (std::size_t word = 0, words_in_tile = d_words; word < words_in_tile; ++word) {
        d_syndromes[word] ^= offset;
        d_unsettled.indices[count] = static_cast<uint16_t>(word);
        count +=
            static_cast<std::size_t>(d_syndromes[word] != 0) | static_cast<std::size_t>(takes_all);
    }
    d_unsettled.count = count;
}

void TileDecoder::set_thresholds()
{
    d_selection.mean_magnitude(chosen(d_unsettled), d_means.data());
    const double factor = d_code.distance.bound / 8.0;
    for (std::size_t i = 0; i < d_unsettled.count; ++i) {
        d_thresholds[d_unsettled.indices[i]] = static_cast<float>(factor * d_means[i]);
    }
}

//! Moves to d_singles the words that the empty pattern completes below their threshold.
void TileDecoder::find_single_errors()
{
    const SyndromeTable& table = d_code.syndromes;
    const int end = d_code.n;
    const std::size_t n = d_n;
    const int skipped = end - static_cast<int>(n);
    std::size_t singles = 0;
    std::size_t others = 0;
    for (std::size_t i = 0, count = d_unsettled.count; i < count; ++i) {
        const uint16_t word = d_unsettled.indices[i];
        const int link = table.first_position(d_syndromes[word]);
        const int matches = (table.columns()[link] == d_syndromes[word]) &
                            (table.next_position(link) == end) & (link >= skipped);
        const int position = (link - skipped) & -matches;
        // NaN fails the comparison and is left to the full search.
        const float weight = std::fabs(d_soft[word * n + position]);
        const int is_single = matches & (weight < d_thresholds[word]);
        d_singles.indices[singles] = word;
        d_single_positions[singles] = static_cast<uint16_t>(position);
        d_single_weights[singles] = weight;
        singles += is_single;
        d_unsettled.indices[others] = word;
        others += 1 - is_single;
    }
    d_singles.count = singles;
    d_unsettled.count = others;
}

void TileDecoder::settle_single_errors()
{
    const std::size_t limbs = limbs_for(d_n);
    const std::size_t singles = d_singles.count;
    if (d_options.algorithm == Algorithm::ordept) {
        for (std::size_t i = 0; i < singles; ++i) {
            flip_bit(&d_bits[d_singles.indices[i] * limbs], d_single_positions[i]);
        }
        return;
    }
    // A rival flips d-1 other bits. If two of them weigh over half of this one, it is heavier.
    for (std::size_t i = 0; i < singles; ++i) {
        d_bounds[i] = d_single_weights[i] * 0.51F;
    }
    d_selection.count_below(chosen(d_singles), d_bounds.data(), d_counts.data());
    const auto most_below = static_cast<uint32_t>(d_code.distance.bound - 3);
    for (std::size_t i = 0; i < singles; ++i) {
        const uint16_t word = d_singles.indices[i];
        const bool proven = d_counts[i] <= most_below;
        d_bits[word * limbs + d_single_positions[i] / 64] ^= uint64_t{ proven }
                                                             << (d_single_positions[i] % 64);
        d_unsettled.add_if(!proven, word);
    }
}

void TileDecoder::search_words(const Outputs& out)
{
    const bool details = wants_details(out);
    if (details) {
        fill_if_wanted(out.status, d_first, d_words, static_cast<uint8_t>(Status::clean));
        fill_if_wanted(out.queries, d_first, d_words, 0U);
        fill_if_wanted(out.weight, d_first, d_words, 0.0F);
        fill_if_wanted(out.flips, d_first, d_words, 0U);
        fill_if_wanted(out.proven, d_first, d_words, uint8_t{ 1 });
        for (std::size_t i = 0; i < d_singles.count; ++i) {
            write_details(out,
                          d_first + d_singles.indices[i],
                          Status::corrected,
                          1,
                          d_single_weights[i],
                          1,
                          d_options.algorithm == Algorithm::ordept_ml);
        }
    }
    fill_if_wanted(out.operations, d_first, d_words, uint64_t{ 0 });

    Word& word = d_word_decoder.word();
    const Findings& findings = d_word_decoder.findings();
    const Key band_end = word.first_band_end();
    const std::size_t limbs = limbs_for(d_n);
    d_selection.rank_first(chosen(d_unsettled), band_end, d_slots.data(), d_counts.data());
    for (std::size_t i = 0; i < d_unsettled.count; ++i) {
        const std::size_t index = d_unsettled.indices[i];
        uint64_t* const bits = &d_bits[index * limbs];
        word.start(d_soft + index * d_n,
                   d_syndromes[index],
                   &d_slots[i * kernels::first_band_capacity],
                   d_counts[i],
                   band_end);
        d_word_decoder.decode(d_thresholds[index]);
        if (d_word_decoder.is_observed()) {
            d_word_decoder.report(bits, out, d_first + index);
        }
        const Correction& best = findings.best();
        if (!d_word_decoder.accepted()) {
            write_details(
                out, d_first + index, Status::failed, findings.queries, 0, 0, findings.proven);
        } else {
            for (const int position : best) {
                flip_bit(bits, position);
            }
            if (details) {
                write_details(out,
                              d_first + index,
                              best.size > 0 ? Status::corrected : Status::clean,
                              findings.queries,
                              best.weight,
                              best.size,
                              findings.proven);
            }
        }
        d_interrupter.spend(findings.queries);
    }
}

void TileDecoder::write_outputs(const Outputs& out)
{
    if (out.codeword != nullptr) {
        d_bit_kernels.unpack(
            d_bits.data(), limbs_for(d_n), d_words, d_n, out.codeword + d_first * d_n);
    }
    if (out.message == nullptr) {
        return;
    }
    const std::size_t k = d_n - d_code.redundancy();
    uint8_t* const messages = out.message + d_first * k;
    if (d_n < static_cast<std::size_t>(d_code.n)) {
        d_bit_kernels.unpack(d_bits.data(), limbs_for(d_n), d_words, k, messages);
    } else {
        d_code.extract_messages(
            d_bit_kernels, d_bits.data(), d_words, d_message_scratch.data(), messages);
    }
}

} // namespace gr::ordept
