// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/packet_repairer.h>

#include "core/packets/checks.h"
#include "core/packets/llr_scale.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

namespace gr::ordept {

namespace {

//! What an erasure becomes, so that it still reads as a 0 after the offset has changed its sign.
constexpr float faint = std::numeric_limits<float>::min();

//! Up to this many patterns under the ceiling, the plain search tries them all in less time than
//! elimination takes.
constexpr double most_patterns_guessed = 1024;
//! After elimination, these few queries repair all but one in 500 of the noisy packets that 65,536
//! plain queries do.
constexpr uint32_t queries_when_noisy = 16;

uint64_t mask_of(unsigned width) { return ~uint64_t{ 0 } >> (64 - width); }

uint64_t reflected(uint64_t value, unsigned width)
{
    uint64_t result = 0;
    for (unsigned bit = 0; bit < width; ++bit) {
        result = result << 1 | (value >> bit & 1);
    }
    return result;
}

Decoder make_decoder(const PacketFormat& format, const RepairSettings& settings)
{
    const unsigned width = format.num_bits;
    if (width < 8 || width > 64 || width % 8 != 0) {
        throw std::invalid_argument("num_bits must be a multiple of 8 from 8 to 64, not " +
                                    std::to_string(width));
    }
    const uint64_t low_terms = format.poly & mask_of(width);
    if (low_terms == 0) {
        throw std::invalid_argument("poly has no terms below x^num_bits");
    }
    DecoderOptions options = packets::checked_for_repair(settings);
    // Elimination finds a codeword near any packet, however damaged, so it must be asked for.
    if (options.takes("elimination")) {
        options.elimination = options.elimination.value_or(false);
    }
    return Decoder(Code::from_polynomial(max_length, static_cast<int>(width), low_terms), options);
}

std::optional<Decoder> make_noisy_decoder(const Decoder& usual, const RepairSettings& settings)
{
    DecoderOptions options = usual.options();
    const int checks = usual.code()->n() - usual.code()->k();
    const bool may_choose =
        !settings.llr_scale && options.takes("elimination") && !settings.decoder.elimination;
    // A confidence needs the longer search for rivals.
    if (!may_choose || options.min_confidence > 0 ||
        std::ldexp(options.max_false_accept, checks) <= most_patterns_guessed) {
        return {};
    }
    options.elimination = true;
    options.set("max_queries", std::to_string(std::min(options.max_queries, queries_when_noisy)));
    return Decoder(usual.code(), options);
}

void slice_bytes(const float* soft, float sign, bool lsb_first, std::vector<uint8_t>& bytes)
{
    // One multiplication gathers the lowest bits of eight bytes in its highest byte.
    const uint64_t gather = lsb_first ? 0x0102040810204080 : 0x8040201008040201;
    for (uint8_t& byte : bytes) {
        uint64_t bits = 0;
        for (int bit = 0; bit < 8; ++bit) {
            bits |= static_cast<uint64_t>(sign * soft[bit] > 0) << 8 * bit;
        }
        byte = bits * gather >> 56;
        soft += 8;
    }
}

std::vector<std::size_t> check_places(const PacketFormat& format)
{
    const std::size_t width = format.num_bits;
    std::vector<std::size_t> places(width);
    for (std::size_t check = 0; check < width; ++check) {
        const std::size_t from_top = format.result_reflected ? width - 1 - check : check;
        const std::size_t byte = format.swap_endianness ? (width - 1 - from_top) / 8 : from_top / 8;
        places[check] = 8 * byte + from_top % 8;
    }
    return places;
}

std::vector<uint64_t> zero_payload_checks(const PacketFormat& format)
{
    const unsigned width = format.num_bits;
    // GNU Radio loads the initial value into a register that is reflected as the input is.
    uint64_t shift_register =
        format.input_reflected ? reflected(format.initial_value, width) : format.initial_value;
    const uint64_t final_xor =
        format.result_reflected ? reflected(format.final_xor, width) : format.final_xor;
    std::vector<uint64_t> checks(max_length / 8);
    for (uint64_t& check : checks) {
        check = (shift_register ^ final_xor) & mask_of(width);
        for (int bit = 0; bit < 8; ++bit) {
            const bool carry = (shift_register >> (width - 1) & 1) != 0;
            shift_register = shift_register << 1 ^ (carry ? format.poly : 0);
        }
    }
    return checks;
}

} // namespace

RepairSettings::RepairSettings() : RepairSettings("ordept-ml") {}

RepairSettings::RepairSettings(const std::string& algorithm, double max_false_accept)
    : decoder(algorithm)
{
    decoder.max_false_accept = max_false_accept;
}

PacketRepairer::PacketRepairer(const PacketFormat& format, const RepairSettings& settings)
    : d_format(format), d_llr_scale(settings.llr_scale),
      d_sign(settings.decoder.positive_bit == 1 ? 1 : -1),
      d_decoder(make_decoder(format, settings)),
      d_noisy_decoder(make_noisy_decoder(d_decoder, settings)),
      d_checker(d_decoder.code(), DecoderOptions::parse("ordept-paper:max_queries=1")),
      d_check_places(check_places(format)), d_offsets(zero_payload_checks(format)),
      d_word(max_length), d_codeword(max_length)
{
}

void PacketRepairer::set_interrupt_check(const std::function<void()>& check)
{
    d_decoder.set_interrupt_check(check);
    d_checker.set_interrupt_check(check);
    if (d_noisy_decoder) {
        d_noisy_decoder->set_interrupt_check(check);
    }
}

std::size_t PacketRepairer::output_bytes(std::size_t bits) const
{
    const std::size_t header_bits = std::size_t{ 8 } * d_format.skip_header_bytes;
    const auto refuse = [bits](const std::string& cause) {
        throw std::invalid_argument("a packet of " + std::to_string(bits) + " soft bits " + cause);
    };
    if (bits % 8 != 0) {
        refuse("is no whole number of bytes");
    }
    if (bits <= header_bits + d_format.num_bits) {
        refuse("has no payload between its header and its CRC");
    }
    if (bits - header_bits > max_length) {
        refuse("is past the limit of " + std::to_string(max_length) + " for payload and CRC");
    }
    return (bits - (d_format.discard_crc ? d_format.num_bits : 0)) / 8;
}

const RepairedPacket& PacketRepairer::repair(const float* soft, std::size_t bits)
{
    const std::size_t kept_bytes = output_bytes(bits);
    d_result.bytes.resize(bits / 8);
    slice_bytes(soft, d_sign, d_format.lsb_first, d_result.bytes);

    const std::size_t n = bits - std::size_t{ 8 } * d_format.skip_header_bytes;
    load_word(soft, n);
    d_result.status = Status::clean;
    d_result.corrected_bits = 0;
    d_result.false_accept = 0;
    const auto is_erased = [](float value) { return std::fabs(value) == faint; };
    // A closed squelch gives zeros, which pass every CRC that starts from zero.
    if (std::all_of(d_word.data(), d_word.data() + n, is_erased)) {
        d_result.status = Status::failed;
        d_result.false_accept = 1;
    } else if (!is_clean(n)) {
        scale_word(n);
        correct_word(n);
    }
    d_result.bytes.resize(kept_bytes);
    return d_result;
}

std::size_t PacketRepairer::input_index(std::size_t packet_bit) const
{
    return d_format.lsb_first ? packet_bit ^ 7 : packet_bit;
}

std::size_t PacketRepairer::packet_bit(std::size_t position, std::size_t k) const
{
    const std::size_t start = std::size_t{ 8 } * d_format.skip_header_bytes;
    if (position >= k) {
        return start + k + d_check_places[position - k];
    }
    return start + (d_format.input_reflected ? position ^ 7 : position);
}

void PacketRepairer::load_word(const float* soft, std::size_t n)
{
    const std::size_t k = n - d_format.num_bits;
    float* word = d_word.data();
    const float sign = d_sign;
    // A byte of the payload is whole in the input, either way round.
    const float* payload = soft + std::size_t{ 8 } * d_format.skip_header_bytes;
    if (d_format.lsb_first == d_format.input_reflected) {
        std::copy_n(payload, k, word);
    } else {
        for (std::size_t byte = 0; byte < k; byte += 8) {
            std::reverse_copy(payload + byte, payload + byte + 8, word + byte);
        }
    }
    for (std::size_t position = k; position < n; ++position) {
        word[position] = soft[input_index(packet_bit(position, k))];
    }
    std::transform(word, word + n, word, [sign](float value) {
        return std::fabs(value) > 0 ? sign * value : -faint;
    });
    // Taking away the initial value's and the final XOR's part leaves a word of a linear code.
    const uint64_t offset = d_offsets[k / 8];
    for (std::size_t position = k; position < n; ++position) {
        if ((offset >> (n - 1 - position) & 1) != 0) {
            word[position] = -word[position];
        }
    }
}

bool PacketRepairer::is_clean(std::size_t n)
{
    uint8_t status = 0;
    Outputs out;
    out.status = &status;
    d_checker.decode_shortened(d_word.data(), static_cast<int>(n), out);
    return static_cast<Status>(status) == Status::clean;
}

void PacketRepairer::scale_word(std::size_t n)
{
    float* word = d_word.data();
    const float scale = d_llr_scale ? *d_llr_scale : estimate_llr_scale(word, n);
    std::transform(word, word + n, word, [scale](float value) {
        const float magnitude = std::fabs(value);
        return std::copysign(std::max(magnitude > faint ? magnitude * scale : 0, faint), value);
    });
}

// Magnitudes cannot tell noise from a packet in fast fading. But all that the bound lets either
// flip is among its weakest bits, for which elimination solves at once.
Decoder& PacketRepairer::decoder_for_word(std::size_t n)
{
    if (!d_noisy_decoder) {
        return d_decoder;
    }
    // A word counts as noisy if its LLRs would admit no repair with a CRC of half the strength.
    const ChanceBound half(d_word.data(), n, static_cast<int>(d_format.num_bits / 2), 1);
    const bool is_noisy = half.ceiling(std::sqrt(d_decoder.options().max_false_accept)).weight == 0;
    return is_noisy ? *d_noisy_decoder : d_decoder;
}

void PacketRepairer::correct_word(std::size_t n)
{
    uint8_t status = 0;
    float weight = 0;
    Outputs out;
    out.codeword = d_codeword.data();
    out.status = &status;
    out.weight = &weight;
    out.flips = &d_result.corrected_bits;
    decoder_for_word(n).decode_shortened(d_word.data(), static_cast<int>(n), out);
    d_result.status = static_cast<Status>(status);
    if (d_result.status == Status::failed) {
        d_result.false_accept = 1;
        return;
    }

    for (std::size_t position = 0; position < n; ++position) {
        if ((d_codeword[position] != 0) != (d_word[position] > 0)) {
            const std::size_t bit = packet_bit(position, n - d_format.num_bits);
            d_result.bytes[bit / 8] ^= 0x80 >> bit % 8;
        }
    }
    const double bound = d_decoder.options().max_false_accept;
    d_result.false_accept = std::min(
        packets::least_false_accept(d_decoder, d_word.data(), n, weight), bound > 0 ? bound : 1);
}

} // namespace gr::ordept
