// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/product_blocks.h>
#include <gnuradio/ordept/stream_decoder.h>
#include <gnuradio/ordept/stream_encoder.h>

#include "checks.h"
#include "live_decoder.h"
#include "signatures.h"
#include "word_block.h"
#include "word_ports.h"

namespace gr::ordept {

namespace {

template <typename Block, typename AnyCode>
class encoder_impl final : public Block, public WordBlock
{
public:
    encoder_impl(const char* name, const std::shared_ptr<AnyCode>& code, const Framing& framing)
        : gr::block(name, one_stream(1), one_stream(1)),
          WordBlock(checked(code).k(), checked(code).n(), framing), d_code(code)
    {
    }

private:
    void process(const void* input, std::size_t words, void* const* outputs) override
    {
        d_code->encode(
            static_cast<const uint8_t*>(input), words, static_cast<uint8_t*>(outputs[0]));
    }

    const std::shared_ptr<AnyCode> d_code;
};

template <typename In, typename Out>
class decoder_impl final : public stream_decoder<In, Out>, public WordBlock, public LiveDecoder
{
public:
    decoder_impl(const Code::sptr& code,
                 const DecoderOptions& options,
                 const WordPorts& ports,
                 const Framing& framing)
        : gr::block(std::string("ordept_decoder_") + type_letter<In> + type_letter<Out>,
                    one_stream(sizeof(In)),
                    ports.signature()),
          WordBlock(checked(code).n(), ports.output_length(checked(code)), framing),
          LiveDecoder(code, options, ports.need_soft_output()), d_ports(ports)
    {
    }

private:
    void process(const void* input, std::size_t words, void* const* outputs) override
    {
        decode(static_cast<const In*>(input), words, d_ports.bind(outputs));
    }

    const WordPorts d_ports;
};

class product_decoder_impl final : public product_decoder_fb, public WordBlock
{
public:
    product_decoder_impl(const ProductCode::sptr& code,
                         const ProductOptions& options,
                         const WordPorts& ports,
                         const Framing& framing)
        : gr::block("ordept_product_decoder_fb", one_stream(sizeof(float)), ports.signature()),
          WordBlock(checked(code).n(), ports.output_length(checked(code)), framing),
          d_decoder(code, options), d_ports(ports)
    {
        d_decoder.set_interrupt_check(check_flowgraph_stop);
    }

private:
    void process(const void* input, std::size_t frames, void* const* outputs) override
    {
        d_decoder.decode(static_cast<const float*>(input), frames, d_ports.bind(outputs));
    }

    ProductDecoder d_decoder;
    const WordPorts d_ports;
};

} // namespace

encoder_bb::sptr encoder_bb::make(const Code::sptr& code, const Framing& framing)
{
    return gnuradio::make_block_sptr<encoder_impl<encoder_bb, Code>>(
        "ordept_encoder_bb", code, framing);
}

product_encoder_bb::sptr product_encoder_bb::make(const ProductCode::sptr& code,
                                                  const Framing& framing)
{
    return gnuradio::make_block_sptr<encoder_impl<product_encoder_bb, ProductCode>>(
        "ordept_product_encoder_bb", code, framing);
}

product_decoder_fb::sptr product_decoder_fb::make(const ProductCode::sptr& code,
                                                  const ProductOptions& options,
                                                  WordOutput output,
                                                  bool status,
                                                  const Framing& framing)
{
    const WordPorts ports{ output, { status, false } };
    require(!ports.carry_llrs(), "output must be message or codeword");
    return gnuradio::make_block_sptr<product_decoder_impl>(code, options, ports, framing);
}

template <typename In, typename Out>
typename stream_decoder<In, Out>::sptr stream_decoder<In, Out>::make(const Code::sptr& code,
                                                                     const DecoderOptions& options,
                                                                     WordOutput output,
                                                                     WordReports reports,
                                                                     const Framing& framing)
{
    const WordPorts ports{ output, reports };
    require(ports.carry_llrs() == std::is_same_v<Out, float>,
            ports.carry_llrs() ? "output must be message or codeword; decoder_ff gives LLRs"
                               : "output must be posterior or extrinsic; decoder_fb gives bits");
    return gnuradio::make_block_sptr<decoder_impl<In, Out>>(code, options, ports, framing);
}

template class stream_decoder<float, uint8_t>;
template class stream_decoder<int8_t, uint8_t>;
template class stream_decoder<float, float>;

} // namespace gr::ordept
