// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/hdlc_deframer.h>

#include "deframer_block.h"
#include "pdu.h"
#include "signatures.h"

namespace gr::ordept {

namespace {

class hdlc_deframer_impl final : public hdlc_deframer, public DeframerBlock<HdlcDeframer>
{
public:
    explicit hdlc_deframer_impl(const HdlcSettings& settings)
        : gr::block("ordept_hdlc_deframer", one_stream(sizeof(float)), no_streams()),
          DeframerBlock(HdlcDeframer(settings))
    {
    }

private:
    pmt::pmt_t pdu_of(const HdlcFrame& frame) const override
    {
        return byte_pdu(frame.bytes,
                        { { "offset", pmt::from_uint64(frame.offset) },
                          { "snr", pmt::from_double(frame.snr) },
                          { "corrected_bits", pmt::from_long(frame.corrected_bits) },
                          { "false_accept", pmt::from_double(frame.false_accept) } });
    }
};

} // namespace

hdlc_deframer::sptr hdlc_deframer::make(const HdlcSettings& settings)
{
    return gnuradio::make_block_sptr<hdlc_deframer_impl>(settings);
}

} // namespace gr::ordept
