// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::ordept {

//! A received symbol is gain times a point, plus Gaussian noise of this variance on each axis.
struct Channel {
    double gain = 1;
    double variance = 1;
};

//! Sums over symbols, from which a channel is fitted. x is the sent point, unknown but for y.
struct SymbolSums {
    double symbols = 0;
    double power = 0;       // |y|^2
    double correlation = 0; // The mean of y.x, given y
    double energy = 0;      // The mean of |x|^2, given y
};

//! A constellation as points in real space, so that real and complex symbols are treated alike.
class SymbolSet
{
public:
    //! A power of two of points, `axes` coordinates each. Point i carries the bits of i.
    SymbolSet(std::vector<double> coordinates, std::size_t axes);

    std::size_t axes() const { return d_axes; }
    std::size_t bits() const { return d_bits; }
    double mean_energy() const { return d_mean_energy; }

    //! Writes bits() LLRs a symbol.
    void demap(const float* symbols, std::size_t count, const Channel& channel, float* llrs);
    //! Leaves out symbols that are not finite.
    SymbolSums sum(const float* symbols, std::size_t count, const Channel& channel);

private:
    void find_bit_directions();
    //! Copies a symbol to d_symbol with infinities made finite. False if it has a NaN.
    bool load(const float* symbol);
    double dot(const std::vector<double>& vectors, std::size_t index) const;
    //! Fills d_metrics with log likelihoods and d_weights with likelihoods, the largest being 1.
    void weigh_points(const Channel& channel);
    double log_likelihood_of_bit(std::size_t mask, bool value) const;

    const std::vector<double> d_points;
    const std::size_t d_axes;
    const std::size_t d_count;
    std::size_t d_bits = 0;
    std::vector<double> d_energies;
    double d_mean_energy = 0;
    //! Not empty if each bit adds or subtracts its own orthogonal vector, as in BPSK and Gray QPSK.
    std::vector<double> d_bit_directions;

    std::vector<double> d_symbol;
    std::vector<double> d_metrics;
    std::vector<double> d_weights;
};

} // namespace gr::ordept
