// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/simulation.h>

#include "core/simulation/ml_bound.h"
#include "core/simulation/scorer.h"
#include "core/support/require.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

uint32_t count_wrong_signs(const Piece& piece, std::size_t n)
{
    uint32_t wrong = 0;
    for (std::size_t i = 0; i < piece.words * n; ++i) {
        wrong += static_cast<uint8_t>(piece.llrs[i] > 0) ^ piece.codewords[i];
    }
    return wrong;
}

//! Adapts a code and its decoder that have the methods of Code and Decoder.
template <typename AnyCode, typename AnyDecoder, typename Options>
class Adapter final : public SimulatedCode
{
public:
    explicit Adapter(std::shared_ptr<AnyCode> code) : d_code(std::move(code)) {}

    int n() const override { return d_code->n(); }
    int k() const override { return d_code->k(); }
    void encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const override
    {
        d_code->encode(messages, words, codewords);
    }
    SimulatedDecoder make_decoder(const std::string& specification,
                                  bool counts_operations) const override
    {
        return decoder_with(Options::parse(specification), counts_operations);
    }

    std::vector<Tally> simulate(const std::vector<Options>& decoders,
                                const Transmission& sent) const
    {
        std::vector<SimulatedDecoder> timed;
        std::vector<SimulatedDecoder> counters;
        for (const Options& options : decoders) {
            const bool counts = options.get("count_operations") == "true";
            timed.push_back(decoder_with(options, false));
            counters.push_back(counts ? decoder_with(options, true) : nullptr);
        }
        return ordept::simulate(*this, sent, timed, counters);
    }

private:
    SimulatedDecoder decoder_with(Options options, bool counts_operations) const
    {
        options.set("threads", "1");
        options.set("positive_bit", "1");
        options.set("count_operations", counts_operations ? "true" : "false");
        return [decoder = std::make_shared<AnyDecoder>(d_code, options)](
                   const float* llrs, std::size_t words, const Outputs& out) {
            decoder->decode(llrs, words, out);
        };
    }

    std::shared_ptr<AnyCode> d_code;
};

using BlockAdapter = Adapter<Code, Decoder, DecoderOptions>;
using ProductAdapter = Adapter<ProductCode, ProductDecoder, ProductOptions>;

} // namespace

SimulatedCode::sptr simulated(const Code::sptr& code)
{
    return std::make_shared<BlockAdapter>(code);
}

SimulatedCode::sptr simulated(const ProductCode::sptr& code)
{
    return std::make_shared<ProductAdapter>(code);
}

std::size_t words_per_piece(int n)
{
    // 256 kB of LLRs, which with the bits beside them fit a second-level cache.
    constexpr int values_per_piece = 1 << 16;
    return std::max(values_per_piece / std::max(n, 1), 1);
}

void transmit(const Code::sptr& code, const Transmission& sent, uint8_t* messages, float* llrs)
{
    require(!sent.bias, "biased words are of no use without their weights, which simulate() adds");
    send_pieces(BlockAdapter(code), sent, [&](const Piece& piece) {
        messages = std::copy_n(piece.messages, piece.words * code->k(), messages);
        llrs = std::copy_n(piece.llrs, piece.words * code->n(), llrs);
    });
}

std::vector<Tally> simulate(const SimulatedCode& code,
                            const std::vector<std::string>& decoders,
                            const Transmission& sent,
                            bool count_operations)
{
    std::vector<SimulatedDecoder> timed;
    std::vector<SimulatedDecoder> counters;
    for (const std::string& decoder : decoders) {
        timed.push_back(code.make_decoder(decoder, false));
        counters.push_back(count_operations ? code.make_decoder(decoder, true) : nullptr);
    }
    return simulate(code, sent, timed, counters);
}

std::vector<Tally> simulate(const SimulatedCode& code,
                            const Transmission& sent,
                            const std::vector<SimulatedDecoder>& decoders,
                            const std::vector<SimulatedDecoder>& counters)
{
    std::vector<double> least_weights(decoders.size());
    if (sent.bias && !sent.bias->least_weights.empty()) {
        least_weights = sent.bias->least_weights;
    }
    require(counters.size() == decoders.size() && least_weights.size() == decoders.size(),
            "each decoder needs its own counter and least weight");
    const auto silence = sent.bias ? std::make_unique<Silence>(code, sent, *sent.bias) : nullptr;
    const auto weights = silence ? std::make_unique<WordWeights>(code, sent, *silence) : nullptr;
    std::vector<Scorer> scorers;
    double least_of_all = INFINITY;
    for (std::size_t i = 0; i < decoders.size(); ++i) {
        scorers.emplace_back(decoders[i], counters[i], weights.get(), least_weights[i]);
        least_of_all = std::min(least_of_all, least_weights[i]);
    }

    Decisions decisions(words_per_piece(code.n()), code.k());
    MlBound bound(code);
    Tally shared;
    const auto receive = [&](const Piece& whole) {
        shared.channel_errors += count_wrong_signs(whole, code.n());
        const Piece piece = weights ? weights->select(whole, least_of_all) : whole;
        bound.start(piece);
        for (Scorer& scorer : scorers) {
            bound.consider(scorer.receive(piece, decisions), decisions);
        }
        for (std::size_t word = 0; word < piece.words; ++word) {
            shared.ml_errors += bound.is_error(word) ? 1 : 0;
            if (weights && bound.is_error(word)) {
                weights->add(shared.weighted_ml_errors, word, least_of_all);
            }
        }
    };
    send_pieces(code, sent, receive, silence.get());
    std::vector<Tally> tallies;
    for (const Scorer& scorer : scorers) {
        Tally& tally = tallies.emplace_back(scorer.tally(sent.words));
        tally.channel_errors = shared.channel_errors;
        tally.ml_errors = shared.ml_errors;
        tally.weighted_ml_errors = shared.weighted_ml_errors;
    }
    return tallies;
}

std::vector<Tally> simulate(const Code::sptr& code,
                            const std::vector<DecoderOptions>& decoders,
                            const Transmission& sent)
{
    return BlockAdapter(code).simulate(decoders, sent);
}

std::vector<Tally> simulate(const ProductCode::sptr& code,
                            const std::vector<ProductOptions>& decoders,
                            const Transmission& sent)
{
    return ProductAdapter(code).simulate(decoders, sent);
}

} // namespace gr::ordept
