// SPDX-License-Identifier: GPL-3.0-or-later
#include "symbol_set.h"

#include "checks.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::ordept {

namespace {

// Small enough that a decoder can add up a word of them in a float.
constexpr double largest_value = 1e30;

double bounded(double value) { return std::clamp(value, -largest_value, largest_value); }

} // namespace

SymbolSet::SymbolSet(std::vector<double> coordinates, std::size_t axes)
    : d_points(std::move(coordinates)), d_axes(axes), d_count(d_points.size() / axes),
      d_symbol(axes), d_metrics(d_count), d_weights(d_count)
{
    while ((std::size_t{ 1 } << d_bits) < d_count) {
        ++d_bits;
    }
    for (const double* point = d_points.data(); d_energies.size() < d_count; point += axes) {
        d_energies.push_back(std::inner_product(point, point + axes, point, 0.0));
        d_mean_energy += d_energies.back() / static_cast<double>(d_count);
    }
    require(std::isfinite(d_mean_energy) && d_mean_energy > 0,
            "the constellation's points must be finite, and not all zero");
    find_bit_directions();
}

void SymbolSet::find_bit_directions()
{
    std::vector<double> directions;
    for (std::size_t mask = d_count / 2; mask > 0; mask /= 2) {
        for (std::size_t axis = 0; axis < d_axes; ++axis) {
            directions.push_back((d_points[mask * d_axes + axis] - d_points[axis]) / 2);
        }
    }
    // Signed sums of vectors all have one energy only if the vectors are orthogonal.
    constexpr double tolerance = 1e-6;
    for (std::size_t point = 0; point < d_count; ++point) {
        double miss = std::abs(d_energies[point] / d_mean_energy - 1);
        for (std::size_t axis = 0; axis < d_axes; ++axis) {
            double rest = d_points[point * d_axes + axis];
            for (std::size_t bit = 0; bit < d_bits; ++bit) {
                const double sign = (point >> (d_bits - 1 - bit)) & 1 ? 1 : -1;
                rest -= sign * directions[bit * d_axes + axis];
            }
            miss = std::max(miss, std::abs(rest) / std::sqrt(d_mean_energy));
        }
        if (miss > tolerance) {
            return;
        }
    }
    d_bit_directions = directions;
}

bool SymbolSet::load(const float* symbol)
{
    std::transform(symbol, symbol + d_axes, d_symbol.begin(), bounded);
    return std::none_of(symbol, symbol + d_axes, [](float value) { return std::isnan(value); });
}

double SymbolSet::dot(const std::vector<double>& vectors, std::size_t index) const
{
    return std::inner_product(d_symbol.begin(), d_symbol.end(), &vectors[index * d_axes], 0.0);
}

void SymbolSet::weigh_points(const Channel& channel)
{
    // |y|^2 is common to all points. Leaving it out keeps the differences exact for a huge y.
    const double scale = channel.gain / channel.variance;
    for (std::size_t i = 0; i < d_count; ++i) {
        d_metrics[i] = scale * (dot(d_points, i) - channel.gain * d_energies[i] / 2);
    }
    const double best = *std::max_element(d_metrics.begin(), d_metrics.end());
    for (std::size_t i = 0; i < d_count; ++i) {
        d_metrics[i] -= best;
        d_weights[i] = std::exp(d_metrics[i]);
    }
}

double SymbolSet::log_likelihood_of_bit(std::size_t mask, bool value) const
{
    const std::size_t wanted = value ? mask : 0;
    double total = 0;
    double best = -std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < d_count; ++i) {
        if ((i & mask) == wanted) {
            total += d_weights[i];
            best = std::max(best, d_metrics[i]);
        }
    }
    constexpr double near_underflow = 1e-290;
    if (total > near_underflow) {
        return std::log(total);
    }
    total = 0;
    for (std::size_t i = 0; i < d_count; ++i) {
        total += (i & mask) == wanted ? std::exp(d_metrics[i] - best) : 0;
    }
    return best + std::log(total);
}

void SymbolSet::demap(const float* symbols, std::size_t count, const Channel& channel, float* llrs)
{
    const double scale = 2 * channel.gain / channel.variance;
    for (std::size_t i = 0; i < count; ++i, symbols += d_axes, llrs += d_bits) {
        if (!load(symbols)) {
            std::fill_n(llrs, d_bits, 0.0F);
        } else if (!d_bit_directions.empty()) {
            for (std::size_t bit = 0; bit < d_bits; ++bit) {
                llrs[bit] = static_cast<float>(bounded(scale * dot(d_bit_directions, bit)));
            }
        } else {
            weigh_points(channel);
            for (std::size_t bit = 0; bit < d_bits; ++bit) {
                const std::size_t mask = d_count >> (bit + 1);
                llrs[bit] = static_cast<float>(bounded(log_likelihood_of_bit(mask, true) -
                                                       log_likelihood_of_bit(mask, false)));
            }
        }
    }
}

SymbolSums SymbolSet::sum(const float* symbols, std::size_t count, const Channel& channel)
{
    const auto is_finite = [](float value) { return std::isfinite(value); };
    SymbolSums sums;
    for (std::size_t i = 0; i < count; ++i, symbols += d_axes) {
        if (!std::all_of(symbols, symbols + d_axes, is_finite)) {
            continue;
        }
        load(symbols);
        sums.symbols += 1;
        sums.power += dot(d_symbol, 0);
        if (!d_bit_directions.empty()) {
            for (std::size_t bit = 0; bit < d_bits; ++bit) {
                const double along = dot(d_bit_directions, bit);
                // tanh(LLR / 2) is the mean of the bit's sign; exp is the cheaper way to it.
                const double odds =
                    std::exp(-2 * channel.gain * std::abs(along) / channel.variance);
                sums.correlation += std::abs(along) * (1 - odds) / (1 + odds);
            }
            sums.energy += d_mean_energy;
            continue;
        }
        weigh_points(channel);
        const double total = std::accumulate(d_weights.begin(), d_weights.end(), 0.0);
        for (std::size_t point = 0; point < d_count; ++point) {
            sums.correlation += d_weights[point] / total * dot(d_points, point);
            sums.energy += d_weights[point] / total * d_energies[point];
        }
    }
    return sums;
}

} // namespace gr::ordept
