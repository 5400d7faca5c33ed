// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/weights/round_shape.h"
#include "core/code/weights/tableau.h"

namespace gr::ordept {

//! Takes the words that a CollisionSearch finds.
class WordCollector
{
public:
    explicit WordCollector(int n) : label_limits(n + 1, UINT64_MAX) { label_limits[0] = 0; }
    virtual ~WordCollector() = default;

    //! A word may come many times, and always has the same label.
    virtual void take(int weight, uint64_t label) = 0;

    //! For each weight, only words with a label below this limit are wanted.
    std::vector<uint64_t> label_limits;
};

/*!
 * Finds light codewords by information sets: Stern's algorithm, in Dumer's form.
 *
 * A round draws k + window positions at random, which hold an information set and `window` checks,
 * and splits them into halves. It lists the patterns of few ones in each half. Two patterns that
 * agree on those checks make a codeword, whose other ones lie outside the drawn positions.
 */
class CollisionSearch
{
public:
    explicit CollisionSearch(const Code& code);

    //! Runs rounds until that much more work is done, or all codewords have been found.
    void run(double work, WordCollector& collector);

    //! Returns the positions of the ones of the word that the collector is being given.
    std::vector<int> current_word() const;
    //! For each weight, the sum over all rounds of the chance to find a given word.
    const std::vector<double>& expected_finds() const { return d_expected_finds; }
    //! The same for a word on the positions that are drawn most often, if some are favoured.
    std::vector<double> least_expected_finds() const;
    bool is_exhausted() const { return d_is_exhausted; }

private:
    //! A pattern is its parent with a one added. The first pattern of a list has no ones.
    struct Pattern {
        uint32_t parent;
        uint16_t added;
        uint16_t ones;
    };
    //! The patterns in a half; and for each, its bits in the window and its sum of rows.
    struct Half {
        std::vector<Pattern> patterns;
        std::vector<uint32_t> keys;
        std::vector<uint64_t> sums;
    };

    void aim();
    static void list_patterns(Half& half, int first, int end, int most_ones);
    void draw_positions();
    template <std::size_t fixed_stride>
    void match_halves(WordCollector& collector);
    template <std::size_t fixed_stride>
    void sum_patterns(Half& half);
    void shuffle(std::vector<int>& values, std::size_t count);

    std::mt19937_64 d_random;
    Tableau d_tableau;
    RoundShape d_shape;
    int d_least_distance;
    int d_lightest;
    int d_target_weight = 0;
    bool d_is_exhausted = false;
    double d_credit = 0;
    double d_rounds = 0;
    std::vector<double> d_expected_finds;

    std::vector<int> d_order;
    //! The drawn positions, the left half first; and for each, its bits in the window and its row.
    std::vector<int> d_drawn;
    std::vector<uint32_t> d_keys;
    std::vector<uint64_t> d_rows;
    Half d_left;
    Half d_right;
    //! The left patterns in the order of their keys, and where those of each key start.
    std::vector<uint32_t> d_sorted;
    std::vector<uint32_t> d_starts;
    uint32_t d_current_left = 0;
    uint32_t d_current_right = 0;
};

} // namespace gr::ordept
