// SPDX-License-Identifier: GPL-3.0-or-later
// Random messages, sent by BPSK through white Gaussian noise, decoded and compared.
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/product.h>

#include <map>

namespace gr::ordept {

//! A stretch of the endless sequence of words that a seed stands for.
struct Transmission {
    uint64_t seed = 0;
    //! The noise's standard deviation; symbols are -1 and +1.
    float sigma = 1;
    uint64_t first_word = 0;
    uint64_t words = 0;
};

//! What one decoder made of a transmission.
struct Tally {
    uint64_t words = 0;
    //! Words that are FAILED or have a wrong message.
    uint64_t word_errors = 0;
    uint64_t failures = 0;
    uint64_t bit_errors = 0;
    //! The sum over words of the square of their bit errors.
    uint64_t squared_bit_errors = 0;
    uint64_t queries = 0;
    uint64_t operations = 0;
    //! Processor time in the decoder alone.
    double seconds = 0;
    //! Words by their number of queries, which is rounded down to 7 significant bits.
    std::map<uint32_t, uint64_t> query_histogram;
};

//! Words are made this many at a time; a transmission is cheapest if it starts at a multiple.
ORDEPT_API std::size_t words_per_piece(int n);

//! Writes k message bits and n LLRs a word: those that simulate() gives to its decoders.
ORDEPT_API void
transmit(const Code::sptr& code, const Transmission& sent, uint8_t* messages, float* llrs);

/*!
 * Runs every decoder on the same words, on the calling thread, whatever their options `threads`
 * and `positive_bit`. Where `count_operations` is set, an untimed second decoder counts them.
 */
ORDEPT_API std::vector<Tally> simulate(const Code::sptr& code,
                                       const std::vector<DecoderOptions>& decoders,
                                       const Transmission& sent);
ORDEPT_API std::vector<Tally> simulate(const ProductCode::sptr& code,
                                       const std::vector<ProductOptions>& decoders,
                                       const Transmission& sent);

} // namespace gr::ordept
