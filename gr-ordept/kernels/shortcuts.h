// SPDX-License-Identifier: GPL-3.0-or-later
// Makes the first queries of many words at once, a word to a lane, with no branch on the data.
#pragma once

#include "kernels/bits.h"
#include "kernels/ranking.h"

namespace gr::ordept::kernels {

//! Syndromes of up to 32 bits, and the positions that they are the columns of.
struct ColumnLookup {
    const uint32_t* columns;
    //! By a syndrome's low bits: the other bits of the one column that has them, plus its
    //! position. Where there is none, or several, slot_mask stands for the position.
    const uint32_t* entries;
    uint32_t slot_mask;
    //! By a syndrome's low bits: one bit, set for every column.
    const uint32_t* filter;
    uint32_t filter_mask;
    //! The syndrome bit that says which patterns to skip, or 0.
    uint32_t parity_bit;
};

//! Vectors are stored whole, so there is room past the end.
template <std::size_t capacity>
struct IndexList {
    std::array<int32_t, capacity + 16> indices;
    std::size_t count;
};

using WordList = IndexList<FirstRanks::most_words>;

//! Words that ended on their first candidate.
struct Settled {
    WordList list;
    //! The bits to flip, counted through the packed words of the tile.
    IndexList<3 * FirstRanks::most_words> flips;
    //! These are indexed by the entries of `list`.
    std::array<float, FirstRanks::most_words> weights;
    std::array<int32_t, FirstRanks::most_words> sizes;
    std::array<int32_t, FirstRanks::most_words> queries;
};

//! Arrays by word hold FirstRanks::most_words entries.
struct ShortcutWords {
    SoftWords soft;
    const uint64_t* syndromes;
    const float* thresholds;
    ColumnLookup lookup;
};

struct EarlyLimits {
    uint32_t max_queries;
    //! If not 0, a candidate needs no threshold but a proof by this minimum distance.
    int distance;
};

struct ShortcutKernels {
    //! Lists the words with a syndrome as `dirty`. Settles the slots of those that the empty
    //! pattern completes below their threshold, and lists the other words.
    void (*single_errors)(const ShortcutWords& words,
                          WordList& dirty,
                          Settled& settled,
                          WordList& others,
                          Prefetcher& prefetcher);
    //! Likewise for the patterns that lead every order, on the words in `ranked`. Lists their
    //! slots.
    void (*early_patterns)(const ShortcutWords& words,
                           const WordList& ranked,
                           const FirstRanks& ranks,
                           EarlyLimits limits,
                           Settled& settled,
                           WordList& others,
                           Prefetcher& prefetcher);
};

const ShortcutKernels& shortcut_kernels();

} // namespace gr::ordept::kernels
