// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/sync_framer.h>
#include <gnuradio/sync_block.h>

namespace gr::ordept {

/*!
 * Cuts the packets that follow a sync word out of a stream of soft symbols.
 *
 * They leave on "out" as PDUs of floats, for crc_repair or pdu_decoder, with the other fields of
 * SoftPacket as metadata. It waits while such a block is behind, so that PDUs do not pile up.
 */
class ORDEPT_API packet_framer : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<packet_framer>;

    static sptr make(const SyncFormat& format);
};

} // namespace gr::ordept
