// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/linear_map.h"

namespace gr::ordept {

//! A parity-check matrix H, reduced to the identity on a set of parity positions.
struct SystematicForm {
    //! Takes as parity positions the first independent columns in the order of `preferred`, which
    //! must list every position once.
    SystematicForm(std::vector<BitVector> checks, const std::vector<int>& preferred);
    SystematicForm() = default;

    //! Returns the parity positions that flip when this position does. Bit i stands for
    //! parity_positions[i].
    BitVector parities_of(int position) const;
    //! Returns the rows of G. Row i is the codeword with a one at free_positions[i], and at no
    //! other free position.
    std::vector<BitVector> generator_rows() const;

    std::vector<int> parity_positions;
    //! The positions that are not parity positions, in rising order.
    std::vector<int> free_positions;
    //! The rows of H. Row i has a one at parity_positions[i], and at no other parity position.
    std::vector<BitVector> rows;
};

//! Turns messages into codewords of the linear code, and back.
class MessageMap
{
public:
    MessageMap() = default;
    //! Makes a systematic map, in which message bit i stands at positions[i].
    MessageMap(const SystematicForm& form, std::vector<int> positions);
    //! Makes the map of any generator matrix. `inverse` is a right inverse of it, with a row for
    //! each position.
    MessageMap(const std::vector<BitVector>& generator, const std::vector<BitVector>& inverse);

    const std::vector<int>& positions() const { return d_positions; }
    bool message_is_first() const { return d_runs.size() == 1 && d_runs[0].position == 0; }

    void encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const;

    //! Whether pack_messages() applies: it does unless the message is scattered over a long word.
    bool packs_messages() const { return message_is_first() || !d_inverse.empty(); }
    //! Returns the codewords' messages as packed bits, and the number of limbs from one message to
    //! the next. The bits lie in `codewords` or in `scratch`.
    std::pair<const uint64_t*, std::size_t> pack_messages(const uint64_t* codewords,
                                                          std::size_t words,
                                                          uint64_t* scratch,
                                                          kernels::Prefetcher& prefetcher) const;

    //! Returns how many limbs of scratch extract() needs for each word.
    std::size_t scratch_limbs() const;
    void extract(const kernels::BitKernels& kernels,
                 const uint64_t* codewords,
                 std::size_t words,
                 uint64_t* scratch,
                 uint8_t* messages) const;

private:
    //! A run of consecutive message bits that are consecutive in the codeword too.
    struct Run {
        std::size_t index;
        std::size_t position;
        std::size_t length;
    };

    //! Joins packed bits into a codeword whose message comes first.
    void append(const uint64_t* message, const uint64_t* parity, uint64_t* codeword) const;
    //! Writes any systematic codeword, one bit a byte.
    void place(const uint8_t* message, const uint64_t* parity, uint8_t* codeword) const;

    std::size_t d_n = 0;
    std::size_t d_k = 0;
    std::vector<int> d_positions;
    std::vector<int> d_parity_positions;
    std::vector<Run> d_runs;
    //! Maps a message to its parity bits if the map is systematic, and otherwise to its whole
    //! codeword.
    LinearMap d_forward;
    LinearMap d_inverse;
};

} // namespace gr::ordept
