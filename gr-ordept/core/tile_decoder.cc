// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/tile_decoder.h"

#include <numeric>

namespace gr::ordept {
namespace {

//! Enough words to fill the lanes of ranking, while two tiles fit in a second-level cache.
constexpr std::size_t tile_values = kernels::most_streamed_bits;

} // namespace

TileDecoder::TileDecoder(const CodeTables& code, const DecoderOptions& options, Estimate estimate)
    : d_code(code), d_options(options), d_bit_kernels(kernels::bit_kernels()),
      d_selection(kernels::selection_kernels()), d_rank_first(kernels::rank_first_kernel()),
      d_word_decoder(code, options, estimate, d_interrupter, d_tile->prefetcher),
      d_tile_words(std::min(tile_values / code.n, Tile::most_words)),
      d_staged(d_tile_words * code.n + 64),
      d_message_scratch(d_tile_words * code.messages.scratch_limbs())
{
    d_tile->n = code.n;
    d_tile->bits.resize(d_tile_words * limbs_for(code.n));
    d_tile->thresholds.fill(options.threshold.value_or(INFINITY));
    if (!d_word_decoder.is_observed() && Shortcuts::suit(code, options)) {
        d_shortcuts.emplace(code, options, *d_tile);
    }
}

void TileDecoder::set_length(int length)
{
    d_tile->n = length;
    d_word_decoder.word().set_length(length);
}

// Kernels read whole vectors, so the input's last words are copied to where that is safe.
const float* TileDecoder::stage(const float* soft, std::size_t words_after)
{
    Tile& tile = *d_tile;
    if (d_options.positive_bit == 1) {
        const std::size_t spare_words = (kernels::padded_length(tile.n) - 1) / tile.n;
        if (tile.words + words_after > spare_words) {
            tile.words = std::min(tile.words, tile.words + words_after - spare_words);
            return soft;
        }
    }
    d_bit_kernels.scale_floats(
        soft, tile.words * tile.n, d_options.positive_bit == 1 ? 1 : -1, d_staged.data());
    return d_staged.data();
}

const float* TileDecoder::stage(const int8_t* soft, std::size_t /*words_after*/)
{
    d_bit_kernels.scale_bytes(
        soft, d_tile->words * d_tile->n, d_options.positive_bit == 1 ? 1 : -1, d_staged.data());
    return d_staged.data();
}

template <typename Soft>
void TileDecoder::decode(
    const Soft* soft, std::size_t first, std::size_t end, const Outputs& out, bool bypass_cache)
{
    Tile& tile = *d_tile;
    for (tile.first = first; tile.first < end; tile.first += tile.words) {
        const Soft* const input = soft + tile.first * tile.n;
        tile.words = std::min(d_tile_words, end - tile.first);
        tile.soft = stage(input, end - tile.first - tile.words);
        const std::size_t ahead = bypass_cache ? std::min(2 * d_tile_words, end - tile.first) : 0;
        tile.prefetcher.set_window(input, input + ahead * tile.n);
        decode_tile(out);
        write_bits(out, bypass_cache);
        d_interrupter.spend(static_cast<int64_t>(tile.words * tile.n));
    }
    if (bypass_cache) {
        d_bit_kernels.fence();
    }
}

template void TileDecoder::decode(const float*, std::size_t, std::size_t, const Outputs&, bool);
template void TileDecoder::decode(const int8_t*, std::size_t, std::size_t, const Outputs&, bool);

void TileDecoder::decode_tile(const Outputs& out)
{
    Tile& tile = *d_tile;
    check_words();
    fill_if_wanted(out.status, tile.first, tile.words, static_cast<uint8_t>(Status::clean));
    fill_if_wanted(out.queries, tile.first, tile.words, 0U);
    fill_if_wanted(out.weight, tile.first, tile.words, 0.0F);
    fill_if_wanted(out.flips, tile.first, tile.words, 0U);
    fill_if_wanted(out.proven, tile.first, tile.words, uint8_t{ 1 });
    fill_if_wanted(out.operations, tile.first, tile.words, uint64_t{ 0 });
    if (d_word_decoder.needs_mean_magnitude()) {
        set_thresholds();
    }
    if (d_shortcuts) {
        d_shortcuts->settle_single_errors(out);
    }
    d_rank_first(tile.chosen(tile.unsettled), tile.ranks, tile.prefetcher);
    if (d_shortcuts) {
        d_shortcuts->settle_early_patterns(out);
    } else {
        tile.hard_slots.count = tile.unsettled.count;
        std::iota(tile.hard_slots.indices.begin(),
                  tile.hard_slots.indices.begin() + tile.unsettled.count,
                  0);
    }
    search_words(out);
}

void TileDecoder::check_words()
{
    Tile& tile = *d_tile;
    const SyndromeTable& table = d_code.syndromes;
    const kernels::SoftWords words{ tile.soft, tile.n, tile.words };
    const std::size_t skipped = d_code.n - tile.n;
    if (tile.n <= 64 && skipped == 0) {
        d_bit_kernels.slice_short(words, tile.bits.data(), tile.prefetcher);
        table.short_check().apply(tile.bits.data(), tile.words, tile.syndromes.data());
    } else {
        const uint32_t* high = table.high_halves();
        d_bit_kernels.slice_and_check(words,
                                      table.low_halves() + skipped,
                                      high != nullptr ? high + skipped : nullptr,
                                      tile.bits.data(),
                                      tile.syndromes.data(),
                                      tile.prefetcher);
    }
    if (const uint64_t offset = d_code.offset_syndrome; offset != 0) {
        std::for_each_n(
            tile.syndromes.begin(), tile.words, [=](uint64_t& syndrome) { syndrome ^= offset; });
    }
    const uint64_t takes_all = d_word_decoder.is_soft() ? 1 : 0;
    std::size_t count = 0;
#pragma GCC unroll 4
    for (std::size_t word = 0; word < words.count; ++word) {
        tile.unsettled.indices[count] = static_cast<uint16_t>(word);
        count += (tile.syndromes[word] | takes_all) != 0 ? 1 : 0;
    }
    tile.unsettled.count = count;
}

void TileDecoder::set_thresholds()
{
    Tile& tile = *d_tile;
    d_selection.mean_magnitude(tile.chosen(tile.unsettled), d_means.data(), tile.prefetcher);
    const double factor = d_code.distance.bound / 8.0;
    for (std::size_t i = 0; i < tile.unsettled.count; ++i) {
        tile.thresholds[tile.unsettled.indices[i]] = static_cast<float>(factor * d_means[i]);
    }
}

void TileDecoder::search_words(const Outputs& out)
{
    Tile& tile = *d_tile;
    Word& word = d_word_decoder.word();
    const Findings& findings = d_word_decoder.findings();
    const bool details = wants_details(out);
    for (std::size_t i = 0; i < tile.hard_slots.count; ++i) {
        const std::size_t slot = tile.hard_slots.indices[i];
        const std::size_t index = tile.unsettled.indices[slot];
        uint64_t* const bits = &tile.bits[index * limbs_for(tile.n)];
        tile.prefetcher.pass<128>();
        word.start(tile.soft + index * tile.n, tile.syndromes[index], tile.ranks, slot);
        d_word_decoder.decode(tile.thresholds[index]);
        tile.prefetcher.pass<128>();
        if (d_word_decoder.is_observed()) {
            d_word_decoder.report(bits, out, tile.first + index);
        }
        const Correction& best = findings.best();
        if (!d_word_decoder.accepted()) {
            write_details(out,
                          tile.first + index,
                          { Status::failed, findings.queries, 0, 0, findings.proven });
        } else {
            for (const int position : best) {
                flip_bit(bits, position);
            }
            if (details) {
                const Status status = best.size > 0 ? Status::corrected : Status::clean;
                write_details(
                    out,
                    tile.first + index,
                    { status, findings.queries, best.weight, best.size, findings.proven });
            }
        }
        d_interrupter.spend(findings.queries);
    }
}

void TileDecoder::write_bits(const Outputs& out, bool bypass_cache)
{
    Tile& tile = *d_tile;
    const auto write =
        [&](const uint64_t* bits, std::size_t stride, std::size_t length, uint8_t* bytes) {
            if (bypass_cache) {
                d_bit_kernels.stream(
                    bits, stride, tile.words, length, bytes + tile.first * length, tile.prefetcher);
            } else {
                d_bit_kernels.unpack(bits, stride, tile.words, length, bytes + tile.first * length);
            }
        };
    if (out.codeword != nullptr) {
        write(tile.bits.data(), limbs_for(tile.n), tile.n, out.codeword);
    }
    if (out.message == nullptr) {
        return;
    }
    const std::size_t k = tile.n - d_code.redundancy();
    if (d_code.messages.packs_messages() && d_code.offset_message.empty()) {
        const auto [packed, stride] =
            d_code.messages.pack_messages(tile.bits.data(), tile.words, d_message_scratch.data());
        write(packed, stride, k, out.message);
    } else {
        d_code.extract_messages(d_bit_kernels,
                                tile.bits.data(),
                                tile.words,
                                d_message_scratch.data(),
                                out.message + tile.first * k);
    }
}

} // namespace gr::ordept
