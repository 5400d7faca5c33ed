// SPDX-License-Identifier: GPL-3.0-or-later
// Random messages, sent through a noisy channel, decoded and compared.
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/ofec.h>
#include <gnuradio/ordept/product.h>

#include <map>
#include <optional>

namespace gr::ordept {

//! All Gray-coded. The codewords' bits fill the symbols in order, with no interleaver.
enum class Modulation : uint8_t {
    bpsk,
    qpsk,
    qam16, //!< Two bits on each axis: 1 for the positive levels, then 1 for the inner levels.
};

enum class ChannelModel : uint8_t {
    awgn,     //!< White Gaussian noise
    rayleigh, //!< The same, after a gain of mean square 1 that is new for each symbol and known
    bsc,      //!< The binary symmetric channel: hard decisions on BPSK in white Gaussian noise
    bec,      //!< The binary erasure channel, which erases twice as often as `bsc` errs
};

//! Turns codewords into LLRs. The same piece must always get the same LLRs.
using SimulatedChannel =
    std::function<void(const uint8_t* codewords, std::size_t words, uint64_t piece, float* llrs)>;

//! The nonzero codewords of one weight.
struct WeightClass {
    //! All of them, or a fair choice, each as the positions of its ones.
    std::vector<std::vector<int>> examples;
    //! How many there are, and the standard error of that as a share of it.
    double count = 0;
    double relative_error = 0;
};

/*!
 * Makes errors common by silencing bits, for importance sampling. A silent bit arrives as it would
 * from halfway between 0 and 1. Each error is then weighted by how much likelier it was made.
 */
struct Bias {
    //! A word takes one of these at random, as the probability that each of its bits is silent.
    std::vector<float> silent_shares;
    //! Empty, or a number for each decoder. To save time, a word that weighs less is decoded only
    //! now and then, and weighs this much when it is.
    std::vector<double> least_weights = {};
    //! With these, a few words are aimed: they are silent only where a codeword has its ones.
    std::vector<std::shared_ptr<const WeightClass>> aims = {};
};

//! A stretch of the endless sequence of words that a seed stands for.
struct Transmission {
    uint64_t seed = 0;
    //! The noise's standard deviation on each axis. Symbols have a mean energy of 1 a bit.
    float sigma = 1;
    uint64_t first_word = 0;
    uint64_t words = 0;
    Modulation modulation = Modulation::bpsk;
    ChannelModel channel = ChannelModel::awgn;
    //! If given, this takes the place of `sigma`, `modulation` and `channel`.
    SimulatedChannel own_channel = nullptr;
    //! Needs a channel whose bits are symmetric and independent of each other.
    std::optional<Bias> bias = std::nullopt;
};

//! A count under a Bias. The sum of `capped` and `uncapped`, divided by the words, estimates a
//! rate.
struct WeightedCount {
    //! The sum over aimed words whose aim is at least as likely as the sent word, and the sum of
    //! its squares. Their weights have a limit, and so their variance is soon known.
    double capped = 0;
    double capped_squares = 0;
    //! The same two sums over the other words, of which a rare one may outweigh all before it.
    double uncapped = 0;
    double uncapped_squares = 0;
    //! The standard error that is due to the counts of codewords. No run makes it a smaller share.
    double doubt = 0;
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
    //! These need a Bias, under which the other counts tell nothing of the true channel.
    WeightedCount weighted_word_errors = {};
    WeightedCount weighted_bit_errors = {};

    // These describe the words, and are the same for all decoders of one simulation.

    //! Code bits whose hard decision is wrong.
    uint64_t channel_errors = 0;
    /*!
     * Words on which the lightest codeword that any decoder returned is wrong, and no heavier than
     * the sent one. Their rate is a lower bound on that of maximum-likelihood decoding.
     */
    uint64_t ml_errors = 0;
    WeightedCount weighted_ml_errors = {};
};

//! Decodes `words` words of true LLRs, positive for bit 1, on the calling thread.
using SimulatedDecoder = std::function<void(const float* llrs, std::size_t words, const Outputs&)>;

//! A code of any kind, as the simulator sees it: independent words of k and n bits.
class ORDEPT_API SimulatedCode
{
public:
    using sptr = std::shared_ptr<SimulatedCode>;

    virtual ~SimulatedCode() = default;

    virtual int n() const = 0;
    virtual int k() const = 0;
    //! As Code::encode().
    virtual void encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const = 0;
    /*!
     * The decoder "name:option=value,...". It is asked for the outputs message, status and
     * queries; or, with `counts_operations`, for operations alone.
     */
    virtual SimulatedDecoder make_decoder(const std::string& specification,
                                          bool counts_operations) const = 0;
};

ORDEPT_API SimulatedCode::sptr simulated(const Code::sptr& code);
ORDEPT_API SimulatedCode::sptr simulated(const ProductCode::sptr& code);
//! A word is a whole stream, whose ends carry no message. So the code's rate is not k/n.
ORDEPT_API SimulatedCode::sptr simulated(const OfecLayout& layout);

//! Words are made this many at a time; a transmission is cheapest if it starts at a multiple.
ORDEPT_API std::size_t words_per_piece(int n);

//! Writes k message bits and n LLRs a word: those that simulate() gives to its decoders.
ORDEPT_API void
transmit(const Code::sptr& code, const Transmission& sent, uint8_t* messages, float* llrs);

/*!
 * Runs every decoder on the same words, on the calling thread, whatever their options `threads`
 * and `positive_bit`. With `count_operations`, an untimed second decoder counts them.
 */
ORDEPT_API std::vector<Tally> simulate(const SimulatedCode& code,
                                       const std::vector<std::string>& decoders,
                                       const Transmission& sent,
                                       bool count_operations);

//! The same for any decoders. `counters` has for each nullptr, or one that counts its operations.
ORDEPT_API std::vector<Tally> simulate(const SimulatedCode& code,
                                       const Transmission& sent,
                                       const std::vector<SimulatedDecoder>& decoders,
                                       const std::vector<SimulatedDecoder>& counters);

//! The same, where each decoder's own options say whether to count its operations.
ORDEPT_API std::vector<Tally> simulate(const Code::sptr& code,
                                       const std::vector<DecoderOptions>& decoders,
                                       const Transmission& sent);
ORDEPT_API std::vector<Tally> simulate(const ProductCode::sptr& code,
                                       const std::vector<ProductOptions>& decoders,
                                       const Transmission& sent);

} // namespace gr::ordept
