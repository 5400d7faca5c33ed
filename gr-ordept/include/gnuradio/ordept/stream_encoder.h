// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>
#include <gnuradio/ordept/framing.h>

namespace gr::ordept {

//! Encodes a stream: k message bits in, n code bits out, one bit a byte.
class ORDEPT_API encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_bb>;

    static sptr make(const Code::sptr& code, const Framing& framing = {});
};

} // namespace gr::ordept
