// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/scorer.h"

#include <limits>

namespace gr::ordept {

/*!
 * Counts the errors of a piece that no decoder could be expected to avoid.
 *
 * Of the codewords that the decoders return for a word it takes the lightest, and the first of
 * equals. That one counts if it is wrong and no heavier than the sent word. Ties count in full:
 * the choice was made without knowing the sent word, so any other choice would be wrong as often.
 * Counting a tie whenever *some* decoder lost it would overshoot on the binary symmetric channel.
 * A FAILED word offers no codeword.
 */
class MlBound
{
public:
    explicit MlBound(const SimulatedCode& code) : d_code(code), d_codeword(code.n()) {}

    void start(const Piece& piece);
    //! Takes one decoder's decisions, after its Scorer has listed the errors.
    void consider(const Piece& piece, const Decisions& decisions);
    bool is_error(std::size_t word) const
    {
        return d_lightest[word].wrong && d_lightest[word].excess <= 0;
    }

private:
    //! The lightest codeword so far for one word.
    struct Lightest {
        //! Its weight less that of the sent word; infinite until a decoder returns a codeword.
        double excess = std::numeric_limits<double>::infinity();
        bool wrong = false;
    };

    double excess_weight(const Piece& piece, const Decisions& decisions, std::size_t word);

    const SimulatedCode& d_code;
    std::vector<uint8_t> d_codeword;
    std::vector<Lightest> d_lightest;
};

} // namespace gr::ordept
