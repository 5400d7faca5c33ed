// SPDX-License-Identifier: GPL-3.0-or-later
// Begins the search in the most reliable basis for many words at once, one in each vector lane.
//
// It finds the very basis that EliminationKernels::eliminate() does with kept = rows, and then
// weighs the codewords that flip no free position or one. That is ordered-statistics decoding of
// order 1 (Fossorier and Lin, 1995). Positions are numbered as in elimination.h.
#pragma once

#include "kernels/elimination.h"
#include "kernels/ranking.h"

#include <memory>

namespace gr::ordept::kernels {

//! A code whose columns of H fit in one limb.
struct LaneCode {
    static constexpr std::size_t most_positions = 256;
    static constexpr std::size_t most_rows = 64;

    std::size_t n;
    std::size_t rows;
    //! The columns of H, with the identity last. Zeros follow.
    std::array<uint64_t, most_positions> columns;
    //! What belongs to each of a word's values. A vector is filled quickest from memory that
    //! nothing else reads, so the column's halves and its number stand here again.
    struct Position {
        uint32_t column;
        Key label;
        int32_t low_rows;
        int32_t high_rows;
    };
    std::array<Position, most_positions> positions;
    //! The syndrome of the code's offset.
    uint64_t offset;
    AllowanceRule allowance;
};

//! One word's basis. The members are those of Basis, and the arrays have room for whole vectors.
struct ShortBasis {
    static constexpr std::size_t first_free = LaneCode::most_rows;

    const Key* pivot_keys() const { return keys.data(); }
    const Key* free_keys() const { return &keys[first_free]; }
    Key* free_keys() { return &keys[first_free]; }

    alignas(64) std::array<Key, first_free + LaneCode::most_positions + 64> keys;
    alignas(64) std::array<uint64_t, LaneCode::most_positions + 64> columns;
    alignas(64) std::array<Key, LaneCode::most_positions> sorted_keys;
    uint64_t syndrome;
};

//! How a word's search ends, if it ends with its first query or before it.
struct FirstRound {
    //! A word is unsettled if its search would go on, and also if rounding or a tie might decide.
    bool is_settled;
    uint8_t queries;
    //! The flips lead to some codeword even if the word is unsettled.
    uint16_t size;
    //! The sum of the flipped magnitudes, from the first position of the word to the last.
    float weight;
    std::array<uint64_t, LaneCode::most_positions / 64> flips;
};

class LaneEliminator
{
public:
    virtual ~LaneEliminator() = default;

    virtual std::size_t words_at_once() const = 0;
    //! Takes up to words_at_once() words. `bases` needs room for as many, and gets those of the
    //! unsettled words, one after another. Returns their number. The rounds get their
    //! weights only if it `weighs`.
    virtual std::size_t run(ChosenWords words,
                            bool weighs,
                            FirstRound* rounds,
                            ShortBasis* bases,
                            Prefetcher& prefetcher) = 0;
};

std::unique_ptr<LaneEliminator> make_lane_eliminator(const LaneCode& code);

} // namespace gr::ordept::kernels
