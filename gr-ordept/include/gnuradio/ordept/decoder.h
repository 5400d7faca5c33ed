// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>
#include <gnuradio/ordept/options.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace gr::ordept {

enum class Status : uint8_t {
    clean = 0,     //!< The hard decision is a codeword.
    corrected = 1, //!< Bits were flipped to reach a codeword.
    failed = 2,    //!< Nothing was accepted, or the word is blank; the output is the hard decision.
};

//! Where a decoder writes. Each buffer is optional, and bits take a byte each.
struct Outputs {
    uint8_t* message = nullptr;  //!< k a word
    uint8_t* codeword = nullptr; //!< n a word
    uint8_t* status = nullptr;   //!< A Status a word
    uint32_t* queries = nullptr;
    float* weight = nullptr;        //!< The sum of |LLR| over the flipped bits; 0 if none
    uint32_t* flips = nullptr;      //!< The number of flipped bits
    uint8_t* proven = nullptr;      //!< ordept-ml and gcd: 0 if max_queries cut the search short
    uint64_t* operations = nullptr; //!< Needs count_operations

    // The rest need soft_output. LLRs have the sign convention of the input.
    float* confidence = nullptr;        //!< The probability that the word is right
    float* posterior = nullptr;         //!< n a word
    float* extrinsic = nullptr;         //!< n a word: the posterior less the input
    uint8_t* candidates = nullptr;      //!< list_size() codewords a word, lightest first
    float* candidate_weights = nullptr; //!< list_size() a word; infinity past the last candidate

    //! Needs max_false_accept. The natural logarithm of the least max_false_accept that noise as
    //! near to a codeword would need. A clean word gets one too, and a failed word gets 0.
    float* log_false_accept = nullptr;
};

/*!
 * Soft-decodes words of one code. It owns its workspace, so use it from one thread at a time.
 *
 * NaN is an erasure and an infinity is a certain bit. Buffers need no alignment or padding.
 */
class ORDEPT_API Decoder
{
public:
    //! Throws std::invalid_argument if the options do not suit the code.
    explicit Decoder(const Code::sptr& code, const DecoderOptions& options = DecoderOptions());
    ~Decoder();
    Decoder(Decoder&& other) noexcept;
    Decoder& operator=(Decoder&& other) noexcept;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    const Code::sptr& code() const;
    const DecoderOptions& options() const;
    //! The stages and the search that each word goes through, in plain words, a line for each.
    std::string plan() const;
    //! Whether it searches by Gaussian elimination: the option `elimination`, with "auto" decided.
    bool eliminates() const;
    //! The query limit in force, which may be above the option's default.
    uint32_t max_queries() const;
    //! Rows a word in Outputs::candidates.
    std::size_t list_size() const;

    //! Decodes `words` words of n soft values each.
    void decode(const float* soft, std::size_t words, const Outputs& out);
    void decode(const int8_t* soft, std::size_t words, const Outputs& out);

    /*!
     * Decodes one word of the code shortened to its last `length` positions, at a cost that
     * depends on `length` alone. Outputs take `length` for n, and `length` - (n-k) for k.
     * Needs an ORDEPT or ORBGRAND decoder, and a code with its message first and no offset.
     */
    void decode_shortened(const float* soft, int length, const Outputs& out);

    //! Called on the decoding thread, many times a second during long work. Throw to abandon it.
    void set_interrupt_check(std::function<void()> check);

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::ordept
