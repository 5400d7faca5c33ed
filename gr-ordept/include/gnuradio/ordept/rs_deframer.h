// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/rs_frames.h>

namespace gr::ordept {

/*!
 * Finds and decodes the Reed-Solomon frames that follow a sync word, as RsDeframer does.
 *
 * Soft symbols come in as floats. Each frame's data leaves on "out" as a PDU of bytes, with the
 * other fields of RsFrame as metadata.
 */
class ORDEPT_API rs_deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rs_deframer>;

    static sptr make(const RsLink& link);
};

} // namespace gr::ordept
