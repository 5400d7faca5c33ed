// SPDX-License-Identifier: GPL-3.0-or-later
// Codes that send some bits more than once, as a shorter code and a map onto its positions.
#pragma once

#include "core/code/code_tables.h"

namespace gr::ordept {

//! The positions of a code, grouped by their columns of G. Positions with equal columns are copies
//! of one bit, and a position with a column of zeros is fixed.
struct PositionGroups {
    explicit PositionGroups(const BitMatrix& g);

    std::size_t n() const { return group_of.size(); }
    std::size_t count() const { return firsts.size(); }
    bool is_fixed(std::size_t position) const { return group_of[position] == count(); }

    //! Copies the first bit of each group, for each word.
    void take_firsts(const uint8_t* sent, std::size_t words, uint8_t* shorter) const;

    //! Each position's group. The fixed positions have count(), which is one past the last group.
    std::vector<uint16_t> group_of;
    //! The first position of each group, in rising order.
    std::vector<uint16_t> firsts;

    //! Consecutive positions that belong to consecutive groups, and so need no lookups.
    struct Run {
        std::size_t position;
        std::size_t group;
        std::size_t length;
    };
    //! The runs that cover the word. It is empty if they are short, or if any position is fixed.
    std::vector<Run> runs;
};

//! A sent code, as a shorter one that has the first position of each group.
struct Repeats {
    //! `g` and `traits` describe the sent code.
    Repeats(PositionGroups grouped, const BitMatrix& g, const CodeTraits& traits);

    //! Turns codewords of the shorter code into sent ones.
    void spread(const uint8_t* words_in, std::size_t words, uint8_t* sent) const;
    //! As Code::encode() and Code::extract_messages(). The latter reads the first of each group.
    void encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const;
    void extract_messages(const uint8_t* codewords, std::size_t words, uint8_t* messages) const;
    BitMatrix generator() const;
    //! The shorter code's checks, and then one for each position that it lacks.
    BitMatrix parity_check() const;

    PositionGroups groups;
    Code::sptr shorter;
    std::string name;
    std::vector<uint8_t> offset;
    //! One where a position is the inverse of the first of its group, or is fixed at one.
    std::vector<uint8_t> inversions;
    std::vector<int> message_positions;
    Distance distance{};
    bool is_even = true;
    //! The same code with nothing merged, which is built only for what cannot merge.
    Lazy<Code::sptr> unmerged;
};

} // namespace gr::ordept
