// SPDX-License-Identifier: GPL-3.0-or-later
// Coders for gr-fec's deployments. A frame is any whole number of words, and one word until a
// deployment sets another size, so give each block an object of its own.
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>
#include <gnuradio/ordept/options.h>

namespace gr::ordept {

struct ORDEPT_API fec_encoder {
    static fec::generic_encoder::sptr make(const Code::sptr& code);
};

struct ORDEPT_API fec_decoder {
    static fec::generic_decoder::sptr make(const Code::sptr& code,
                                           const DecoderOptions& options = DecoderOptions());
};

} // namespace gr::ordept
