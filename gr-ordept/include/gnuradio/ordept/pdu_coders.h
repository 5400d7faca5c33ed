// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>
#include <gnuradio/ordept/decoder_control.h>

namespace gr::ordept {

/*!
 * Encodes PDUs of any whole number of words, from port "in" to port "out", keeping metadata.
 *
 * A malformed PDU is logged and passed, unchanged, to port "fail".
 */
class ORDEPT_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    //! Packed PDUs hold eight bits a byte, the first highest, with zeros filling the last byte.
    static sptr make(const Code::sptr& code, bool packed = false);
};

struct PduDecoderSettings {
    //! Packs the output, and allows input that was padded to whole bytes.
    bool packed = false;
    //! Adds "confidence" to the metadata. Needs true LLRs.
    bool confidence = false;
    //! Sends the output to "fail" if any of its words FAILED.
    bool reject_failed = false;
};

/*!
 * Decodes PDUs of float or int8 soft values. Ports are those of pdu_encoder.
 *
 * The metadata gains "status" and "corrected_bits", with one element a word, and "failed_words".
 */
class ORDEPT_API pdu_decoder : virtual public gr::block, virtual public DecoderControl
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    static sptr make(const Code::sptr& code,
                     const DecoderOptions& options = DecoderOptions(),
                     const PduDecoderSettings& settings = {});
};

} // namespace gr::ordept
