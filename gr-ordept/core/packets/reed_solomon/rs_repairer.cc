// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/rs_repairer.h>

#include "core/code/code_tables.h"
#include "core/packets/checks.h"
#include "core/packets/llr_scale.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace gr::ordept {

namespace {

constexpr std::size_t max_interleaving = 256;

std::size_t checked_symbol_bits(const RsFormat& format)
{
    require(format.code != nullptr, "code must not be null");
    const CodeTables& code = format.code->tables();
    const std::size_t bits = code.reed_solomon ? code.reed_solomon->basis.size() : 0;
    require(bits > 0 && code.starts_with_message(),
            "code must be a Reed-Solomon code such as rs(255,223), not " + code.name);
    require(bits <= 8,
            "a symbol must fit a byte, and those of " + code.name + " have " +
                std::to_string(bits) + " bits; a Decoder or pdu_decoder takes that code");
    require(format.interleaving >= 1 && format.interleaving <= max_interleaving,
            "interleaving must be from 1 to " + std::to_string(max_interleaving) + ", not " +
                std::to_string(format.interleaving));
    return bits;
}

} // namespace

RsRepairer::RsRepairer(const RsFormat& format, const RepairSettings& settings)
    : d_symbol_bits(checked_symbol_bits(format)), d_interleaving(format.interleaving),
      d_llr_scale(settings.llr_scale), d_sign(settings.decoder.positive_bit == 1 ? 1 : -1),
      d_decoder(format.code, packets::checked_for_repair(settings)), d_word(format.code->n()),
      d_codeword(format.code->n())
{
    require(!settings.decoder.hard_input,
            "hard_input does not apply here: give hard decisions as bytes");
}

void RsRepairer::set_interrupt_check(const std::function<void()>& check)
{
    d_decoder.set_interrupt_check(check);
}

std::size_t RsRepairer::check_bytes() const
{
    return d_decoder.code()->tables().redundancy() / d_symbol_bits * d_interleaving;
}

std::size_t RsRepairer::max_bytes() const
{
    return d_decoder.code()->n() / d_symbol_bits * d_interleaving;
}

std::size_t RsRepairer::output_bytes(std::size_t bits) const
{
    using std::to_string;
    const std::size_t symbols = bits / d_symbol_bits;
    if (bits % d_symbol_bits != 0) {
        throw std::invalid_argument("a frame of " + to_string(bits) +
                                    " soft bits is no whole number of " + to_string(d_symbol_bits) +
                                    "-bit symbols");
    }
    const auto refuse = [symbols](const std::string& cause) {
        throw std::invalid_argument("a frame of " + to_string(symbols) + " symbols " + cause);
    };
    if (symbols % d_interleaving != 0) {
        refuse("is no multiple of the interleaving depth, " + to_string(d_interleaving));
    }
    if (symbols <= check_bytes()) {
        refuse("has no data before its " + to_string(check_bytes()) + " check symbols");
    }
    if (symbols > max_bytes()) {
        refuse("is past the code's limit of " + to_string(max_bytes()));
    }
    return symbols - check_bytes();
}

const RepairedFrame& RsRepairer::repair(const float* soft, std::size_t bits)
{
    output_bytes(bits);
    Limiter to_llrs = d_llr_scale ? Limiter{ *d_llr_scale } : limiter_to_llrs(soft, bits);
    to_llrs.gain *= d_sign;
    d_llrs.resize(bits);
    std::transform(soft, soft + bits, d_llrs.begin(), to_llrs);
    return repair_llrs();
}

const RepairedFrame& RsRepairer::repair(const uint8_t* symbols, std::size_t count)
{
    output_bytes(count * d_symbol_bits);
    // At this LLR, one of the bits is expected to be wrong.
    const float sure = std::log(static_cast<float>(count * d_symbol_bits));
    d_llrs.clear();
    for (const uint8_t* symbol = symbols; symbol != symbols + count; ++symbol) {
        if (*symbol >> d_symbol_bits != 0) {
            throw std::invalid_argument("the byte " + std::to_string(*symbol) +
                                        " is no symbol of " + std::to_string(d_symbol_bits) +
                                        " bits");
        }
        for (std::size_t bit = d_symbol_bits; bit-- > 0;) {
            d_llrs.push_back((*symbol >> bit & 1) != 0 ? sure : -sure);
        }
    }
    return repair_llrs();
}

const RepairedFrame& RsRepairer::repair_llrs()
{
    d_bits.resize(d_llrs.size());
    d_result.false_accept = 0;
    bool is_repaired = true;
    for (std::size_t index = 0; index < d_interleaving && is_repaired; ++index) {
        const std::optional<double> share = decode_codeword(index);
        is_repaired = share.has_value();
        d_result.false_accept = std::max(d_result.false_accept, share.value_or(1));
    }
    write_result(is_repaired);
    return d_result;
}

std::optional<double> RsRepairer::decode_codeword(std::size_t index)
{
    const std::size_t n = d_llrs.size() / d_interleaving;
    const auto in_frame = [&](std::size_t position) {
        return position * d_interleaving + index * d_symbol_bits;
    };
    for (std::size_t position = 0; position < n; position += d_symbol_bits) {
        std::copy_n(&d_llrs[in_frame(position)], d_symbol_bits, &d_word[position]);
    }
    // With more erasures than checks, several codewords fit equally well.
    const int checks = d_decoder.code()->tables().redundancy();
    const auto erasures = std::count(d_word.data(), d_word.data() + n, 0.0F);
    if (erasures > checks) {
        return {};
    }

    const double bound = d_decoder.options().max_false_accept;
    uint8_t status = 0;
    float weight = 0;
    float log_share = 0;
    Outputs out;
    out.codeword = d_codeword.data();
    out.status = &status;
    out.weight = &weight;
    out.log_false_accept = bound > 0 ? &log_share : nullptr;
    d_decoder.decode_shortened(d_word.data(), static_cast<int>(n), out);
    if (static_cast<Status>(status) == Status::failed) {
        return {};
    }
    for (std::size_t position = 0; position < n; position += d_symbol_bits) {
        std::copy_n(&d_codeword[position], d_symbol_bits, &d_bits[in_frame(position)]);
    }
    // Erasures read as zeros, which are a codeword, so a word that has some is not simply clean.
    const bool is_clean = static_cast<Status>(status) == Status::clean;
    if (is_clean && erasures == 0) {
        return 0;
    }
    if (bound == 0) {
        return packets::least_false_accept(d_decoder, d_word.data(), n, weight);
    }
    const double share = std::exp(double{ log_share });
    return is_clean && share > bound ? std::nullopt : std::optional(std::min(share, bound));
}

void RsRepairer::write_result(bool is_repaired)
{
    std::vector<uint8_t>& bytes = d_result.bytes;
    bytes.resize(d_llrs.size() / d_symbol_bits);
    d_result.corrected_bits = d_result.corrected_bytes = 0;
    for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
        unsigned received = 0;
        unsigned decoded = 0;
        for (std::size_t bit = byte * d_symbol_bits; bit < (byte + 1) * d_symbol_bits; ++bit) {
            received = received << 1 | (d_llrs[bit] > 0 ? 1 : 0);
            decoded = decoded << 1 | d_bits[bit];
        }
        bytes[byte] = is_repaired ? decoded : received;
        if (bytes[byte] != received) {
            d_result.corrected_bits += __builtin_popcount(bytes[byte] ^ received);
            ++d_result.corrected_bytes;
        }
    }
    d_result.check_bytes.assign(bytes.end() - check_bytes(), bytes.end());
    bytes.resize(bytes.size() - check_bytes());
    d_result.status = !is_repaired                   ? Status::failed
                      : d_result.corrected_bits == 0 ? Status::clean
                                                     : Status::corrected;
}

} // namespace gr::ordept
