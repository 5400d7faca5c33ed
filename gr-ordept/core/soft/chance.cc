// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/chance.h"

#include "core/soft/false_accept.h"

#include <cfloat>
#include <utility>

namespace gr::ordept {
namespace {

//! The sum of ln(1 + exp(-scale * magnitude)).
double log_mass_at(const Word& word, double scale)
{
    // The kernel multiplies in floats, which more values than these could overflow.
    constexpr int at_once = 64;
    std::array<float, at_once> values{};
    double sum = 0;
    for (int first = 0; first < word.n(); first += at_once) {
        const int count = std::min(at_once, word.n() - first);
        std::transform(word.soft() + first,
                       word.soft() + first + count,
                       values.begin(),
                       [=](float value) { return static_cast<float>(value * scale); });
        sum += log_error_mass(values.data(), count);
    }
    return sum;
}

} // namespace

// At most exp(scale * weight) times the mass of all patterns are that light, and each is a codeword
// with a probability of 2^(k-n). The logarithm of this is convex in the scale, so a golden-section
// search finds its least value.
double log_codewords_by_chance(const Word& word, float weight)
{
    constexpr double golden = 0.618;
    constexpr int steps = 12;
    const double unit = 1 / std::max<double>(weight, FLT_MIN);
    const auto bound_at = [&](double log_scaled_weight) {
        const double scaled_weight = std::exp(log_scaled_weight);
        return scaled_weight + log_mass_at(word, scaled_weight * unit);
    };
    // At the best scale, the weight is about as large as the number of bits that it can flip.
    double outer = 0;
    double other_outer = std::log(word.n());
    double inner = golden * other_outer;
    double least = bound_at(inner);
    for (int step = 0; step < steps; ++step) {
        const double probe = outer + golden * (inner - outer);
        if (const double bound = bound_at(probe); bound < least) {
            other_outer = std::exchange(inner, probe);
            least = bound;
        } else {
            outer = std::exchange(other_outer, probe);
        }
    }
    return least - word.code().redundancy() * std::log(2.0);
}

} // namespace gr::ordept
