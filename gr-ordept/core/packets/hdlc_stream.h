// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packets/hdlc_bits.h"

#include <cstdint>
#include <vector>

namespace gr::ordept::hdlc {

//! Counts symbols from the start of the stream.
using Position = int64_t;

//! The recent part of a stream: each symbol's magnitude, and the bits of its hard decisions.
class Stream
{
public:
    //! How far before a frame its opening flag, and the symbols behind that, can lie.
    static constexpr Position longest_lead_in = 32;

    explicit Stream(const HdlcSettings& settings);

    void append(const float* symbols, std::size_t count);
    //! Keeps the lead-in of a frame that starts at `position`, and all after it.
    void forget_before(Position position);

    Position end() const { return d_start + static_cast<Position>(d_bytes.size()); }
    //! The magnitudes are never NaN.
    const float* magnitudes(Position from) const { return &d_magnitudes[from - d_start]; }
    //! The eight bits before `position`.
    unsigned byte_before(Position position) const { return d_bytes[position - 1 - d_start]; }
    unsigned bit(Position position) const { return d_bytes[position - d_start] >> 7; }

    //! The `length` bytes that lie between two positions once the symbols at `flips` are flipped.
    HdlcFrame read_frame(Position start,
                         Position stop,
                         std::size_t length,
                         const std::vector<Position>& flips = {}) const;

private:
    LineDecoder d_line;
    Position d_start = -longest_lead_in;
    std::vector<float> d_magnitudes;
    //! For each symbol, the eight bits that end with its own.
    std::vector<uint8_t> d_bytes;
};

//! Whether a frame begins as AX.25 demands: with two callsigns of capitals, digits and spaces.
bool has_callsigns(const std::vector<uint8_t>& frame);

} // namespace gr::ordept::hdlc
