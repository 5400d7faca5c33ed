// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/simulation.h>

#include "core/channel.h"

#include <cstring>
#include <ctime>
#include <numeric>

namespace gr::ordept {
namespace {

//! Query counts under this are kept exactly.
constexpr uint32_t exact_queries = 128;

uint32_t rounded_down(uint32_t queries)
{
    int dropped = 0;
    while (queries >> dropped >= exact_queries) {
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
};

template <typename AnyDecoder>
class Contestant
{
public:
    template <typename AnyCode, typename Options>
    Contestant(const AnyCode& code, Options options)
    {
        options.set("threads", "1");
        options.set("positive_bit", "1");
        if (options.get("count_operations") == "true") {
            d_counter = std::make_unique<AnyDecoder>(code, options);
            options.set("count_operations", "false");
        }
        d_timed = std::make_unique<AnyDecoder>(code, options);
    }

    void receive(const Piece& piece, Decisions& decisions)
    {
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
    }

    Tally tally() const
    {
        Tally result = d_tally;
        for (uint32_t queries = 0; queries < exact_queries; ++queries) {
            if (d_few_queries[queries] > 0) {
                result.query_histogram[queries] = d_few_queries[queries];
            }
        }
        return result;
    }

private:
    void count_operations(const Piece& piece, Decisions& decisions)
    {
        Outputs out;
        out.operations = decisions.operations.data();
        d_counter->decode(piece.llrs, piece.words, out);
        d_tally.operations =
            std::accumulate(out.operations, out.operations + piece.words, d_tally.operations);
    }

    void decode(const Piece& piece, Decisions& decisions)
    {
        Outputs out;
        out.message = decisions.messages.data();
        out.status = decisions.status.data();
        out.queries = decisions.queries.data();
        const double start = thread_seconds();
        d_timed->decode(piece.llrs, piece.words, out);
        d_tally.seconds += thread_seconds() - start;
    }

    void count_queries(uint32_t queries)
    {
        d_tally.queries += queries;
        if (queries < exact_queries) {
            ++d_few_queries[queries];
        } else {
            ++d_tally.query_histogram[rounded_down(queries)];
        }
    }

    void count_errors(const Piece& piece, const Decisions& decisions, std::size_t word)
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
        ++d_tally.word_errors;
        d_tally.failures += failed ? 1 : 0;
        d_tally.bit_errors += wrong;
        d_tally.squared_bit_errors += wrong * wrong;
    }

    std::unique_ptr<AnyDecoder> d_timed;
    std::unique_ptr<AnyDecoder> d_counter;
    Tally d_tally;
    //! The common end of the histogram, spared the search of a map.
    std::array<uint64_t, exact_queries> d_few_queries{};
};

template <typename AnyDecoder, typename AnyCode, typename Options>
std::vector<Tally>
simulate_with(const AnyCode& code, const std::vector<Options>& decoders, const Transmission& sent)
{
    std::vector<Contestant<AnyDecoder>> contestants;
    contestants.reserve(decoders.size());
    for (const Options& options : decoders) {
        contestants.emplace_back(code, options);
    }
    Decisions decisions(words_per_piece(code->n()), code->k());
    send_pieces(*code, sent, [&](const Piece& piece) {
        for (auto& contestant : contestants) {
            contestant.receive(piece, decisions);
        }
    });
    std::vector<Tally> tallies;
    tallies.reserve(contestants.size());
    for (const auto& contestant : contestants) {
        tallies.push_back(contestant.tally());
    }
    return tallies;
}

} // namespace

std::size_t words_per_piece(int n)
{
    // 256 kB of LLRs, which with the bits beside them fit a second-level cache.
    constexpr int values_per_piece = 1 << 16;
    return std::max(values_per_piece / std::max(n, 1), 1);
}

void transmit(const Code::sptr& code, const Transmission& sent, uint8_t* messages, float* llrs)
{
    send_pieces(*code, sent, [&](const Piece& piece) {
        messages = std::copy_n(piece.messages, piece.words * code->k(), messages);
        llrs = std::copy_n(piece.llrs, piece.words * code->n(), llrs);
    });
}

std::vector<Tally> simulate(const Code::sptr& code,
                            const std::vector<DecoderOptions>& decoders,
                            const Transmission& sent)
{
    return simulate_with<Decoder>(code, decoders, sent);
}

std::vector<Tally> simulate(const ProductCode::sptr& code,
                            const std::vector<ProductOptions>& decoders,
                            const Transmission& sent)
{
    return simulate_with<ProductDecoder>(code, decoders, sent);
}

} // namespace gr::ordept
