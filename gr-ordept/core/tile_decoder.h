// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/shortcuts.h"
#include "core/word_decoder.h"
#include "kernels/slicing.h"

#include <optional>

namespace gr::ordept {

/*!
 * Decodes batches on one thread, a cache-sized tile at a time.
 *
 * Each step runs over the whole tile and hands the next a list of the words that still need
 * work: slice and check, single errors, ranking, early patterns, and last the full search.
 */
class TileDecoder
{
public:
    TileDecoder(const CodeTables& code,
                const DecoderOptions& options,
                Estimate estimate = Estimate::calibrated);

    Interrupter& interrupter() { return d_interrupter; }

    //! Decodes words [first, end) of `soft` into the same words of `out`.
    template <typename Soft>
    void decode(const Soft* soft,
                std::size_t first,
                std::size_t end,
                const Outputs& out,
                bool bypass_cache = false);

    void set_length(int length);
    void set_max_candidates(uint32_t limit) { d_word_decoder.set_max_candidates(limit); }

private:
    const float* stage(const float* soft, std::size_t words_after);
    const float* stage(const int8_t* soft, std::size_t words_after);

    void decode_tile(const Outputs& out);
    void check_words(const float* clip);
    void list_dirty_words();
    void set_thresholds();
    void search_words(const Outputs& out);
    void write_bits(const Outputs& out, bool bypass_cache);

    const CodeTables& d_code;
    const DecoderOptions d_options;
    const kernels::BitKernels& d_bit_kernels;
    kernels::Slice& d_slice;
    kernels::RankFirst& d_rank_first;
    Interrupter d_interrupter;
    std::unique_ptr<Tile> d_tile = std::make_unique<Tile>();
    WordDecoder d_word_decoder;
    std::optional<Shortcuts> d_shortcuts;
    std::size_t d_tile_words;

    AlignedVector<float> d_staged;
    std::vector<uint64_t> d_message_scratch;
};

} // namespace gr::ordept
