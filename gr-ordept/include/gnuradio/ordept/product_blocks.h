// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/framing.h>
#include <gnuradio/ordept/product.h>
#include <gnuradio/ordept/stream_decoder.h>

namespace gr::ordept {

//! Encodes a stream: k message bits in, a frame of n bits out, one bit a byte.
class ORDEPT_API product_encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<product_encoder_bb>;

    static sptr make(const ProductCode::sptr& code, const Framing& framing = {});
};

//! Decodes a stream of true LLRs, n a frame. With `status`, a second port has a Status a frame.
class ORDEPT_API product_decoder_fb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<product_decoder_fb>;

    static sptr make(const ProductCode::sptr& code,
                     const ProductOptions& options = ProductOptions(),
                     WordOutput output = WordOutput::message,
                     bool status = false,
                     const Framing& framing = {});
};

} // namespace gr::ordept
