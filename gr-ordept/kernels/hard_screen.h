// SPDX-License-Identifier: GPL-3.0-or-later
// Tells for many words of a BCH code at once whether a codeword lies within t bits. Each word has
// one byte of a vector, in which it goes through the Berlekamp-Massey algorithm without inversions,
// and then through a Chien search that only counts the roots.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! A linear map from four bits to a field element, as a table.
using NibbleMap = std::array<uint8_t, 16>;

//! A binary BCH code whose field has at most 256 elements.
struct ScreenedCode {
    static constexpr std::size_t largest_t = 32;
    static constexpr std::size_t most_bytes = 32;

    std::size_t t;
    //! The number of bytes that hold a word.
    std::size_t bytes;
    //! The number of positions, without any overall parity.
    std::size_t length;
    uint8_t highest_bit;
    //! The field's polynomial, less any ninth bit.
    uint8_t polynomial;
    //! For each odd power sum and then for each four positions, what their bits add to the sum.
    const NibbleMap* sums;
    //! For each element, its products with the low and with the high four bits of another.
    const NibbleMap* products;
    //! For each position, the first to the t-th power of the root that marks it.
    const uint8_t* root_powers;
};

struct ScreenedWords {
    static constexpr std::size_t most_words = 256;
    using Row = std::array<uint8_t, most_words>;

    std::size_t count;
    //! Byte b of word w is bytes[b][w]. Adding a codeword to a word changes nothing.
    alignas(64) std::array<Row, ScreenedCode::most_bytes> bytes;
    //! The kernel sets this to zero for the words that have no codeword within t bits.
    alignas(64) Row is_near;
};

using Screen = void(const ScreenedCode& code, ScreenedWords& words);

Screen& screen_kernel();

} // namespace gr::ordept::kernels
