// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/word_decoder.h"

namespace gr::ordept {

/*!
 * Decodes batches on one thread, a cache-sized tile at a time.
 *
 * Each step runs over the whole tile and hands the next a list of the words that still need
 * work. Clean words and most single errors thus cost no branch that depends on the data.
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
    void decode(const Soft* soft, std::size_t first, std::size_t end, const Outputs& out);

    void set_length(int length);

private:
    static constexpr std::size_t most_words = 256;

    struct WordList {
        std::array<uint16_t, most_words + 1> indices;
        std::size_t count;

        void add_if(bool wanted, std::size_t index)
        {
            indices[count] = static_cast<uint16_t>(index);
            count += wanted ? 1 : 0;
        }
    };

    const float* stage(const float* soft, std::size_t words, std::size_t words_after);
    const float* stage(const int8_t* soft, std::size_t words, std::size_t words_after);
    kernels::ChosenWords chosen(const WordList& list) const
    {
        return { d_soft, d_n, list.indices.data(), list.count };
    }

    void check_words();
    void set_thresholds();
    void find_single_errors();
    void settle_single_errors();
    void search_words(const Outputs& out);
    void write_outputs(const Outputs& out);

    const CodeTables& d_code;
    const DecoderOptions d_options;
    const kernels::BitKernels& d_bit_kernels;
    const kernels::SelectionKernels& d_selection;
    Interrupter d_interrupter;
    WordDecoder d_word_decoder;
    bool d_has_shortcut;
    std::size_t d_n;
    std::size_t d_tile_words;

    const float* d_soft = nullptr;
    std::size_t d_first = 0;
    std::size_t d_words = 0;
    std::vector<float> d_staged;
    std::vector<uint64_t> d_bits;
    std::vector<uint64_t> d_message_scratch;
    std::vector<Key> d_slots;

    WordList d_unsettled{};
    WordList d_singles{};
    //! By word.
    std::array<uint64_t, most_words> d_syndromes{};
    std::array<float, most_words> d_thresholds{};
    //! By place in a list.
    std::array<uint16_t, most_words + 1> d_single_positions{};
    std::array<float, most_words + 1> d_single_weights{};
    std::array<float, most_words> d_bounds{};
    std::array<double, most_words> d_means{};
    std::array<uint32_t, most_words> d_counts{};
};

} // namespace gr::ordept
