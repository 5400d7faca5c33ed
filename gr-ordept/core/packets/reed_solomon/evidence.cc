// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/reed_solomon/evidence.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {

namespace {

// Without bursts in the model, one click could outweigh a whole header. Neither share need be
// exact, as a factor of three moves the evidence by about 1.
constexpr double share_of_frames_with_bursts = 1.0 / 32;
constexpr double share_of_bytes_in_bursts = 1.0 / 32;

//! Larger LLRs count as this one, so that the likelihood of a byte stays within a double's range.
constexpr float largest_llr = 40;

} // namespace

void Evidence::add(const float* llrs, const uint8_t* bits, std::size_t count)
{
    for (std::size_t first = 0; first < count; first += 8) {
        double ratio = 1;
        double odds_of_one_flip = 0;
        for (std::size_t i = first; i < std::min(first + 8, count); ++i) {
            const float against = bits[i] != 0 ? -llrs[i] : llrs[i];
            const double odds = std::exp(std::clamp(against, -largest_llr, largest_llr));
            ratio *= 2 / (1 + odds);
            odds_of_one_flip += odds / 8;
        }
        // A burst either flips one bit of a byte, or leaves it random.
        const double in_burst = (ratio * odds_of_one_flip + 1) / 2;
        d_in_white_noise += std::log(ratio);
        d_in_bursts +=
            std::log((1 - share_of_bytes_in_bursts) * ratio + share_of_bytes_in_bursts * in_burst);
    }
}

void Evidence::pay_for_free_bits(std::size_t count)
{
    d_in_white_noise -= count * std::log(2.0);
    d_in_bursts -= count * std::log(2.0);
}

double Evidence::value() const
{
    const double most = std::max(d_in_white_noise, d_in_bursts);
    return most + std::log((1 - share_of_frames_with_bursts) * std::exp(d_in_white_noise - most) +
                           share_of_frames_with_bursts * std::exp(d_in_bursts - most));
}

double evidence_against_noise(const float* soft, const uint8_t* bits, std::size_t count)
{
    double sum = 0;
    double energy = 0;
    for (std::size_t i = 0; i < count; ++i) {
        sum += bits[i] != 0 ? soft[i] : -soft[i];
        energy += soft[i] * soft[i];
    }
    const double explained = sum > 0 ? std::min(sum * sum / (count * energy), 1.0) : 0;
    // Even a perfect fit may be a burst of random bits that agree by chance.
    const double most =
        count * std::log(2.0) - std::log(share_of_frames_with_bursts * share_of_bytes_in_bursts);
    return std::min(-0.5 * count * std::log1p(-explained), most);
}

bool is_periodic(const uint8_t* bits, std::size_t count)
{
    // A pattern of 15 or 17 bytes fills 255 evenly, and can make a codeword. The limit stays below
    // the period of CCSDS's randomiser, 255 bits, since that sequence is a true frame of zeros.
    constexpr std::size_t longest_period = 8 * 17;
    for (std::size_t period = 1; period <= std::min(count / 2, longest_period); ++period) {
        if (std::equal(bits + period, bits + count, bits)) {
            return true;
        }
    }
    return false;
}

} // namespace gr::ordept
