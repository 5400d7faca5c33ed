// SPDX-License-Identifier: GPL-3.0-or-later
// Only exactly rounded arithmetic is used here, so that every machine chooses the same shape.
#include "core/code/weights/round_shape.h"

#include "core/support/packed_bits.h"
#include "core/support/subsets.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

//! Longer lists would leave the cache.
constexpr double most_listed_subsets = 1 << 16;
constexpr int widest_window = 16;
//! Up to this dimension, trying all codewords is no more work than a short search.
constexpr int largest_exhausted_k = 22;

double subsets_up_to(int positions, int most_ones)
{
    double count = 0;
    for (int ones = 0; ones <= std::min(most_ones, positions); ++ones) {
        count += binomial(positions, ones);
    }
    return count;
}

} // namespace

// The factors were fitted to times on a Zen 4.
double RoundShape::work_of_lists() const
{
    const auto limbs = static_cast<double>(limbs_for(n - k));
    const double exchanges = 1.0 * k * (n - k) / n;
    const double patterns = subsets_up_to(left(), most_ones) + subsets_up_to(right(), most_ones);
    return 500 + n * (15.0 + window) + exchanges * (30 + k * (1 + 0.4 * limbs)) +
           std::ldexp(1.0, window) + patterns * (6 + 2 * limbs);
}

double RoundShape::work_of_a_pair() const
{
    return 1.5 + 1.5 * static_cast<double>(limbs_for(n - k));
}

double RoundShape::work() const
{
    const double pairs = subsets_up_to(left(), most_ones) * subsets_up_to(right(), most_ones);
    return work_of_lists() + std::ldexp(pairs, -window) * work_of_a_pair();
}

double RoundShape::chance(int weight) const
{
    const int outside = n - k - window;
    double sum = 0;
    for (int on_left = 0; on_left <= std::min(most_ones, weight); ++on_left) {
        for (int on_right = 0; on_right <= std::min(most_ones, weight - on_left); ++on_right) {
            if (weight - on_left - on_right > outside) {
                continue;
            }
            // The word's ones are placed in turn, each at one of the positions that remain.
            double term = binomial(weight, on_left) * binomial(weight - on_left, on_right);
            int remaining = n;
            const auto place = [&](int ones, int room) {
                for (int i = 0; i < ones; ++i) {
                    term *= static_cast<double>(std::max(room - i, 0)) / remaining--;
                }
            };
            place(on_left, left());
            place(on_right, right());
            place(weight - on_left - on_right, outside);
            sum += term;
        }
    }
    return sum;
}

RoundShape best_round_shape(int n, int k, int weight)
{
    if (k <= largest_exhausted_k) {
        return { n, k, 0, (k + 1) / 2 };
    }
    RoundShape best{ n, k, 0, 1 };
    double best_yield = 0;
    // A wider window would leave too few positions for the ones of the next heavier words.
    for (int window = 0; window <= std::min(widest_window, (n - k) / 2); ++window) {
        for (RoundShape shape{ n, k, window, 1 };
             !shape.is_exhaustive() &&
             subsets_up_to(shape.right(), shape.most_ones) <= most_listed_subsets;
             ++shape.most_ones) {
            if (const double yield = shape.chance(weight) / shape.work(); yield > best_yield) {
                best = shape;
                best_yield = yield;
            }
        }
    }
    return best;
}

int gilbert_varshamov_weight(int n, int k)
{
    // The expected number of words, C(n, weight) / 2^(n-k), is kept as a fraction and an exponent.
    double fraction = 1;
    int exponent = k - n;
    int weight = 0;
    for (; exponent <= 0 && 2 * weight < n; ++weight) {
        int gained = 0;
        fraction = std::frexp(fraction * (n - weight) / (weight + 1), &gained);
        exponent += gained;
    }
    return weight;
}

} // namespace gr::ordept
