// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/code.h>

#include <cstdint>
#include <random>
#include <vector>

namespace gr::ordept::test {

using Bits = std::vector<uint8_t>;

inline Code::sptr bch_31_21() { return Code::from_polynomial(31, 10, 0x369); }

//! gr-fec's length * rate falls short for some word counts of all but the last.
inline std::vector<Code::sptr> awkward_codes()
{
    return { bch_31_21(),
             Code::from_polynomial(15, 4, 0x3),
             Code::from_polynomial(22, 10, 0x369),
             Code::from_polynomial(32, 10, 0x369, true) };
}

//! Random messages, their codewords, and soft values with one weak error in each word.
struct Packet {
    Packet(const Code& code, std::size_t words) : message(words * code.k()), sent(words * code.n())
    {
        std::mt19937 random(words);
        for (uint8_t& bit : message) {
            bit = random() & 1;
        }
        code.encode(message.data(), words, sent.data());
        for (const uint8_t bit : sent) {
            soft.push_back(bit ? 8.0F : -8.0F);
        }
        for (std::size_t word = 0; word < words; ++word) {
            soft[word * code.n() + random() % code.n()] *= -0.5F;
        }
    }

    Bits message;
    Bits sent;
    std::vector<float> soft;
};

} // namespace gr::ordept::test
