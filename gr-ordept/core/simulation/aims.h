// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/simulation.h>

namespace gr::ordept {

//! A codeword to silence a word on.
struct Aim {
    const std::vector<int>* ones;
    const WeightClass* weight_class;
};

/*!
 * Draws codewords about as often as they cause errors. The examples of a weight stand for all of
 * its codewords.
 */
class Aims
{
public:
    //! Throws std::invalid_argument if the bias's aims are not words of n bits.
    Aims(const Bias& bias, std::size_t n, double log_bhattacharyya);

    bool empty() const { return d_classes.empty(); }
    //! Takes a uniform number between 0 and 1 for the weight, and random bits for the example.
    Aim draw(double fraction, uint32_t bits) const;
    //! Returns the logarithm of the probability with which a given codeword is drawn.
    double log_probability(std::size_t weight) const { return d_log_probabilities[weight]; }

private:
    const std::vector<std::shared_ptr<const WeightClass>>& d_classes;
    //! For each class, the probability that it or an earlier one is drawn.
    std::vector<double> d_running_sums;
    std::vector<double> d_log_probabilities;
};

} // namespace gr::ordept
