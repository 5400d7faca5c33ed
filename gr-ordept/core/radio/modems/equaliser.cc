// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/equaliser.h"

#include "core/radio/modems/filter.h"
#include "core/soft/flush_to_zero.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::ordept::radio {

namespace {

// The ridge keeps the fit steady on a preamble, which any mix of the features would fit.
constexpr double ridge = 1e-3;
// This share of a feature's mean square outweighs the rounding errors in its variance.
constexpr double rounding_floor = 2e-6;
// A fit to near silence would make the signal after it huge.
constexpr float largest_fit = 100;

//! Sums term(i) over a group, in an order that lets the compiler use vectors.
template <typename Term>
float group_sum(Term term)
{
    std::array<float, 4> sums{};
    for (std::size_t first = 0; first < group_symbols; first += sums.size()) {
#pragma GCC unroll 1
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] += term(first + i);
        }
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

//! Solves the normal equations, given as the upper triangle of the `size` by `size` products of a
//! constant, the features and the target. Eliminating the constant first leaves the covariances.
void solve_normal_equations(std::vector<double>& products, std::size_t size, double* mix)
{
    const auto at = [&](std::size_t row, std::size_t column) -> double& {
        return products[row * size + column];
    };
    for (std::size_t i = 1; i + 1 < size; ++i) {
        const double variance = std::abs(at(i, i) - at(0, i) * at(0, i) / at(0, 0));
        at(i, i) += ridge * variance + rounding_floor * at(i, i);
    }
    for (std::size_t pivot = 0; pivot + 1 < size; ++pivot) {
        // A feature that is silent gets no weight.
        at(pivot, pivot) = at(pivot, pivot) > tiny_power ? 1 / at(pivot, pivot) : 0;
        for (std::size_t row = pivot + 1; row + 1 < size; ++row) {
            const double factor = at(pivot, row) * at(pivot, pivot);
            for (std::size_t column = row; column < size; ++column) {
                at(row, column) -= factor * at(pivot, column);
            }
        }
    }
    for (std::size_t row = size - 1; row-- > 0;) {
        double rest = at(row, size - 1);
        for (std::size_t column = row + 1; column + 1 < size; ++column) {
            rest -= at(row, column) * mix[column];
        }
        mix[row] = rest * at(row, row);
    }
}

} // namespace

void measure_evenness(const float* symbols, std::size_t groups, float* evenness)
{
    [[maybe_unused]] const FlushToZero flush;
    for (std::size_t group = 0; group < groups; ++group) {
        const float* at = symbols + group * group_symbols;
        const float sum = group_sum([&](std::size_t i) { return std::abs(at[i]); });
        const float power = group_sum([&](std::size_t i) { return at[i] * at[i]; });
        const float balance = group_sum([&](std::size_t i) { return std::copysign(1.0F, at[i]); });
        // One level alone may be nothing but an offset.
        const bool has_both = std::abs(balance) < group_symbols - 2;
        evenness[group] = has_both ? sum * sum / (group_symbols * power + tiny_power) : 0;
    }
}

void fit_groups(const std::vector<const float*>& features,
                const float* targets,
                const float* weights,
                std::size_t bursts,
                std::size_t groups_each,
                const std::vector<float>& window,
                float* fitted)
{
    [[maybe_unused]] const FlushToZero flush;
    const std::size_t groups = bursts * groups_each;
    const std::vector<float> ones(groups * group_symbols, 1);
    std::vector<const float*> rows{ ones.data() };
    rows.insert(rows.end(), features.begin(), features.end());
    rows.push_back(targets);
    const std::size_t size = rows.size();

    std::vector<float> pooled(size * size * groups);
    for (std::size_t row = 0; row + 1 < size; ++row) {
        for (std::size_t column = row; column < size; ++column) {
            float* sums = pooled.data() + (row * size + column) * groups;
            for (std::size_t group = 0; group < groups; ++group) {
                const float* left = rows[row] + group * group_symbols;
                const float* right = rows[column] + group * group_symbols;
                sums[group] =
                    weights[group] * group_sum([&](std::size_t i) { return left[i] * right[i]; });
            }
        }
        float* sums = pooled.data() + (row * size + row) * groups;
        filter_rows(sums, (size - row) * bursts, groups_each, window, sums);
    }

    std::vector<double> products(size * size);
    std::vector<double> mix(size - 1);
    for (std::size_t group = 0; group < groups; ++group) {
        for (std::size_t entry = 0; entry < products.size(); ++entry) {
            products[entry] = pooled[entry * groups + group];
        }
        solve_normal_equations(products, size, mix.data());
        std::array<float, group_symbols> sums{};
        for (std::size_t row = 0; row < mix.size(); ++row) {
            for (std::size_t i = 0; i < group_symbols; ++i) {
                sums[i] += static_cast<float>(mix[row]) * rows[row][group * group_symbols + i];
            }
        }
        for (std::size_t i = 0; i < group_symbols; ++i) {
            fitted[group * group_symbols + i] =
                std::min(std::max(-largest_fit, sums[i]), largest_fit);
        }
    }
}

} // namespace gr::ordept::radio
