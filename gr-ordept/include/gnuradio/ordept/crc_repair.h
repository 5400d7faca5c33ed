// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/packet_repairer.h>

namespace gr::ordept {

/*!
 * Stands where gr::digital::crc_check stands, but takes PDUs of soft bits and repairs them.
 *
 * PDUs of float or int8 values come in on "in". Bytes leave on "ok", with "corrected_bits" and
 * "false_accept" added to the metadata, or as hard decisions on "fail". A malformed PDU is logged
 * and passed, unchanged, to "fail".
 */
class ORDEPT_API crc_repair : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<crc_repair>;

    static sptr make(const PacketFormat& format, const RepairSettings& settings = {});
};

} // namespace gr::ordept
