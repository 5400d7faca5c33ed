// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/decoder.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace gr::ordept {

//! A packet's layout. All but the last field mean what they mean to gr::digital::crc_check.
struct PacketFormat {
    unsigned num_bits = 32;
    uint64_t poly = 0x04C11DB7;
    uint64_t initial_value = 0xFFFFFFFF;
    uint64_t final_xor = 0xFFFFFFFF;
    bool input_reflected = true;
    bool result_reflected = true;
    bool swap_endianness = false;
    bool discard_crc = false;
    unsigned skip_header_bytes = 0;
    //! The order of each byte's soft bits.
    bool lsb_first = false;
};

struct ORDEPT_API RepairSettings {
    //! Maximum likelihood, with max_false_accept at 1e-3.
    RepairSettings();
    explicit RepairSettings(const std::string& algorithm, double max_false_accept = 1e-3);

    //! For an ORDEPT decoder.
    DecoderOptions decoder;
    //! What turns soft values into LLRs. The false-accept bound is then taken at that scale. If
    //! empty, it is taken at the best scale for each packet.
    std::optional<float> llr_scale;
};

struct RepairedPacket {
    //! The hard decisions, if the status is failed.
    std::vector<uint8_t> bytes;
    Status status = Status::failed;
    uint32_t corrected_bits = 0;
    //! The least max_false_accept that accepts this packet: 0 if it is clean, 1 if it failed.
    double false_accept = 1;
};

/*!
 * Checks packets of soft bits against their CRC, and repairs those that fail.
 *
 * One decoder serves every length, as a shorter packet is a word of the shortened code.
 * Use it from one thread at a time. Errors are std::invalid_argument naming the cause.
 */
class ORDEPT_API PacketRepairer
{
public:
    explicit PacketRepairer(const PacketFormat& format, const RepairSettings& settings = {});

    //! Takes eight soft values a byte. The result is valid until the next call.
    const RepairedPacket& repair(const float* soft, std::size_t bits);

    //! The size of the result for a packet of this many soft bits. Throws if there is no such
    //! packet.
    std::size_t output_bytes(std::size_t bits) const;

    //! As Decoder::set_interrupt_check().
    void set_interrupt_check(const std::function<void()>& check);

private:
    //! Where the soft input holds a bit of the packet, counted from the highest of its first byte.
    std::size_t input_index(std::size_t packet_bit) const;
    //! The bit of the packet that a position of a codeword with k message bits stands for.
    std::size_t packet_bit(std::size_t position, std::size_t k) const;
    void load_word(const float* soft, std::size_t n);
    bool is_clean(std::size_t n);
    void scale_word(std::size_t n);
    Decoder& decoder_for_word(std::size_t n);
    void correct_word(std::size_t n);

    PacketFormat d_format;
    std::optional<float> d_llr_scale;
    float d_sign;
    Decoder d_decoder;
    //! Gives a packet that looks like noise a short search, where the usual one would be long.
    std::optional<Decoder> d_noisy_decoder;
    //! Tells clean packets, which need no LLR scale, for the price of their syndrome.
    Decoder d_checker;
    //! For each check bit, highest power first, its place in the packet's CRC field.
    std::vector<std::size_t> d_check_places;
    //! For each length in bytes, the check bits of an all-zero payload.
    std::vector<uint64_t> d_offsets;
    std::vector<float> d_word;
    std::vector<uint8_t> d_codeword;
    RepairedPacket d_result;
};

} // namespace gr::ordept
