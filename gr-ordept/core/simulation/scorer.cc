// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/scorer.h"

#include <cstring>
#include <ctime>
#include <numeric>

namespace gr::ordept {
namespace {

uint32_t rounded_down(uint32_t queries)
{
    int dropped = 0;
    while (queries >> dropped >= Scorer::exact_queries) {
        ++dropped;
    }
    return queries >> dropped << dropped;
}

//! Unlike the wall clock, this stands still while other workers have the core.
double thread_seconds()
{
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

} // namespace

Piece Scorer::receive(Piece piece, Decisions& decisions)
{
    decisions.errors.clear();
    if (d_weights != nullptr) {
        piece.words = d_weights->words_above(d_least_weight);
    }
    if (piece.words == 0) {
        return piece;
    }
    // Counting goes first, so that it pays for the tables that a code builds on first use.
    if (d_counter) {
        count_operations(piece, decisions);
    }
    decode(piece, decisions);
    d_tally.words += piece.words;
    for (std::size_t word = 0; word < piece.words; ++word) {
        count_queries(decisions.queries[word]);
        count_errors(piece, decisions, word);
    }
    return piece;
}

Tally Scorer::tally(uint64_t words) const
{
    Tally result = d_tally;
    for (uint32_t queries = 0; queries < exact_queries; ++queries) {
        if (d_few_queries[queries] > 0) {
            result.query_histogram[queries] = d_few_queries[queries];
        }
    }
    if (words > result.words) {
        result.query_histogram[0] += words - result.words;
        result.words = words;
    }
    return result;
}

void Scorer::count_operations(const Piece& piece, Decisions& decisions)
{
    Outputs out;
    out.operations = decisions.operations.data();
    d_counter(piece.llrs, piece.words, out);
    d_tally.operations =
        std::accumulate(out.operations, out.operations + piece.words, d_tally.operations);
}

void Scorer::decode(const Piece& piece, Decisions& decisions)
{
    Outputs out;
    out.message = decisions.messages.data();
    out.status = decisions.status.data();
    out.queries = decisions.queries.data();
    const double start = thread_seconds();
    d_timed(piece.llrs, piece.words, out);
    d_tally.seconds += thread_seconds() - start;
}

void Scorer::count_queries(uint32_t queries)
{
    d_tally.queries += queries;
    if (queries < exact_queries) {
        ++d_few_queries[queries];
    } else {
        ++d_tally.query_histogram[rounded_down(queries)];
    }
}

void Scorer::count_errors(const Piece& piece, Decisions& decisions, std::size_t word)
{
    const std::size_t k = decisions.k;
    const uint8_t* sent = piece.messages + word * k;
    const uint8_t* decoded = decisions.messages.data() + word * k;
    const bool failed = decisions.status[word] == static_cast<uint8_t>(Status::failed);
    if (!failed && std::memcmp(sent, decoded, k) == 0) {
        return;
    }
    const uint64_t wrong =
        std::inner_product(sent, sent + k, decoded, 0U, std::plus<>(), std::bit_xor<>());
    decisions.errors.push_back(word);
    ++d_tally.word_errors;
    d_tally.failures += failed ? 1 : 0;
    d_tally.bit_errors += wrong;
    d_tally.squared_bit_errors += wrong * wrong;
    if (d_weights != nullptr) {
        d_weights->add(d_tally.weighted_word_errors, word, d_least_weight);
        d_weights->add(
            d_tally.weighted_bit_errors, word, d_least_weight, static_cast<double>(wrong));
    }
}

} // namespace gr::ordept
