// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/batch/confidence_pass.h"
#include "core/batch/soft_writer.h"
#include "core/batch/stages/stage.h"
#include "core/code/polar_messages.h"

namespace gr::ordept {

//! The factor that makes a soft value positive for bit 1.
inline float sign_of_one(const DecoderOptions& options)
{
    return options.positive_bit == 1 ? 1 : -1;
}

//! Turns the input of hard_input into 1 and -1, and NaN into 0.
void bits_as_floats(const float* bits, std::size_t count, float* values);
void bits_as_floats(const int8_t* bits, std::size_t count, float* values);

/*!
 * Decodes batches on one thread, a cache-sized tile at a time.
 *
 * It slices a tile, runs each stage of the plan on the unsettled words, searches the rest one by
 * one, finds their confidence, and writes the bits. The plan makes every choice.
 */
class TileDecoder
{
public:
    TileDecoder(const CodeTables& code,
                const DecoderOptions& options,
                Estimate estimate = Estimate::calibrated);

    const Plan& plan() const { return d_plan; }
    Interrupter& interrupter() { return d_interrupter; }

    //! Decodes words [first, end) of `soft` into the same words of `out`. Set `bypass_cache` for a
    //! batch that is too large for the cache.
    template <typename Soft>
    void decode(const Soft* soft,
                std::size_t first,
                std::size_t end,
                const Outputs& out,
                bool bypass_cache = false);

    void set_length(int length);
    //! Reads the input as soft values even with hard_input, which then only chooses the plan.
    void take_sums_of_bits() { d_takes_bits = false; }
    void set_max_candidates(uint32_t limit) { d_word_decoder.set_max_candidates(limit); }

private:
    //! The tile's soft values as floats, positive for bit 1, where kernels may read past their end.
    const float* as_floats(const float* soft, std::size_t words_after);
    const float* as_floats(const int8_t* soft, std::size_t words_after);

    void decode_tile(const Outputs& out);
    void search_words(const Outputs& out);
    float weight_of(const Correction& correction, const Word& word) const;
    void write_bits(const Outputs& out, bool bypass_cache);

    const Plan d_plan;
    const CodeTables& d_code;
    const DecoderOptions& d_options;
    bool d_takes_bits = d_options.hard_input;
    const kernels::BitKernels& d_bit_kernels = kernels::bit_kernels();
    Interrupter d_interrupter;
    std::size_t d_tile_words;
    std::unique_ptr<Tile> d_tile;
    std::vector<std::unique_ptr<Stage>> d_stages;
    WordDecoder d_word_decoder;
    SoftWriter d_soft_writer;
    std::unique_ptr<ConfidencePass> d_confidence_pass;

    AlignedVector<float> d_copied;
    std::vector<uint64_t> d_message_scratch;
    const PolarMessages& d_polar_messages;
    kernels::Transform& d_transform = kernels::butterfly_kernel();
};

} // namespace gr::ordept
