// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code_tables.h"
#include "core/outputs.h"
#include "kernels/ranking.h"

namespace gr::ordept {

//! The words being decoded together, and what is known of them so far.
struct Tile {
    static constexpr std::size_t most_words = kernels::FirstRanks::most_words;

    //! There is room to write one past the last, so that a conditional append needs no branch.
    struct List {
        std::array<uint16_t, most_words + 1> indices;
        std::size_t count;
    };

    kernels::ChosenWords chosen(const List& list) const
    {
        return { soft, n, list.indices.data(), list.count };
    }

    const float* soft = nullptr;
    std::size_t n = 0;
    std::size_t words = 0;
    //! Where the tile's first word goes in the outputs.
    std::size_t first = 0;
    kernels::Prefetcher prefetcher;

    //! Hard decisions, which corrections turn into codewords.
    std::vector<uint64_t> bits;
    std::array<uint64_t, most_words> syndromes{};
    std::array<float, most_words> thresholds{};

    //! The words that were not settled before ranking. A word's place here is its slot in `ranks`.
    List unsettled{};
    kernels::FirstRanks ranks{};
    //! The slots that need a full search.
    List hard_slots{};
};

} // namespace gr::ordept
