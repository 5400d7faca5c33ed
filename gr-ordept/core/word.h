// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code_tables.h"
#include "kernels/selection.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::ordept {

using kernels::Key;

/*!
 * The word being searched, with its positions ranked only as far as the search asks.
 *
 * Ranks are found in bands of keys. Where a band ends adapts to the stream, which changes the
 * time that ranking takes and never its result.
 */
class Word
{
public:
    explicit Word(const CodeTables& code);

    //! Makes this a word of the code shortened to its last `length` positions.
    void set_length(int length);

    //! Starts on a word, given its slot and count from rank_first() up to first_band_end().
    void start(const float* soft, uint64_t syndrome, const Key* slot, uint32_t count, Key end)
    {
        d_soft = soft;
        d_syndrome = syndrome;
        d_ranked = 0;
        d_bands = 0;
        d_sorted = 0;
        d_sorted_end = 0;
        if (count - 1 < kernels::first_band_capacity) {
            std::memcpy(&d_keys[1], slot, kernels::first_band_capacity * sizeof(Key));
            close_band(static_cast<int>(count), end);
            fetch_columns(slot);
        }
    }
    Key first_band_end() const { return d_band_widths[0]; }

    const CodeTables& code() const { return d_code; }
    int n() const { return d_n; }
    const float* soft() const { return d_soft; }
    uint64_t syndrome() const { return d_syndrome; }
    //! By position.
    const uint64_t* columns() const { return d_columns; }
    //! How many positions of the full code stand before this word's first.
    int shortened_by() const { return d_code.n - d_n; }

    float magnitude(int position) const
    {
        const float value = std::fabs(d_soft[position]);
        return value > 0 ? value : 0;
    }

    //! The accessors by rank hold for ranks up to this one.
    int ranked() const { return d_ranked; }
    void rank_up_to(int rank)
    {
        while (d_ranked < rank) {
            rank_more();
        }
    }
    int position(int rank) const { return d_keys[rank] & d_position_mask; }
    //! The magnitude as ranking sees it: never above the exact one, and rising with the rank.
    float ranked_magnitude(int rank) const { return value_of(d_keys[rank] & ~d_position_mask); }
    //! Rank 0 has a zero column.
    const uint64_t* columns_by_rank() const { return d_columns_by_rank.data(); }
    Key key_of(int position) const
    {
        return (bits_of(magnitude(position)) & ~d_position_mask) | position;
    }
    bool is_above(int position, int rank) const { return key_of(position) > d_keys[rank]; }

    //! The least reliable position above `rank` whose column is `syndrome`, or -1.
    int completion(uint64_t syndrome, int rank) const
    {
        const SyndromeTable& table = d_code.syndromes;
        Key best = kernels::past_all_keys;
        for (int link = table.first_position(syndrome); link != d_code.n;
             link = table.next_position(link)) {
            const int position = link - shortened_by();
            if (table.columns()[link] == syndrome && position >= 0) {
                const Key key = key_of(position);
                best = key > d_keys[rank] && key < best ? key : best;
            }
        }
        return best == kernels::past_all_keys ? -1 : best & d_position_mask;
    }

    //! The c of the 1-line order, at most order_by_size.
    int intercept();
    //! How many positions have a ranked magnitude up to `bound`.
    int count_up_to(float bound) const;

private:
    static constexpr int fetched_at_once = 16;
    static constexpr std::array<int, 4> wanted_band_sizes{ 11, 22, 46, 100 };

    static Key bits_of(float value)
    {
        Key bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return bits;
    }
    static float value_of(Key bits)
    {
        float value = 0;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    void rank_more();
    void sort_next_band();

    void close_band(int count, Key end)
    {
        const int band = std::min<int>(d_bands++, wanted_band_sizes.size() - 1);
        const int wanted = wanted_band_sizes[band];
        // Keys are logarithmic: 2^23 is a factor of two in magnitude.
        const Key nudge = (wanted - std::min(count, 3 * wanted)) * (1 << (15 - band));
        d_band_widths[band] = std::clamp(d_band_widths[band] + nudge, 1, bits_of(INFINITY));
        d_sorted += count;
        d_sorted_end = end;
    }

    //! Keys past the sorted ones fetch harmless columns, which saves a branch.
    void fetch_columns(const Key* keys)
    {
        uint64_t* fetched = &d_columns_by_rank[d_ranked + 1];
        const uint64_t* const columns = d_columns;
        const Key mask = d_position_mask;
#pragma GCC unroll 16
        for (int i = 0; i < fetched_at_once; ++i) {
            fetched[i] = columns[keys[i] & mask];
        }
        d_ranked = std::min(d_sorted, d_ranked + fetched_at_once);
    }

    const CodeTables& d_code;
    const kernels::SelectionKernels& d_kernels;
    int d_n = 0;
    const uint64_t* d_columns = nullptr;
    Key d_position_mask = 0;

    const float* d_soft = nullptr;
    uint64_t d_syndrome = 0;
    //! From index 1. Index 0 is below every key.
    std::vector<Key> d_keys;
    std::vector<uint64_t> d_columns_by_rank;
    int d_ranked = 0;
    int d_sorted = 0;
    Key d_sorted_end = 0;
    int d_bands = 0;

    std::array<Key, wanted_band_sizes.size()> d_band_widths;
    double d_recent_median = 1;
};

} // namespace gr::ordept
