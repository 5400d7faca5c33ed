// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/aims.h"

#include "core/support/require.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

std::size_t checked_weight(const WeightClass* words, std::size_t n)
{
    require(words != nullptr && !words->examples.empty() && std::isnormal(words->count) &&
                words->count > 0,
            "a class of aims needs examples and a count");
    const std::size_t weight = words->examples.front().size();
    const auto is_position = [n](std::size_t position) { return position < n; };
    const auto fits = [&](const std::vector<int>& ones) {
        return ones.size() == weight && std::all_of(ones.begin(), ones.end(), is_position);
    };
    require(weight > 0 && weight <= n &&
                std::all_of(words->examples.begin(), words->examples.end(), fits),
            "the examples of a class must be words of n bits, and of one weight");
    return weight;
}

//! Returns each class's share of the sum of exp(weight * log_base) over all codewords.
std::vector<double> shares_of(const std::vector<std::shared_ptr<const WeightClass>>& classes,
                              const std::vector<std::size_t>& weights,
                              double log_base)
{
    std::vector<double> shares;
    shares.reserve(classes.size());
    for (std::size_t i = 0; i < classes.size(); ++i) {
        shares.push_back(std::log(classes[i]->count) + static_cast<double>(weights[i]) * log_base);
    }
    // The terms could underflow, so they are taken relative to the largest.
    const double log_largest = *std::max_element(shares.begin(), shares.end());
    double sum = 0;
    for (double& share : shares) {
        share = std::exp(share - log_largest);
        sum += share;
    }
    for (double& share : shares) {
        share /= sum;
    }
    return shares;
}

} // namespace

Aims::Aims(const Bias& bias, std::size_t n, double log_bhattacharyya)
    : d_classes(bias.aims), d_log_probabilities(n + 1, -INFINITY)
{
    if (empty()) {
        return;
    }
    std::vector<std::size_t> weights;
    weights.reserve(d_classes.size());
    for (const auto& words : d_classes) {
        weights.push_back(checked_weight(words.get(), n));
    }
    // With B the channel's Bhattacharyya parameter, a codeword misleads maximum likelihood about
    // B^weight of the time. A search that stops early is misled mostly by the very lightest.
    const auto for_likelihood = shares_of(d_classes, weights, log_bhattacharyya);
    const auto for_haste = shares_of(d_classes, weights, 1.5 * log_bhattacharyya);
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const double share = (for_likelihood[i] + for_haste[i]) / 2;
        d_running_sums.push_back(sum += share);
        d_log_probabilities[weights[i]] = std::log(share) - std::log(d_classes[i]->count);
    }
}

Aim Aims::draw(double fraction, uint32_t bits) const
{
    const auto chosen = std::lower_bound(d_running_sums.begin(), d_running_sums.end(), fraction);
    const WeightClass& words = *d_classes[chosen - d_running_sums.begin()];
    return { &words.examples[bits % words.examples.size()], &words };
}

} // namespace gr::ordept
