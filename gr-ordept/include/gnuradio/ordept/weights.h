// SPDX-License-Identifier: GPL-3.0-or-later
// Counts a code's words by weight, and finds its lightest ones. A code's offset plays no part.
#pragma once

#include <gnuradio/ordept/code.h>

#include <functional>

namespace gr::ordept {

/*!
 * Returns how many of the 2^rows sums of the matrix's rows have each weight from 0 to its number
 * of columns. It calls `interrupt_check` every few milliseconds, which may throw to stop it.
 */
ORDEPT_API std::vector<uint64_t> count_weights(const BitMatrix& matrix,
                                               const std::function<void()>& interrupt_check = {});

//! What a WeightSampler has seen of the codewords of one weight.
struct WeightSample {
    //! Where words are many, only this share of them is watched. A hash of the word decides.
    double share;
    //! The numbers of watched words that were found at all, just once and just twice.
    uint64_t found;
    uint64_t found_once;
    uint64_t found_twice;
    //! How often each word would have been found on average, if every set of positions of the
    //! right size were an information set.
    double expected_finds;
    //! The same for the words that are hardest to find. It is lower where some positions belong to
    //! more information sets than others.
    double least_expected_finds;
};

//! Draws light codewords at random, from a fixed seed, and counts how often each comes.
class ORDEPT_API WeightSampler
{
public:
    explicit WeightSampler(const Code& code);
    ~WeightSampler();

    //! Goes on sampling. The work is counted, not timed; a unit takes about a nanosecond.
    void run(double work);
    //! Returns a sample for each weight from 0 to n.
    std::vector<WeightSample> samples() const;
    //! Returns a fair choice among the words found of one weight, each as the positions of its
    //! ones.
    std::vector<std::vector<int>> examples(int weight) const;

private:
    struct State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::ordept
