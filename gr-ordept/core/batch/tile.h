// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/batch/outputs.h"
#include "core/plan/plan.h"
#include "kernels/shortcuts.h"
#include "kernels/slicing.h"

#include <bitset>
#include <cmath>

namespace gr::ordept {

//! A stage that leaves words unsettled may tell the search how far it got with them.
class HeadStarts
{
public:
    virtual ~HeadStarts() = default;
    //! `place` counts through the tile's unsettled words.
    virtual const HeadStart& head_start(std::size_t place) = 0;
};

//! Words that are decoded together and fit the cache, with what is known of them so far.
class Tile
{
public:
    static constexpr std::size_t most_words = kernels::FirstRanks::most_words;

    Tile(const Plan& plan, std::size_t capacity);

    //! Forgets the tile before. `soft`, `words` and `first` must describe the new one.
    void start(const Outputs& out);
    //! Takes the hard decisions and their syndromes, and reports every word as clean.
    void slice(const Outputs& out);

    //! The words that still need work. At first, those are all that fail the parity checks.
    kernels::WordList& unsettled();
    //! A kernel that looks at every word anyway can list the unsettled ones sooner. It must be the
    //! first to work on the tile, and must fill the list that this returns.
    kernels::WordList& list_to_fill();
    bool is_listed() const { return d_is_listed; }
    //! Keeps the unsettled words for which `is_unsettled(place, word)` holds.
    template <typename Predicate>
    void keep_if(Predicate is_unsettled);

    //! Finds the least reliable positions of the unsettled words, unless that has been done.
    void rank();
    //! Call this after a kernel has narrowed `slots`, to narrow the unsettled words likewise.
    void keep_slots();
    //! Applies the corrections in `settled`, and readies the other words for the search.
    void finish_stages(const Outputs& out);

    //! Corrects a word before any are listed, so that all later stages take it for a clean one.
    void make_clean(std::size_t word, const Correction& flips, const Outputs& out);
    //! Replaces a word's bits by a codeword that one query, shared with other words, has found.
    void settle(std::size_t word, const uint64_t* codeword, bool proven, const Outputs& out);
    //! As settle(), for a word of up to 64 bits.
    void settle_short(std::size_t word, uint64_t codeword, bool proven, const Outputs& out);
    //! Whether a word is all zeros or NaN, as a squelch or a muted source leaves it.
    bool is_blank(std::size_t word) const
    {
        const float* const values = soft + word * n;
        const auto says_something = [](float value) { return std::fabs(value) > 0; };
        return !says_something(*values) && std::none_of(values, values + n, says_something);
    }

    kernels::ChosenWords chosen(const kernels::WordList& list) const
    {
        return { soft, n, list.indices.data(), list.count };
    }
    kernels::ShortcutWords for_kernels() const
    {
        return { { soft, n, words }, syndromes.data(), thresholds.data(), d_lookup };
    }

    const float* soft = nullptr;
    std::size_t n;
    std::size_t words = 0;
    //! The index of the tile's first word in the outputs.
    std::size_t first = 0;
    kernels::Prefetcher prefetcher;
    //! The output of the tile before, which is written while this one is sliced.
    kernels::OutputQueue output{};

    //! The packed hard decisions, which corrections turn into codewords.
    std::vector<uint64_t> bits;
    std::array<uint64_t, most_words> syndromes{};
    //! A stage sets this before slicing, to have `sums` made with each magnitude capped at it.
    std::optional<float> clip;
    //! The sum of each word's magnitudes. Slicing fills it only if something needs it.
    std::array<float, most_words> sums{};
    std::array<float, most_words> thresholds{};
    //! The words that have failed, and so may be no codewords.
    std::bitset<most_words> failed;
    //! The corrections that kernels have found. They are applied after the last stage.
    kernels::Settled settled{};

    //! The words that were unsettled when the tile was ranked. A word's place here is its slot.
    kernels::WordList ranked{};
    kernels::FirstRanks ranks{};
    //! The slot of each word that is still unsettled.
    kernels::WordList slots{};
    HeadStarts* head_starts = nullptr;
    //! Unless this is null, it has an entry for each unsettled word, at the word's index.
    const Groundwork* groundwork = nullptr;

private:
    void check_syndromes(const float* sum_clip);
    void fail_blank_words(const Outputs& out);
    template <typename WordAt>
    void set_thresholds(std::size_t count, WordAt word_at);
    void write_details_of(std::size_t word,
                          const uint64_t* codeword,
                          bool proven,
                          const Outputs& out) const;

    const Plan& d_plan;
    kernels::Slice& d_slice = kernels::slice_kernel();
    kernels::SumMagnitudes& d_sum_magnitudes = kernels::sum_magnitudes_kernel();
    kernels::RankFirst& d_rank_first = kernels::rank_first_kernel();
    kernels::ColumnLookup d_lookup{};
    kernels::WordList d_unsettled{};
    bool d_lists_clean_words = false;
    bool d_is_listed = false;
    bool d_is_ranked = false;
    //! A search that needs no ranks takes them all the same, so they must be zero or up to date.
    bool d_always_ranks;
};

template <typename Predicate>
void Tile::keep_if(Predicate is_unsettled)
{
    kernels::WordList& list = unsettled();
    std::size_t kept = 0;
    for (std::size_t place = 0, count = list.count; place < count; ++place) {
        if (const int32_t word = list.indices[place]; is_unsettled(place, word)) {
            slots.indices[kept] = slots.indices[place];
            list.indices[kept++] = word;
        }
    }
    slots.count = list.count = kept;
    // Head starts go by place in the list, and the places have changed.
    head_starts = nullptr;
}

inline void Tile::settle_short(std::size_t word, uint64_t codeword, bool proven, const Outputs& out)
{
    if (settled.wants_details) {
        write_details_of(word, &codeword, proven, out);
    }
    bits[word] = codeword;
}

inline void
Tile::settle(std::size_t word, const uint64_t* codeword, bool proven, const Outputs& out)
{
    // A call to copy a single limb would take longer than the word's decoding.
    if (n <= 64) {
        return settle_short(word, *codeword, proven, out);
    }
    if (settled.wants_details) {
        write_details_of(word, codeword, proven, out);
    }
    std::copy_n(codeword, limbs_for(n), &bits[word * limbs_for(n)]);
}

} // namespace gr::ordept
