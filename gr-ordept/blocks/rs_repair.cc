// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/rs_repair.h>

#include "live_decoder.h"
#include "pdu.h"
#include "signatures.h"

namespace gr::ordept {

namespace {

class rs_repair_impl final : public rs_repair, public PduBlock
{
public:
    rs_repair_impl(const RsFormat& format, const RepairSettings& settings)
        : gr::block("ordept_rs_repair", no_streams(), no_streams()), d_repairer(format, settings)
    {
        d_repairer.set_interrupt_check(check_flowgraph_stop);
    }

private:
    const RepairedFrame& repair(const pmt::pmt_t& vector)
    {
        if (holds_soft_bits(vector)) {
            return repair_soft_bits(d_repairer, vector);
        }
        require(pmt::is_u8vector(vector),
                "it must hold soft bits (an f32vector or s8vector) or bytes (a u8vector)");
        std::size_t length = 0;
        const uint8_t* symbols = pmt::u8vector_elements(vector, length);
        return d_repairer.repair(symbols, length);
    }

    void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        const RepairedFrame& frame = repair(vector);
        if (frame.status == Status::failed) {
            message_port_pub(d_fail_port, byte_pdu(frame.bytes, {}, metadata));
            return;
        }
        message_port_pub(d_success_port,
                         byte_pdu(frame.bytes,
                                  { { "corrected_bits", pmt::from_long(frame.corrected_bits) },
                                    { "corrected_bytes", pmt::from_long(frame.corrected_bytes) },
                                    { "false_accept", pmt::from_double(frame.false_accept) } },
                                  metadata));
    }

    RsRepairer d_repairer;
};

} // namespace

rs_repair::sptr rs_repair::make(const RsFormat& format, const RepairSettings& settings)
{
    return gnuradio::make_block_sptr<rs_repair_impl>(format, settings);
}

} // namespace gr::ordept
