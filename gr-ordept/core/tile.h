// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code_tables.h"
#include "core/outputs.h"
#include "kernels/shortcuts.h"

namespace gr::ordept {

//! The words being decoded together, and what is known of them so far.
struct Tile {
    static constexpr std::size_t most_words = kernels::FirstRanks::most_words;

    const float* soft = nullptr;
    std::size_t n = 0;
    std::size_t words = 0;
    //! Where the tile's first word goes in the outputs.
    std::size_t first = 0;
    kernels::Prefetcher prefetcher;
    //! Of the tile before.
    kernels::OutputQueue output{};

    //! Hard decisions, which corrections turn into codewords.
    std::vector<uint64_t> bits;
    std::array<uint64_t, most_words> syndromes{};
    std::array<float, most_words> sums{};
    std::array<float, most_words> thresholds{};

    //! The words that were not settled before ranking. A word's place here is its slot in `ranks`.
    kernels::WordList unsettled{};
    kernels::FirstRanks ranks{};
    //! The slots that need a full search.
    kernels::WordList hard_slots{};
};

} // namespace gr::ordept
