// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/rs_deframer.h>

#include "deframer_block.h"
#include "live_decoder.h"
#include "pdu.h"
#include "signatures.h"

namespace gr::ordept {

namespace {

class rs_deframer_impl final : public rs_deframer, public DeframerBlock<RsDeframer>
{
public:
    explicit rs_deframer_impl(const RsLink& link)
        : gr::block("ordept_rs_deframer", one_stream(sizeof(float)), no_streams()),
          DeframerBlock(RsDeframer(link))
    {
        d_deframer.set_interrupt_check(check_flowgraph_stop);
    }

private:
    pmt::pmt_t pdu_of(const RsFrame& frame) const override
    {
        return byte_pdu(frame.bytes,
                        { { "offset", pmt::from_uint64(frame.offset) },
                          { "correlation", pmt::from_double(frame.correlation) },
                          { "corrected_bits", pmt::from_long(frame.corrected_bits) },
                          { "corrected_bytes", pmt::from_long(frame.corrected_bytes) },
                          { "false_accept", pmt::from_double(frame.false_accept) } });
    }
};

} // namespace

rs_deframer::sptr rs_deframer::make(const RsLink& link)
{
    return gnuradio::make_block_sptr<rs_deframer_impl>(link);
}

} // namespace gr::ordept
