// SPDX-License-Identifier: GPL-3.0-or-later
// Makes the first queries of many words at once, one word in each vector lane, without branches.
#pragma once

#include "kernels/bits.h"
#include "kernels/completions.h"
#include "kernels/ranking.h"

namespace gr::ordept::kernels {

//! The tables that lead from a syndrome of up to 32 bits to the position that has it as its column.
struct ColumnLookup {
    const uint32_t* columns;
    //! A hash table, indexed by syndrome & hash_mask. An entry is the column that hashes there,
    //! with its position in place of the hashed bits. If none or several do, the position is
    //! hash_mask.
    const uint32_t* entries;
    uint32_t hash_mask;
    //! The filter has a bit for each value of syndrome & filter_mask, which is set if some column
    //! has that value.
    const uint32_t* filter;
    uint32_t filter_mask;
    //! The syndrome's bit that holds the error's parity, by which patterns are skipped. It is 0 if
    //! none are skipped.
    uint32_t parity_bit;
};

//! A list of up to `capacity` indices. It has room past its end, because vectors are stored whole.
template <std::size_t capacity>
struct IndexList {
    std::array<int32_t, capacity + 16> indices;
    std::size_t count;
};

using WordList = IndexList<FirstRanks::most_words>;

//! No kernel settles a word with more flips than this.
inline constexpr int most_settled_flips = 7;

//! The words that the kernels have decoded. Each kernel appends its own.
struct Settled {
    //! The bits to flip, counted through the packed words of the tile.
    IndexList<most_settled_flips * FirstRanks::most_words> flips;
    //! Whether the caller wants each settled word's weight, size and queries. If not, the kernels
    //! fill only `flips`.
    bool wants_details;
    WordList words;
    //! For each entry of `words`, these hold the bit pattern of its weight, its number of flips and
    //! its number of queries.
    decltype(WordList::indices) weight_bits;
    decltype(WordList::indices) sizes;
    decltype(WordList::indices) queries;
};

//! A tile as the kernels see it. Each array that goes by word must hold FirstRanks::most_words
//! entries.
struct ShortcutWords {
    SoftWords soft;
    const uint64_t* syndromes;
    const float* thresholds;
    ColumnLookup lookup;
};

struct EarlyLimits {
    uint32_t max_queries;
    //! Unless this is 0, a candidate is accepted only if this minimum distance proves it the
    //! lightest.
    int distance;
};

//! The inputs of the proof that an error is the lightest by the sum of the word's magnitudes, which
//! needs no ranking.
struct SumProof {
    CompletionLookup completions;
    //! A pair is accepted only if the rank of its less reliable position is surely at most this.
    float highest_pair_rank;
    //! The sum of each word's magnitudes, with each magnitude capped at `clip`.
    const float* sums;
    float clip;
    int distance;
};

struct ShortcutKernels {
    //! Settles the words that one flip below the threshold corrects. The others that fail the
    //! parity check go to `others`.
    void (*single_errors)(const ShortcutWords& words,
                          Settled& settled,
                          WordList& others,
                          Prefetcher& prefetcher);
    //! Settles the words with an error of one or two flips that `proof` shows to be the lightest.
    //! The others that fail the parity check go to `others`.
    void (*proven_errors)(const ShortcutWords& words,
                          const SumProof& proof,
                          Settled& settled,
                          WordList& others,
                          Prefetcher& prefetcher);
    /*!
     * Settles the words of `ranked` for which one of the first four to six partial patterns gives a
     * candidate below the threshold. `others` gets the places in `ranked` of the remaining words.
     */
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
