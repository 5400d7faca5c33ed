// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/rs_repairer.h>

namespace gr::ordept {

/*!
 * Stands where gr-satellites' decode_rs stands, but also takes PDUs of soft bits.
 *
 * PDUs of float or int8 soft bits, or of bytes, come in on "in". The data leaves on "out", with
 * "corrected_bits", "corrected_bytes" and "false_accept" added to the metadata, or as hard
 * decisions on "fail". A malformed PDU is logged and passed, unchanged, to "fail".
 */
class ORDEPT_API rs_repair : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rs_repair>;

    static sptr make(const RsFormat& format,
                     const RepairSettings& settings = RepairSettings("ordept"));
};

} // namespace gr::ordept
