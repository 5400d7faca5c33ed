// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/aims.h"

namespace gr::ordept {

//! How one word was drawn.
struct Lot {
    //! Uniform between 0 and 1. It decides whether a light word is decoded.
    double chance;
    //! This is empty for a blind word.
    std::optional<Aim> aim;
};

//! One way to silence bits: any of a word's, or those where an aim has its ones.
struct Way {
    //! The probability that such a bit is silent.
    float share;
    //! How much of its signal is taken from such a bit: 1 leaves it halfway between 0 and 1, more
    //! pushes it past that, and a negative depth makes it stronger.
    float depth;
    //! Silence makes an LLR of L more likely by the factor exp(-depth * L/2 - log_mean).
    double log_mean;
};

/*!
 * Chooses the bits that a Bias silences.
 *
 * Most words are *blind*: any of their bits may be silent. A few are *aimed*: only bits where one
 * light codeword has its ones are.
 *
 * A silent bit comes from the normalised geometric mean of the densities of 0 and 1. Where the true
 * channel gives an LLR of L in favour of the sent bit, silence is exp(-L/2) / B times as likely to,
 * with B the channel's Bhattacharyya parameter. In white noise, silence is the symbol 0.
 */
class Silence
{
public:
    //! Throws std::invalid_argument if the channel cannot be weighted.
    Silence(const SimulatedCode& code, const Transmission& sent, const Bias& bias);

    //! Gives each bit of a piece its depth, which is 0 unless it is silent, and each word its lot.
    void choose(uint64_t stream, std::size_t words, float* depths, Lot* lots);

    //! A word takes any of the ways of its kind with the same probability.
    const std::vector<Way>& blind_ways() const { return d_blind_ways; }
    const std::vector<Way>& aimed_ways() const { return d_aimed_ways; }
    //! The probability that a word is aimed.
    double aimed_share() const { return d_aims.empty() ? 0 : 1.0 / words_per_aimed_word; }
    const Aims& aims() const { return d_aims; }

private:
    //! An aimed word is slow to decode. With this, both kinds take about the same time.
    static constexpr uint32_t words_per_aimed_word = 16;

    std::size_t d_n;
    uint64_t d_seed;
    std::vector<Way> d_blind_ways;
    std::vector<Way> d_aimed_ways;
    Aims d_aims;
    std::vector<uint32_t> d_draws;
};

//! How often a hard decision on BPSK is wrong. It is never 0, so that it has a logarithm.
double crossover_probability(double sigma);

} // namespace gr::ordept
