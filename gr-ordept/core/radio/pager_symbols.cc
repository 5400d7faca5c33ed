// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/pager_symbols.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::ordept::radio {

namespace {

//! Subtracts the mean, and returns the sum of the squares that there were before.
double remove_mean(Reals& values)
{
    const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    const double mean = std::reduce(values.begin(), values.end()) / values.size();
    for (double& value : values) {
        value -= mean;
    }
    return squares;
}

void scale_to_sum_of_one(Reals& values)
{
    const double scale = 1 / std::reduce(values.begin(), values.end());
    for (double& value : values) {
        value *= scale;
    }
}

} // namespace

Reals integrals_at(const float* samples, std::size_t count, const Reals& times)
{
    Reals integrals(times.size());
    std::size_t next = 0;
    double sum = 0;
    for (std::size_t i = 0; i < times.size(); ++i) {
        const double time = times[i] > 0 ? std::min<double>(times[i], count) : 0;
        const auto whole = static_cast<std::size_t>(time);
        next = i == 0 ? whole : next;
        sum += whole >= next ? std::accumulate(samples + next, samples + whole, 0.0)
                             : -std::accumulate(samples + whole, samples + next, 0.0);
        next = whole;
        integrals[i] = whole < count ? sum + (time - whole) * samples[whole] : sum;
    }
    return integrals;
}

Reals correlation_coefficients(Reals values, Reals pattern, std::size_t stride)
{
    if (pattern.empty() || values.size() <= (pattern.size() - 1) * stride) {
        return {};
    }
    // Rounding errors in a constant stretch must not look like a signal.
    const double least_spread = 1e-10 * remove_mean(values) / values.size() + 1e-60;
    remove_mean(pattern);
    const double norm = std::inner_product(pattern.begin(), pattern.end(), pattern.begin(), 0.0);
    const std::size_t count = values.size() - (pattern.size() - 1) * stride;
    // The sums of a few neighbours stay in registers, and the compiler makes vectors of them.
    constexpr std::size_t width = 4;
    values.resize(values.size() + width);
    Reals coefficients(count + width);
    for (std::size_t first = 0; first < count; first += width) {
        double products[width] = {};
        double sums[width] = {};
        double squares[width] = {};
        for (std::size_t place = 0; place < pattern.size(); ++place) {
            for (std::size_t i = 0; i < width; ++i) {
                const double value = values[first + place * stride + i];
                products[i] += pattern[place] * value;
                sums[i] += value;
                squares[i] += value * value;
            }
        }
        for (std::size_t i = 0; i < width; ++i) {
            const double spread = std::max(squares[i] - sums[i] * sums[i] / pattern.size(), 0.0);
            coefficients[first + i] = products[i] / std::sqrt(norm * (spread + least_spread));
        }
    }
    coefficients.resize(count);
    return coefficients;
}

Reals state_priors(const Reals& likelihoods, const Reals& transitions, std::size_t states)
{
    const std::size_t steps = likelihoods.size() / states;
    Reals priors(likelihoods.size(), 1.0);
    for (const bool is_forward : { true, false }) {
        Reals belief(states, 1.0);
        if (is_forward) {
            std::copy(transitions.end() - states, transitions.end(), belief.begin());
        }
        Reals next(states);
        for (std::size_t done = 0; done < steps; ++done) {
            const std::size_t row = (is_forward ? done : steps - 1 - done) * states;
            std::fill(next.begin(), next.end(), 0.0);
            for (std::size_t own = 0; own < states; ++own) {
                priors[row + own] *= belief[own];
                const double weight = belief[own] * likelihoods[row + own];
                for (std::size_t other = 0; other < states; ++other) {
                    next[other] +=
                        weight *
                        transitions[is_forward ? own * states + other : other * states + own];
                }
            }
            scale_to_sum_of_one(next);
            belief.swap(next);
        }
    }
    return priors;
}

} // namespace gr::ordept::radio
