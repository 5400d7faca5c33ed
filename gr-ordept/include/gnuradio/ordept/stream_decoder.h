// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>
#include <gnuradio/ordept/decoder_control.h>
#include <gnuradio/ordept/framing.h>

#include <type_traits>

namespace gr::ordept {

//! What a stream decoder's first port carries. The last two are LLRs, and need true LLRs in.
enum class WordOutput : uint8_t { message, codeword, posterior, extrinsic };

//! Ports with one item a word, which follow the first port in this order.
struct WordReports {
    bool status = false;     //!< A Status, as a byte
    bool confidence = false; //!< The probability that the word is right. Needs true LLRs.
};

//! Decodes a stream of soft values, n a word. A positive value means bit 1.
template <typename In, typename Out>
class ORDEPT_API stream_decoder : virtual public gr::block, virtual public DecoderControl
{
public:
    using sptr = std::shared_ptr<stream_decoder>;

    static constexpr WordOutput default_output =
        std::is_same_v<Out, float> ? WordOutput::posterior : WordOutput::message;

    static sptr make(const Code::sptr& code,
                     const DecoderOptions& options = DecoderOptions(),
                     WordOutput output = default_output,
                     WordReports reports = {},
                     const Framing& framing = {});
};

using decoder_fb = stream_decoder<float, uint8_t>;
using decoder_bb = stream_decoder<int8_t, uint8_t>;
using decoder_ff = stream_decoder<float, float>;

} // namespace gr::ordept
