// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/decoder.h>
#include <gnuradio/ordept/sync_framer.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::ordept {

//! The likeliest header among those that give one length.
struct LengthGuess {
    std::size_t bytes;
    //! The sum of the magnitudes of the symbols that the header contradicts.
    float weight;
    //! Which of the weighed message bits are set.
    uint32_t message;
};

//! What the symbols of a sync word and its header say. Their median magnitude is taken as 1.
struct HeaderReading {
    //! One for each length within the format's limits, the lightest first.
    std::vector<LengthGuess> guesses;
    //! The sync word and the header as received, with clicks limited.
    std::vector<float> soft;
    //! The same as they would be sent if none of the weighed message bits were set.
    std::vector<uint8_t> plain_bits;
};

//! Soft-decodes a header that holds a packet's length, and weighs every length against the others.
//! A fixed length counts as a header of no bits.
class LengthCode
{
public:
    //! The format must have been checked by SyncSearch.
    explicit LengthCode(const SyncFormat& format);
    LengthCode(const LengthCode& other) : LengthCode(other.d_format) {}
    LengthCode& operator=(const LengthCode&) = delete;

    //! `symbols` are those of the sync word and the header.
    HeaderReading read(const std::vector<float>& symbols);
    //! The sync word and the header as they were sent, if the guess is right.
    std::vector<uint8_t> sent_bits(const HeaderReading& reading, const LengthGuess& guess) const;

private:
    //! Writes the codeword in which no weighed bit is set, and the others are as decoded.
    void encode_other_bits(const float* soft, uint8_t* header);

    SyncFormat d_format;
    //! The message bits whose every value is weighed. The lowest bits of the length come first.
    std::vector<std::size_t> d_weighed;
    //! For each bit of the header, the weighed bits of which it is the sum.
    std::vector<uint32_t> d_sums;
    //! Decides the other message bits, where there are too many to weigh them all.
    std::optional<Decoder> d_decoder;
};

} // namespace gr::ordept
