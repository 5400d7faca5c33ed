// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/light_codewords.h"

#include <cmath>
#include <numeric>
#include <random>

namespace gr::ordept {
namespace {

//! Counts by their ones the pivots' bits in the codewords of one or two free positions, in random
//! bases. Those are a sample of the lightest codewords.
std::vector<double> sample_light_codewords(const CodeTables& code)
{
    constexpr int most_partners = 32;
    const int bases = std::clamp(4096 / code.n, 1, 32);
    std::mt19937 random(code.n);
    std::vector<int> order(code.n);
    std::iota(order.begin(), order.end(), 0);
    std::vector<double> counts(code.redundancy() + 1);
    for (int basis = 0; basis < bases; ++basis) {
        // The result of std::shuffle differs between libraries, so this shuffles by hand.
        for (std::size_t i = 1; i < order.size(); ++i) {
            std::swap(order[i], order[random() % (i + 1)]);
        }
        const SystematicForm form(code.checks, order);
        std::vector<BitVector> columns;
        for (int index = 0; index < code.k; ++index) {
            const BitVector& column =
                columns.emplace_back(form.parities_of(form.free_positions[index]));
            // A single counts as much as all its pairs together.
            const int partners = std::min(index, most_partners);
            counts[column.count()] += std::max(partners, 1);
            for (int other = index - partners; other < index; ++other) {
                ++counts[std::transform_reduce(
                    column.limbs().begin(),
                    column.limbs().end(),
                    columns[other].limbs().begin(),
                    0,
                    std::plus(),
                    [](uint64_t a, uint64_t b) { return count_ones(a ^ b); })];
            }
        }
    }
    return counts;
}

} // namespace

LightCodewords::LightCodewords(const CodeTables& code)
{
    // A rival that nearly wins differs from the best candidate at a pivot with about these odds.
    constexpr double odds = 0.35;
    const std::vector<double> counts = sample_light_codewords(code);
    double sum = 0;
    double sum_of_ones = 0;
    for (std::size_t ones = 0; ones < counts.size(); ++ones) {
        const double term = counts[ones] * std::pow(odds, ones);
        sum += term;
        sum_of_ones += term * static_cast<double>(ones);
    }
    const double mean = sum / std::accumulate(counts.begin(), counts.end(), 0.0);
    const double log_random_mean = code.redundancy() * std::log((1 + odds) / 2);
    log_excess = static_cast<float>(std::max(std::log(mean) - log_random_mean, 0.0));
    log_chance_of_rival = static_cast<float>(log_random_mean + log_excess);
    const double random_ones = code.redundancy() * odds / (1 + odds);
    spread_of_rival =
        static_cast<float>(std::min((sum_of_ones / sum + 1) / (random_ones + 1), 1.0));
}

} // namespace gr::ordept
