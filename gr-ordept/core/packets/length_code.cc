// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/length_code.h"

#include "core/packets/llr_scale.h"
#include "core/support/walsh_hadamard.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {

namespace {

constexpr std::size_t max_weighed_bits = 16;
//! In units of the median magnitude. At this limit, three clicks weigh less than five sound bits,
//! so that clicks which a hard decoder of the Golay code corrects are corrected here too.
constexpr double largest_header_symbol = 1.5;

} // namespace

LengthCode::LengthCode(const SyncFormat& format)
    : d_format(format), d_weighed(format.length_field.rbegin(), format.length_field.rend())
{
    const Code::sptr& code = format.length_code;
    if (!code) {
        return;
    }
    const std::size_t n = code->n();
    const std::size_t k = code->k();
    if (k > max_weighed_bits) {
        d_decoder.emplace(code);
    } else {
        for (std::size_t bit = 0; bit < k; ++bit) {
            if (std::count(d_weighed.begin(), d_weighed.end(), bit) == 0) {
                d_weighed.push_back(bit);
            }
        }
    }
    const BitMatrix generator = code->generator();
    d_sums.resize(n);
    for (std::size_t index = 0; index < d_weighed.size(); ++index) {
        for (std::size_t bit = 0; bit < n; ++bit) {
            d_sums[bit] |= uint32_t{ generator.bits[d_weighed[index] * n + bit] } << index;
        }
    }
}

void LengthCode::encode_other_bits(const float* soft, uint8_t* header)
{
    std::vector<uint8_t> message(d_format.length_code->k());
    if (d_decoder) {
        Outputs out;
        out.message = message.data();
        d_decoder->decode(soft, 1, out);
        for (const std::size_t bit : d_weighed) {
            message[bit] = 0;
        }
    }
    d_format.length_code->encode(message.data(), 1, header);
}

HeaderReading LengthCode::read(const std::vector<float>& symbols)
{
    HeaderReading reading{ {}, symbols, d_format.sync_word };
    std::transform(symbols.begin(),
                   symbols.end(),
                   reading.soft.begin(),
                   limiter_to_median(symbols.data(), symbols.size(), largest_header_symbol));
    if (!d_format.length_code) {
        reading.guesses.push_back({ d_format.bits / 8, 0, 0 });
        return reading;
    }
    reading.plain_bits.resize(symbols.size());
    const float* const soft = &reading.soft[d_format.sync_word.size()];
    uint8_t* const plain = &reading.plain_bits[d_format.sync_word.size()];
    encode_other_bits(soft, plain);

    // The transform gives the correlation of the symbols with each header.
    std::vector<float> correlations(std::size_t{ 1 } << d_weighed.size());
    float perfect = 0;
    for (std::size_t bit = 0; bit < d_sums.size(); ++bit) {
        correlations[d_sums[bit]] += plain[bit] != 0 ? soft[bit] : -soft[bit];
        perfect += std::fabs(soft[bit]);
    }
    walsh_hadamard_transform(correlations);

    const uint32_t fields = uint32_t{ 1 } << d_format.length_field.size();
    const auto shortest = static_cast<int64_t>(std::max<std::size_t>(d_format.min_length, 1));
    for (uint32_t field = 0; field < fields; ++field) {
        const int64_t bytes = int64_t{ field } + d_format.length_add;
        if (bytes < shortest || bytes > static_cast<int64_t>(d_format.max_length)) {
            continue;
        }
        uint32_t best = field;
        for (uint32_t message = field; message < correlations.size(); message += fields) {
            best = correlations[message] > correlations[best] ? message : best;
        }
        reading.guesses.push_back(
            { static_cast<std::size_t>(bytes), (perfect - correlations[best]) / 2, best });
    }
    std::stable_sort(
        reading.guesses.begin(),
        reading.guesses.end(),
        [](const LengthGuess& a, const LengthGuess& b) { return a.weight < b.weight; });
    return reading;
}

std::vector<uint8_t> LengthCode::sent_bits(const HeaderReading& reading,
                                           const LengthGuess& guess) const
{
    std::vector<uint8_t> bits = reading.plain_bits;
    for (std::size_t bit = 0; bit < d_sums.size(); ++bit) {
        bits[d_format.sync_word.size() + bit] ^= __builtin_parity(d_sums[bit] & guess.message);
    }
    return bits;
}

} // namespace gr::ordept
