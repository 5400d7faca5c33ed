// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/hdlc_stream.h"

#include "core/packets/llr_scale.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept::hdlc {

// What came before the stream is certain, so that nothing there is ever flipped.
Stream::Stream(const HdlcSettings& settings)
    : d_line(settings), d_magnitudes(longest_lead_in, INFINITY), d_bytes(longest_lead_in)
{
}

void Stream::append(const float* symbols, std::size_t count)
{
    const std::size_t old_size = d_bytes.size();
    d_bytes.resize(old_size + count);
    d_magnitudes.resize(old_size + count);
    std::transform(symbols, symbols + count, &d_magnitudes[old_size], [](float symbol) {
        return std::isnan(symbol) ? 0 : std::fabs(symbol);
    });
    LineDecoder line = d_line;
    uint8_t* bytes = d_bytes.data() + old_size;
    unsigned byte = bytes[-1];
    for (std::size_t i = 0; i < count; ++i) {
        // Zero is sliced as GNU Radio's slicer does it, so that we find all that it leads to.
        byte = byte >> 1 | line.decode(symbols[i] >= 0 ? 1 : 0) << 7;
        bytes[i] = byte;
    }
    d_line = line;
}

void Stream::forget_before(Position position)
{
    // Waiting until half can go keeps the cost of moving the rest constant for each symbol.
    const Position count = position - longest_lead_in - d_start;
    if (2 * count > static_cast<Position>(d_bytes.size())) {
        d_magnitudes.erase(d_magnitudes.begin(), d_magnitudes.begin() + count);
        d_bytes.erase(d_bytes.begin(), d_bytes.begin() + count);
        d_start += count;
    }
}

HdlcFrame Stream::read_frame(Position start,
                             Position stop,
                             std::size_t length,
                             const std::vector<Position>& flips) const
{
    HdlcFrame frame;
    frame.bytes.resize(length);
    frame.offset = start;
    frame.corrected_bits = flips.size();
    frame.snr = 10 * std::log10(magnitude_moments(magnitudes(start), stop - start).snr());

    auto flip = flips.begin();
    uint32_t errors = 0;
    unsigned ones = 0;
    std::size_t bits = 0;
    for (Position position = start - longest_lead_in; bits < 8 * length; ++position) {
        if (flip != flips.end() && *flip == position) {
            errors ^= d_line.error_pattern();
            ++flip;
        }
        if (position >= start) {
            const unsigned value = bit(position) ^ (errors & 1);
            if (ones < longest_run) {
                frame.bytes[bits / 8] |= value << bits % 8;
                ++bits;
            }
            ones = (ones + 1) * value;
        }
        errors >>= 1;
    }
    return frame;
}

bool has_callsigns(const std::vector<uint8_t>& frame)
{
    constexpr std::ptrdiff_t letters = 6;
    constexpr std::size_t address_bytes = 7;
    const auto is_letter = [](uint8_t shifted) {
        const int c = shifted >> 1;
        return shifted % 2 == 0 && (c == ' ' || (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z'));
    };
    const auto is_callsign = [&](const uint8_t* address) {
        return std::all_of(address, address + letters, is_letter);
    };
    return frame.size() >= 2 * address_bytes && is_callsign(frame.data()) &&
           is_callsign(frame.data() + address_bytes);
}

} // namespace gr::ordept::hdlc
