// SPDX-License-Identifier: GPL-3.0-or-later
// Correlates one word with every codeword, by Walsh-Hadamard transforms that fit the first-level
// cache. All sums are of integers, so every instruction set gives the same results.
//
// Codeword u has the parity of u & column at each position. The lowest bits of u choose a lane, the
// next ones a vector of a block, and the highest ones the block.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! A block of scores takes 16 KiB. The size must not depend on the instruction set, since it
//! decides which codewords are listed.
template <typename Score>
inline constexpr int most_block_bits = 14 - __builtin_ctzll(sizeof(Score));
//! A block is at least eight of the widest vectors. A smaller code repeats its codewords in it.
template <typename Score>
inline constexpr int least_block_bits = 9 - __builtin_ctzll(sizeof(Score));

//! What one position adds to a block before its transform. The last two count in scores.
struct BlockTerm {
    uint16_t position;
    //! Where its row of BlockedCode::lane_signs begins.
    uint16_t signs;
    uint16_t place_in_block;
};

//! The bit of BlockedCode::negations that marks where the first block inverts a position.
inline constexpr int first_block_bit = 14;

template <typename Score>
struct BlockedCode {
    //! The length is rounded up to whole vectors.
    std::size_t padded_n;
    int message_bits;
    int block_bits;
    //! Whether the code holds the all-ones word. Then u has one more bit on top, which inverts the
    //! whole codeword.
    bool has_complements;
    //! First comes one term for each vector of the block, in order, and then any others.
    const BlockTerm* terms;
    std::size_t term_count;
    //! Row r is -1 in each lane l for which r & l has odd parity, and 0 in the others.
    const Score* lane_signs;
    //! Bit t says that a position changes sign on entering a block whose lowest set bit is t.
    const Score* negations;
};

//! The codewords that correlate best with a word.
struct Shortlist {
    static constexpr std::size_t capacity = 64;
    struct Entry {
        uint32_t codeword;
        int64_t score;
    };

    //! Of equal scores, this is the first in the order of the transform.
    Entry best;
    //! Every codeword that scores more than this is in the list.
    int64_t cutoff;
    std::size_t count;
    std::array<Entry, capacity> entries;
};

template <typename Score>
struct BlockKernel {
    int lane_bits;
    /*!
     * Lists the codewords that score within `margin` of the best, as far as they fit. A positive
     * value stands for bit 0, and the magnitudes must add up to a Score. `values` is spoilt, and
     * `scratch` needs room for two blocks.
     */
    void (*correlate)(const BlockedCode<Score>& code,
                      Score* values,
                      int64_t margin,
                      Score* scratch,
                      Shortlist& list);
};

struct RoundedWord {
    int32_t sum_of_magnitudes;
    //! How many values lost something by rounding.
    int32_t inexact;
};

//! The functions that take soft values read and write whole vectors, and take NaN for 0.
struct CorrelationKernels {
    BlockKernel<int16_t> narrow;
    BlockKernel<int64_t> wide;
    //! Also packs the hard decisions.
    float (*largest_magnitude)(const float* soft, std::size_t n, uint64_t* hard);
    //! Caps each magnitude, multiplies the value by -2^exponent, and rounds it towards zero.
    RoundedWord (*round_down)(
        const float* soft, std::size_t n, float cap, int exponent, int16_t* values);
};

const CorrelationKernels& correlation_kernels();

} // namespace gr::ordept::kernels
