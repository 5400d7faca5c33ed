// SPDX-License-Identifier: GPL-3.0-or-later
// What a search makes of one word.
#pragma once

#include "core/word/pattern_order.h"
#include "core/word/word.h"

#include <array>

namespace gr::ordept {

//! The flips that turn the hard decision into a codeword.
struct Correction {
    float weight = 0;
    int size = 0;
    std::array<uint16_t, largest_pattern + max_redundancy> positions;

    const uint16_t* begin() const { return positions.data(); }
    const uint16_t* end() const { return positions.data() + size; }

    void clear()
    {
        weight = 0;
        size = 0;
    }
    void add(const Word& word, int position)
    {
        positions[size++] = static_cast<uint16_t>(position);
        weight += word.magnitude(position);
    }
    template <typename Iterator>
    bool flips_same_as(Iterator first, Iterator last) const
    {
        return std::is_permutation(begin(), end(), first, last);
    }
    bool flips_same_as(const Correction& other) const
    {
        return flips_same_as(other.begin(), other.end());
    }

    template <typename Rank>
    void assign(const Word& word, const Rank* ranks, int count)
    {
        float sum = 0;
        for (int i = 0; i < count; ++i) {
            const int position = word.position(ranks[i]);
            positions[i] = static_cast<uint16_t>(position);
            sum += word.magnitude(position);
        }
        weight = sum;
        size = count;
    }
};

//! Two searches add up one codeword's flips in different orders. A weight must be below this share
//! of another to belong to a different codeword.
inline constexpr float surely_lighter = 1 - 0x1p-16F;

/*!
 * Whether the minimum distance d proves that no codeword is lighter than this correction.
 *
 * If it flips w positions, any other codeword flips at least d - w positions outside those.
 */
inline bool is_lightest(Word& word, const Correction& correction)
{
    const int distance = std::min(word.code().distance.bound, word.n());
    word.rank_up_to(distance);
    int needed = distance - correction.size;
    float outside = 0;
    for (int rank = 1; rank <= distance; ++rank) {
        const int position = word.position(rank);
        int counts = needed > 0 ? 1 : 0;
        for (const int flipped : correction) {
            counts &= flipped != position ? 1 : 0;
        }
        outside += magnitude_of(bits_of(word.ranked_magnitude(rank)) & -counts);
        needed -= counts;
    }
    return correction.weight <= outside;
}

//! The result of searching one word. Candidates are built in draft(), then offered.
class Findings
{
public:
    //! Only candidates lighter than `ceiling` count.
    void start(float ceiling)
    {
        d_ceiling = ceiling;
        drop_best();
        queries = 0;
        proven = false;
        in_doubt = false;
        chance = 1;
    }

    float ceiling() const { return d_ceiling; }
    bool any() const { return best().weight < d_ceiling; }
    //! Until there is a candidate: no flips, and the ceiling as its weight.
    const Correction& best() const { return d_corrections[d_best]; }
    Correction& draft() { return d_corrections[d_best ^ 1]; }

    //! Keeps the draft if it is the lightest so far, and says whether it is.
    bool offer_draft()
    {
        const bool lighter = draft().weight < best().weight;
        d_best ^= lighter ? 1 : 0;
        return lighter;
    }

    void drop_best()
    {
        d_corrections[d_best].weight = d_ceiling;
        d_corrections[d_best].size = 0;
    }

    //! Keeps the draft whatever it weighs, on the strength of other evidence.
    void impose_draft()
    {
        d_best ^= 1;
        d_ceiling = INFINITY;
    }

    //! If algebra has found the best candidate, the share of random words that it would correct as
    //! easily.
    double chance = 1;
    uint32_t queries = 0;
    bool proven = false;
    //! Whether elimination ended at its limit of queries.
    bool in_doubt = false;

private:
    std::array<Correction, 2> d_corrections{};
    std::size_t d_best = 0;
    float d_ceiling = 0;
};

} // namespace gr::ordept
