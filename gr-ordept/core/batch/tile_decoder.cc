// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/tile_decoder.h"

#include "kernels/lane_elimination.h"

namespace gr::ordept {
namespace {

//! A tile has enough words to fill the vectors of the ranking kernel, while two fit in the L2
//! cache.
constexpr std::size_t tile_values = kernels::most_streamed_bits;

} // namespace

void bits_as_floats(const float* bits, std::size_t count, float* values)
{
    std::transform(bits, bits + count, values, [](float bit) {
        return (bit > 0.5F ? 1.0F : 0.0F) - (bit <= 0.5F ? 1.0F : 0.0F);
    });
}

void bits_as_floats(const int8_t* bits, std::size_t count, float* values)
{
    std::transform(bits, bits + count, values, [](int8_t bit) {
        return static_cast<float>(2 * (bit & 1) - 1);
    });
}

TileDecoder::TileDecoder(const CodeTables& code, const DecoderOptions& options, Estimate estimate)
    : d_plan(code, options, estimate), d_code(code), d_options(d_plan.options),
      d_tile_words(std::min(tile_values / code.n, Tile::most_words)),
      d_tile(std::make_unique<Tile>(d_plan, d_tile_words)),
      d_word_decoder(d_plan, d_interrupter, d_tile->prefetcher),
      d_soft_writer(d_word_decoder, options), d_copied(d_tile_words * code.n + 64),
      d_message_scratch(d_tile_words * std::max(code.messages.scratch_limbs(), limbs_for(code.n))),
      d_polar_messages(code.shared_table<PolarMessages>())
{
    for (const Plan::ChosenStage& stage : d_plan.stages) {
        d_stages.push_back(stage.make({ d_plan, *d_tile }));
    }
    if (d_plan.has_confidence_pass) {
        d_confidence_pass = std::make_unique<ConfidencePass>(d_plan, *d_tile, d_interrupter);
    }
}

void TileDecoder::set_length(int length)
{
    d_tile->n = length;
    d_word_decoder.word().set_length(length);
}

// Kernels read whole vectors, so the input's last words are copied to where that is safe.
const float* TileDecoder::as_floats(const float* soft, std::size_t words_after)
{
    Tile& tile = *d_tile;
    if (d_takes_bits) {
        bits_as_floats(soft, tile.words * tile.n, d_copied.data());
        return d_copied.data();
    }
    if (d_options.positive_bit == 1) {
        const std::size_t spare_words =
            ((tile.n == static_cast<std::size_t>(d_code.n) ? kernels::padded_length(tile.n)
                                                           : limbs_for(tile.n) * 64) -
             1) /
            tile.n;
        // A short batch is copied whole, which is quicker than making two tiles of it.
        if (spare_words == 0 || tile.words + words_after >= spare_words + 8) {
            tile.words = std::min(tile.words, tile.words + words_after - spare_words);
            return soft;
        }
    }
    d_bit_kernels.scale_floats(soft, tile.words * tile.n, sign_of_one(d_options), d_copied.data());
    return d_copied.data();
}

const float* TileDecoder::as_floats(const int8_t* soft, std::size_t /*words_after*/)
{
    if (d_takes_bits) {
        bits_as_floats(soft, d_tile->words * d_tile->n, d_copied.data());
        return d_copied.data();
    }
    d_bit_kernels.scale_bytes(
        soft, d_tile->words * d_tile->n, sign_of_one(d_options), d_copied.data());
    return d_copied.data();
}

template <typename Soft>
void TileDecoder::decode(
    const Soft* soft, std::size_t first, std::size_t end, const Outputs& out, bool bypass_cache)
{
    Tile& tile = *d_tile;
    // An interrupted call may have left output queued, for a buffer that is gone.
    tile.output.pending = {};
    for (tile.first = first; tile.first < end; tile.first += tile.words) {
        const Soft* const input = soft + tile.first * tile.n;
        tile.words = std::min(d_tile_words, end - tile.first);
        tile.soft = as_floats(input, end - tile.first - tile.words);
        // Elimination leaves memory idle for so long that prefetching pays on any batch.
        const bool prefetches = bypass_cache || d_plan.eliminates_in_lanes;
        const std::size_t ahead = prefetches ? std::min(2 * d_tile_words, end - tile.first) : 0;
        // The slicer would wait for its requests for the next tile. A confidence pass has enough
        // work to do meanwhile, so those are left to it.
        tile.prefetcher.set_window(
            input, input + (d_confidence_pass ? std::min(ahead, tile.words) : ahead) * tile.n);
        decode_tile(out);
        if (d_confidence_pass && !d_plan.shares_list()) {
            tile.prefetcher.set_window(input, input + ahead * tile.n);
            d_confidence_pass->weigh_tile(out);
        }
        write_bits(out, bypass_cache);
        d_interrupter.spend(static_cast<int64_t>(tile.words * tile.n));
    }
    if (bypass_cache) {
        d_bit_kernels.flush(tile.output);
    }
}

template void TileDecoder::decode(const float*, std::size_t, std::size_t, const Outputs&, bool);
template void TileDecoder::decode(const int8_t*, std::size_t, std::size_t, const Outputs&, bool);

void TileDecoder::decode_tile(const Outputs& out)
{
    Tile& tile = *d_tile;
    // A shortened word comes alone, so there would be nothing to fill the stages' lanes with.
    // Nor can a stage tell how near to the false-accept bound a word came.
    const bool runs_stages =
        tile.n == static_cast<std::size_t>(d_code.n) && out.log_false_accept == nullptr;
    const std::size_t stages = runs_stages ? d_stages.size() : 0;
    tile.start(out);
    std::for_each_n(d_stages.begin(), stages, [&](auto& stage) { stage->prepare(out); });
    tile.slice(out);
    std::for_each_n(d_stages.begin(), stages, [&](auto& stage) { stage->settle(out); });
    tile.finish_stages(out);
    search_words(out);
}

void TileDecoder::search_words(const Outputs& out)
{
    Tile& tile = *d_tile;
    const Findings& findings = d_word_decoder.findings();
    const bool details = wants_details(out);
    const Outputs own = d_confidence_pass ? d_confidence_pass->left_to_search(out) : out;
    // A stage that asked for a clip has tried the proofs that would let the search skip queries.
    d_word_decoder.set_counts_queries(out.queries != nullptr || tile.clip.has_value());
    const kernels::WordList& unsettled = tile.unsettled();
    const auto prepare = [&](std::size_t place) {
        if (place < unsettled.count && d_word_decoder.is_observed()) {
            d_word_decoder.prepare(tile.soft + unsettled.indices[place] * tile.n);
        }
    };
    prepare(0);
    for (std::size_t place = 0; place < unsettled.count; ++place) {
        const std::size_t slot = tile.slots.indices[place];
        const std::size_t index = unsettled.indices[place];
        uint64_t* const bits = &tile.bits[index * limbs_for(tile.n)];
        tile.prefetcher.during<kernels::cycles::half_a_search>();
        d_word_decoder.start(tile.soft + index * tile.n, tile.syndromes[index], tile.ranks, slot);
        prepare(place + 1);
        d_word_decoder.set_groundwork(tile.groundwork != nullptr ? tile.groundwork[index]
                                                                 : Groundwork{});
        if (d_word_decoder.is_observed() && tile.is_blank(index)) {
            d_word_decoder.skip();
        } else {
            d_word_decoder.decode(tile.thresholds[index],
                                  tile.head_starts != nullptr ? &tile.head_starts->head_start(place)
                                                              : nullptr);
        }
        tile.prefetcher.during<kernels::cycles::half_a_search>();
        if (d_word_decoder.is_observed()) {
            d_soft_writer.write(bits, own, tile.first + index);
        }
        const Correction& best = findings.best();
        if (!d_word_decoder.accepted()) {
            tile.failed.set(index);
            write_details(out,
                          tile.first + index,
                          { Status::failed, findings.queries, 0, 0, findings.proven });
        } else {
            for (const int position : best) {
                flip_bit(bits, position);
            }
            if (details) {
                const Status status = best.size > 0 ? Status::corrected : Status::clean;
                write_details(out,
                              tile.first + index,
                              { status,
                                findings.queries,
                                weight_of(best, d_word_decoder.word()),
                                best.size,
                                findings.proven });
            }
        }
        if (d_plan.shares_list()) {
            d_confidence_pass->weigh_with_list(index, d_word_decoder, out);
        }
        d_interrupter.spend(findings.queries);
    }
}

// Rounding makes a sum depend on its order. Whether the lanes or the search get a word depends on
// its neighbours, so both must use the same order.
float TileDecoder::weight_of(const Correction& correction, const Word& word) const
{
    if (!d_plan.eliminates_in_lanes || correction.size <= 2) {
        return correction.weight;
    }
    decltype(kernels::FirstRound::flips) flips{};
    for (const int position : correction) {
        flip_bit(flips.data(), position);
    }
    float weight = 0;
    for (std::size_t limb = 0; limb < limbs_for(d_tile->n); ++limb) {
        for (uint64_t ones = flips[limb]; ones != 0; ones &= ones - 1) {
            weight += word.magnitude(static_cast<int>(64 * limb + lowest_bit(ones)));
        }
    }
    return weight;
}

void TileDecoder::write_bits(const Outputs& out, bool bypass_cache)
{
    Tile& tile = *d_tile;
    const auto write =
        [&](const uint64_t* bits, std::size_t stride, std::size_t length, uint8_t* bytes) {
            if (bypass_cache) {
                d_bit_kernels.queue(bits,
                                    stride,
                                    tile.words,
                                    length,
                                    bytes + tile.first * length,
                                    tile.output,
                                    tile.prefetcher);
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
    if (d_polar_messages.suits() && tile.failed.none()) {
        uint64_t* const packed = d_message_scratch.data();
        d_transform(
            d_polar_messages.butterfly(), tile.bits.data(), tile.words * limbs_for(tile.n), packed);
        write(packed, limbs_for(tile.n), k, out.message);
    } else if (d_code.messages.packs_messages() && d_code.offset_message.empty()) {
        const auto [packed, stride] = d_code.messages.pack_messages(
            tile.bits.data(), tile.words, d_message_scratch.data(), tile.prefetcher);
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
