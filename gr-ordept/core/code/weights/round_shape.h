// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::ordept {

/*!
 * The sizes of one round of CollisionSearch.
 *
 * The round draws k + window positions and splits them into halves. It finds every codeword that
 * has at most `most_ones` ones in each half.
 */
struct RoundShape {
    int n;
    int k;
    int window;
    int most_ones;

    int left() const { return (k + window) / 2; }
    int right() const { return k + window - left(); }
    //! Whether one round finds all codewords.
    bool is_exhaustive() const { return most_ones >= right(); }
    //! The work of a round before it pairs patterns, in units of about a nanosecond.
    double work_of_lists() const;
    double work_of_a_pair() const;
    //! The work of a whole round on a random code. A sparse code has more pairs.
    double work() const;
    //! The chance that a round finds a given word, if the drawn positions are uniform.
    double chance(int weight) const;
};

//! Returns the shape that finds words of this weight with the least work.
RoundShape best_round_shape(int n, int k, int weight);

//! Returns the weight at which a random code has its lightest words.
int gilbert_varshamov_weight(int n, int k);

} // namespace gr::ordept
