// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/crc_repair.h>

#include "live_decoder.h"
#include "pdu.h"
#include "signatures.h"

namespace gr::ordept {

namespace {

class crc_repair_impl final : public crc_repair, public PduBlock
{
public:
    crc_repair_impl(const PacketFormat& format, const RepairSettings& settings)
        : gr::block("ordept_crc_repair", no_streams(), no_streams()), PduBlock("ok"),
          d_repairer(format, settings)
    {
        d_repairer.set_interrupt_check(check_flowgraph_stop);
    }

private:
    void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        require(holds_soft_bits(vector),
                "it must hold soft bits (an f32vector or s8vector), eight for each byte");
        const RepairedPacket& packet = repair_soft_bits(d_repairer, vector);
        if (packet.status == Status::failed) {
            message_port_pub(d_fail_port, byte_pdu(packet.bytes, {}, metadata));
            return;
        }
        message_port_pub(d_success_port,
                         byte_pdu(packet.bytes,
                                  { { "corrected_bits", pmt::from_long(packet.corrected_bits) },
                                    { "false_accept", pmt::from_double(packet.false_accept) } },
                                  metadata));
    }

    PacketRepairer d_repairer;
};

} // namespace

crc_repair::sptr crc_repair::make(const PacketFormat& format, const RepairSettings& settings)
{
    return gnuradio::make_block_sptr<crc_repair_impl>(format, settings);
}

} // namespace gr::ordept
