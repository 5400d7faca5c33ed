// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/packet_repairer.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace gr::ordept {

//! A frame of Reed-Solomon codewords that take turns symbol by symbol, so that all data comes
//! first.
struct RsFormat {
    //! Its symbols have at most 8 bits. A frame's codewords may be shortened to any one length.
    Code::sptr code;
    //! The number of codewords in a frame.
    std::size_t interleaving = 1;
};

//! Each symbol takes a byte, and `bytes` holds those of the data.
struct RepairedFrame : RepairedPacket {
    std::vector<uint8_t> check_bytes;
    uint32_t corrected_bytes = 0;
};

/*!
 * Soft-decodes frames of a Reed-Solomon code.
 *
 * Each codeword must meet max_false_accept on its own, so that good ones cannot carry a bad one.
 * Use it from one thread at a time. Errors are std::invalid_argument naming the cause.
 */
class ORDEPT_API RsRepairer
{
public:
    explicit RsRepairer(const RsFormat& format,
                        const RepairSettings& settings = RepairSettings("ordept"));

    //! Takes each symbol's soft bits, the highest first. The result is valid until the next call.
    const RepairedFrame& repair(const float* soft, std::size_t bits);
    //! The same for hard decisions, a symbol in each byte.
    const RepairedFrame& repair(const uint8_t* symbols, std::size_t count);

    //! The size of the data in a frame of this many soft bits. Throws if there is no such frame.
    std::size_t output_bytes(std::size_t bits) const;

    std::size_t symbol_bits() const { return d_symbol_bits; }
    //! The check symbols of a frame, and all symbols of the longest frame.
    std::size_t check_bytes() const;
    std::size_t max_bytes() const;

    //! As Decoder::set_interrupt_check().
    void set_interrupt_check(const std::function<void()>& check);

private:
    const RepairedFrame& repair_llrs();
    //! Returns the least bound that accepts the codeword, or nothing if it failed.
    std::optional<double> decode_codeword(std::size_t index);
    void write_result(bool is_repaired);

    std::size_t d_symbol_bits;
    std::size_t d_interleaving;
    std::optional<float> d_llr_scale;
    float d_sign;
    Decoder d_decoder;
    //! The whole frame, in the order sent, before and after decoding.
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_bits;
    //! One of its codewords, before and after decoding.
    std::vector<float> d_word;
    std::vector<uint8_t> d_codeword;
    RepairedFrame d_result;
};

} // namespace gr::ordept
