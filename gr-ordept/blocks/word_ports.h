// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/io_signature.h>
#include <gnuradio/ordept/decoder.h>
#include <gnuradio/ordept/stream_decoder.h>

#include <vector>

namespace gr::ordept {

//! The output ports of a stream decoder, and which of a decoder's Outputs each one is.
struct WordPorts {
    WordOutput output;
    WordReports reports;

    bool carry_llrs() const
    {
        return output == WordOutput::posterior || output == WordOutput::extrinsic;
    }

    bool need_soft_output() const { return carry_llrs() || reports.confidence; }

    template <typename AnyCode>
    int output_length(const AnyCode& code) const
    {
        return output == WordOutput::message ? code.k() : code.n();
    }

    io_signature::sptr signature() const
    {
        std::vector<int> sizes{ carry_llrs() ? int{ sizeof(float) } : 1 };
        if (reports.status) {
            sizes.push_back(1);
        }
        if (reports.confidence) {
            sizes.push_back(sizeof(float));
        }
        const int count = static_cast<int>(sizes.size());
        return io_signature::makev(count, count, sizes);
    }

    Outputs bind(void* const* buffers) const
    {
        Outputs out;
        if (carry_llrs()) {
            (output == WordOutput::posterior ? out.posterior : out.extrinsic) =
                static_cast<float*>(*buffers);
        } else {
            (output == WordOutput::message ? out.message : out.codeword) =
                static_cast<uint8_t*>(*buffers);
        }
        if (reports.status) {
            out.status = static_cast<uint8_t*>(*++buffers);
        }
        if (reports.confidence) {
            out.confidence = static_cast<float*>(*++buffers);
        }
        return out;
    }
};

} // namespace gr::ordept
