// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned_vector.h"
#include "kernels/bits.h"
#include "kernels/noise.h"

#include <gnuradio/ordept/noise.h>
#include <gnuradio/ordept/simulation.h>

#include <algorithm>

namespace gr::ordept {

//! Words that are still in the cache. The pointers last until the next piece is made.
struct Piece {
    const uint8_t* messages;
    const float* llrs;
    std::size_t words;
};

/*!
 * Calls receive(piece) until the transmission is over.
 *
 * Each piece has random streams of its own, so a word is the same however it is reached. Stored
 * simulations rely on that: a change to these words needs a new version of their format.
 */
template <typename AnyCode, typename Receive>
void send_pieces(const AnyCode& code, const Transmission& sent, Receive receive)
{
    constexpr std::size_t bits_per_row = 32 * kernels::random_lanes;
    const std::size_t n = code.n();
    const std::size_t k = code.k();
    const std::size_t capacity = words_per_piece(code.n());
    const std::size_t rows = capacity * k / bits_per_row + 1;
    std::vector<uint64_t> packed(rows * bits_per_row / 64);
    std::vector<uint8_t> messages(capacity * k);
    std::vector<uint8_t> codewords(capacity * n);
    AlignedVector<float> storage(capacity * n);
    float* const llrs = storage.data();

    const auto& kernel = kernels::noise_kernels();
    const float deviation = 2 / sent.sigma;
    const uint64_t end = sent.first_word + sent.words;
    for (uint64_t word = sent.first_word; word < end;) {
        const uint64_t piece = word / capacity;
        const std::size_t skipped = word % capacity;
        const std::size_t made = std::min<uint64_t>(capacity, end - piece * capacity);

        kernels::RandomState source = kernels::seeded_state(sent.seed, 2 * piece);
        kernel.draw_rows(source, rows, reinterpret_cast<uint32_t*>(packed.data()));
        kernels::bit_kernels().unpack(packed.data(), 0, 1, made * k, messages.data());
        code.encode(messages.data(), made, codewords.data());
        GaussianNoise(sent.seed, 2 * piece + 1).fill(llrs, made * n);
        kernel.add_symbols(codewords.data(), made * n, deviation / sent.sigma, deviation, llrs);

        receive(Piece{ messages.data() + skipped * k, llrs + skipped * n, made - skipped });
        word += made - skipped;
    }
}

} // namespace gr::ordept
