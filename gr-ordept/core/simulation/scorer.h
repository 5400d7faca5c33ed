// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/word_weights.h"

#include <array>

namespace gr::ordept {

//! The outputs for one piece. All decoders share them, which keeps them in the cache.
struct Decisions {
    Decisions(std::size_t words, std::size_t message_length)
        : k(message_length), messages(words * k), status(words), queries(words), operations(words)
    {
    }

    std::size_t k;
    std::vector<uint8_t> messages;
    std::vector<uint8_t> status;
    std::vector<uint32_t> queries;
    std::vector<uint64_t> operations;
    //! The words that are FAILED or have a wrong message, in order.
    std::vector<std::size_t> errors;
};

//! Gives one decoder piece after piece, and keeps its tally.
class Scorer
{
public:
    //! `counter` is empty, or the same decoder set to count its operations. `weights` is nullptr
    //! unless the transmission is biased.
    Scorer(SimulatedDecoder timed,
           SimulatedDecoder counter,
           WordWeights* weights,
           double least_weight)
        : d_timed(std::move(timed)), d_counter(std::move(counter)), d_weights(weights),
          d_least_weight(least_weight)
    {
    }

    //! Returns the part of the piece that it has decoded, which is all unless there are weights.
    Piece receive(Piece piece, Decisions& decisions);
    //! Of the `words` that were sent, those that it did not decode count as taking no queries.
    Tally tally(uint64_t words) const;

    //! Query counts under this are kept exactly.
    static constexpr uint32_t exact_queries = 128;

private:
    void count_operations(const Piece& piece, Decisions& decisions);
    void decode(const Piece& piece, Decisions& decisions);
    void count_queries(uint32_t queries);
    void count_errors(const Piece& piece, Decisions& decisions, std::size_t word);

    SimulatedDecoder d_timed;
    SimulatedDecoder d_counter;
    WordWeights* d_weights;
    double d_least_weight;
    Tally d_tally;
    //! The common end of the histogram, spared the search of a map.
    std::array<uint64_t, exact_queries> d_few_queries{};
};

} // namespace gr::ordept
