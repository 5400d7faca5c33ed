// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/fec_coders.h>

#include "checks.h"
#include "live_decoder.h"

#include <cmath>
#include <limits>

namespace gr::ordept {

namespace {

/*!
 * output / input, or the next double above it where gr-fec would lose a bit.
 *
 * Before 3.10.10 its async blocks truncate length * rate, which gives 62 bits for three words of
 * bch(31,21). A raised rate lowers the largest frame by a bit, so the other codes keep theirs.
 */
double rate_that_survives_truncation(int output, int input)
{
    // Whether a product rounds down depends on its mantissa alone, and these cover the range.
    constexpr int word_counts = 4096;
    const double rate = static_cast<double>(output) / input;
    for (int words = 1; words <= word_counts; ++words) {
        if (static_cast<int>(words * input * rate) < words * output) {
            return std::nextafter(rate, std::numeric_limits<double>::infinity());
        }
    }
    return rate;
}

//! The sizes that gr-fec asks of encoders and decoders alike.
template <typename Generic>
class FrameCoder : public Generic
{
public:
    double rate() final { return d_rate; }
    int get_input_size() final { return d_words * d_input_length; }
    int get_output_size() final { return d_words * d_output_length; }

    // False would turn off the deployments' size checks, and the tagged ones start by asking for
    // their MTU, whatever k is. So every size is accepted.
    bool set_frame_size(unsigned int message_bits) final
    {
        d_words = static_cast<int>(message_bits / d_k);
        d_has_partial_word = message_bits % d_k != 0;
        return true;
    }

    // GNU Radio 3.10.11 made the input const. One of these two overrides, whichever is installed.
#pragma GCC diagnostic push
#ifdef __clang__
#pragma GCC diagnostic ignored "-Winconsistent-missing-override"
#endif
    // NOLINTBEGIN(modernize-use-override)
    void generic_work(void* input, void* output) { work(input, output); }
    void generic_work(const void* input, void* output) { work(input, output); }
    // NOLINTEND(modernize-use-override)
#pragma GCC diagnostic pop

protected:
    FrameCoder(const std::string& name, int k, int input_length, int output_length)
        : Generic(name), d_k(k), d_input_length(input_length), d_output_length(output_length),
          d_rate(rate_that_survives_truncation(output_length, input_length))
    {
    }

    virtual void process(const void* input, std::size_t words, uint8_t* output) = 0;

private:
    void work(const void* input, void* output)
    {
        if (d_has_partial_word) {
            this->d_logger->warn("a frame ends within a word of {} message bits, which is lost",
                                 d_k);
        }
        process(input, d_words, static_cast<uint8_t*>(output));
    }

    const int d_k;
    const int d_input_length;
    const int d_output_length;
    const double d_rate;
    int d_words = 1;
    bool d_has_partial_word = false;
};

class FecEncoder final : public FrameCoder<fec::generic_encoder>
{
public:
    explicit FecEncoder(const Code& code)
        : FrameCoder("ordept_encoder", code.k(), code.k(), code.n()), d_code(code)
    {
    }

private:
    void process(const void* input, std::size_t words, uint8_t* output) override
    {
        d_code.encode(static_cast<const uint8_t*>(input), words, output);
    }

    const Code d_code;
};

class FecDecoder final : public FrameCoder<fec::generic_decoder>
{
public:
    FecDecoder(const Code::sptr& code, const DecoderOptions& options)
        : FrameCoder("ordept_decoder", code->k(), code->n(), code->k()), d_decoder(code, options)
    {
        d_decoder.set_interrupt_check(check_flowgraph_stop);
    }

private:
    void process(const void* input, std::size_t words, uint8_t* output) override
    {
        Outputs out;
        out.message = output;
        d_decoder.decode(static_cast<const float*>(input), words, out);
    }

    Decoder d_decoder;
};

} // namespace

fec::generic_encoder::sptr fec_encoder::make(const Code::sptr& code)
{
    return std::make_shared<FecEncoder>(checked(code));
}

fec::generic_decoder::sptr fec_decoder::make(const Code::sptr& code, const DecoderOptions& options)
{
    checked(code);
    return std::make_shared<FecDecoder>(code, options);
}

} // namespace gr::ordept
