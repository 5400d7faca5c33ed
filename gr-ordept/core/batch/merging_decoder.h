// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/batch/tile_decoder.h"
#include "core/code/repeats.h"
#include "core/soft/chance.h"

namespace gr::ordept {

/*!
 * Decodes a code with repeated positions, on one thread.
 *
 * It adds up the soft values of each bit's copies, decodes the shorter code, and writes every
 * output in terms of the sent word. Nothing is lost: each sent codeword is heavier than its shorter
 * one by the same *excess*, the weight of the copies that are outvoted and of the fixed positions
 * that are wrong.
 */
class MergingDecoder
{
public:
    MergingDecoder(const Repeats& repeats, const DecoderOptions& options);

    //! The decoder of the shorter code.
    TileDecoder& shorter() { return d_shorter; }

    //! Decodes words [first, end) of `soft` into the same words of `out`.
    template <typename Soft>
    void decode(const Soft* soft, std::size_t first, std::size_t end, const Outputs& out);

private:
    //! One word of the chunk that is being decoded.
    struct WordView {
        //! Its place in the chunk, and in the outputs.
        std::size_t place;
        std::size_t index;
        const float* values;
        const float* sums;
    };

    void take_values(const float* soft, std::size_t words);
    void take_values(const int8_t* soft, std::size_t words);
    void merge(std::size_t words);
    void add_copies(const float* values, float* sums) const;
    void merge_carefully(const float* values, float* sums);
    Outputs shorter_outputs(const Outputs& out, std::size_t first, std::size_t words);

    void write(const WordView& word, const Outputs& out);
    //! These two leave the word's bits in d_sent_bits.
    uint32_t spread_and_count_flips(const WordView& word);
    void write_failure(const WordView& word, const Outputs& out);
    void write_llrs(const WordView& word, bool is_refused, const Outputs& out);
    void write_candidates(const WordView& word, float excess, bool is_refused, const Outputs& out);

    float excess_of(const float* values, const float* sums);
    ChanceBound chance_bound(const float* values) const;

    const Repeats& d_repeats;
    const DecoderOptions d_options;
    const std::optional<float> d_false_accept_scale;
    const std::size_t d_n;
    const std::size_t d_groups;
    const std::size_t d_chunk_words;
    //! How many additions merge one word.
    const std::size_t d_additions;
    const kernels::BitKernels& d_bit_kernels = kernels::bit_kernels();
    TileDecoder d_shorter;
    //! -1 at the positions that Repeats::inversions marks, and 1 at the others.
    std::vector<float> d_signs;

    //! The chunk's soft values, positive for bit 1. Merging turns NaN into zero.
    std::vector<float> d_values;
    //! The chunk's sums, and room for one more, into which the fixed positions are added.
    std::vector<float> d_sums;
    //! For each word, the weight that max_false_accept keeps its correction below.
    std::vector<float> d_ceilings;

    //! The shorter code's outputs for the chunk.
    std::vector<uint8_t> d_statuses;
    std::vector<float> d_weights;
    std::vector<uint8_t> d_codewords;
    std::vector<float> d_extrinsic;
    std::vector<uint8_t> d_candidates;
    std::vector<float> d_candidate_weights;

    //! Scratch for one word.
    std::vector<uint8_t> d_group_bits;
    std::vector<uint8_t> d_sent_bits;
    std::vector<double> d_totals;
    std::vector<double> d_earlier_copies;
    std::vector<float> d_per_position;
};

} // namespace gr::ordept
