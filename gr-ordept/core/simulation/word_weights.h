// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/channel.h"

namespace gr::ordept {

/*!
 * Weights the words of a biased transmission, so that their errors estimate the true error rate.
 *
 * A word's weight is its density on the true channel, divided by its density in the mixture of all
 * the ways in which it could have been drawn: Veach's balance heuristic. Of all aims, only that of
 * its *rival* is reckoned with, which is the wrong codeword that a search finds most plausible. A
 * word that was aimed at another codeword weighs nothing. Any rule for the rival keeps the sum
 * unbiased.
 *
 * A blind word that weighs less than a decoder's least weight is decoded only by chance, and then
 * weighs that much. This is known as Russian roulette. It drops the noisiest and slowest words.
 */
class WordWeights
{
public:
    WordWeights(const SimulatedCode& code, const Transmission& sent, const Silence& silence);

    //! Returns the words that get decoded with this least weight, in such an order that any higher
    //! one takes the first of them. They last until the next call.
    Piece select(const Piece& piece, double least_weight);
    //! How many of the selected words get decoded with this least weight.
    std::size_t words_above(double least_weight) const;
    //! Adds `amount` times the weight of a selected word.
    void add(WeightedCount& count, std::size_t word, double least_weight, double amount = 1);

private:
    struct Rival {
        bool is_the_aim = false;
        bool is_as_likely_as_sent = false;
        //! How many times likelier aiming at it makes the word than the true channel does.
        double ratio = 0;
    };

    struct Selected {
        std::size_t index;
        const Lot* lot;
        //! The word is decoded if the least weight is no more than this.
        double priority;
        //! How many times likelier the silent shares make the word than the true channel does.
        double blind_ratio;
        //! This takes a search, so it waits until the word is found wrong.
        std::optional<Rival> rival;
    };

    /*!
     * Adds to each word's ratio how many times likelier these ways make it than the true channel
     * does, times exp(log_factor). A word is `length` exponents, which get padded for the kernel.
     */
    void add_ratios(const std::vector<Way>& ways,
                    std::vector<float>& exponents,
                    std::size_t length,
                    double log_factor,
                    std::vector<double>& ratios);
    Rival find_rival(std::size_t word);

    const SimulatedCode& d_code;
    SimulatedDecoder d_search;
    std::size_t d_n;
    std::size_t d_k;
    const Silence& d_silence;
    float d_exponent_per_llr;
    //! For each bit of the piece, -L/2, where L is its LLR in favour of the sent bit.
    std::vector<float> d_exponents;
    std::vector<float> d_log_ratios;
    std::vector<double> d_blind_ratios;
    std::vector<Selected> d_selected;
    std::vector<uint8_t> d_messages;
    std::vector<uint8_t> d_codewords;
    std::vector<float> d_llrs;
};

} // namespace gr::ordept
