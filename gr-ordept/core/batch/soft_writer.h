// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/batch/word_decoder.h"

#include <gnuradio/ordept/decoder.h>

namespace gr::ordept {

//! Writes the outputs that only an observed search has: operations, confidence, LLRs, candidates.
class SoftWriter
{
public:
    SoftWriter(WordDecoder& decoder, const DecoderOptions& options)
        : d_decoder(decoder), d_word(decoder.word()), d_sign(options.positive_bit == 1 ? 1 : -1),
          d_list_size(list_size(options))
    {
    }

    //! For the word just decoded, whose hard decision is given.
    void write(const uint64_t* hard_bits, const Outputs& out, std::size_t index);

private:
    void write_llrs(const Outputs& out, std::size_t index);
    void write_candidates(const uint64_t* hard_bits, const Outputs& out, std::size_t index);

    WordDecoder& d_decoder;
    const Word& d_word;
    float d_sign;
    std::size_t d_list_size;
    std::vector<const Coverage::Candidate*> d_sorted_candidates;
};

} // namespace gr::ordept
