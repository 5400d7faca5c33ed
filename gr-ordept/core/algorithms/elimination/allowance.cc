// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/allowance.h"

#include <cfloat>
#include <numeric>
#include <random>

namespace gr::ordept {
namespace {

//! A wrong candidate is lighter than the allowance with a probability of 2^-safety_bits, and each
//! bit costs a third more queries. The constants are one fit, which keeps the default within about
//! 5% of the maximum-likelihood bound on the sweep of benchmarks/short_codes.py.
double safety_bits(const CodeTables& code)
{
    constexpr double base_bits = 11.5;
    constexpr double bits_a_check = 0.26;
    constexpr double fitted_length = 128;
    constexpr double bits_a_halving = 2.5;
    constexpr double least_bits = 14;
    // The search of a large code meets more candidates. With 26, rs(255,239) makes a seventh more
    // errors.
    const double most_bits = code.is_large() ? 30 : 26;
    const double size = code.redundancy() * std::sqrt(1.0 * code.k / code.n);
    const double doublings = std::log2(code.n / fitted_length);
    const double for_length = (doublings < 0 ? bits_a_halving : 1) * doublings;
    return std::clamp(base_bits + bits_a_check * size + for_length, least_bits, most_bits);
}

//! A code of many light codewords gives light rivals more often, and so gets a smaller allowance.
//! The second term covers a good Eb/N0, where such rivals cause a larger share of the errors.
float log_penalty(const CodeTables& code)
{
    const float log_excess = code.shared_table<LightCodewords>().log_excess;
    return log_excess + std::min(2 * log_excess, 1.0F);
}

} // namespace

// The codewords of one or two free positions, in random bases, are a sample of the lightest ones.
LightCodewords::LightCodewords(const CodeTables& code)
{
    // A rival that nearly wins differs from the best candidate at a pivot with about these odds.
    constexpr double odds = 0.35;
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
        std::for_each_n(form.free_positions.begin(), code.k, [&](int position) {
            ++counts[form.parities_of(position).count()];
        });
    }
    double mean = 0;
    for (std::size_t weight = 0; weight < counts.size(); ++weight) {
        mean += counts[weight] * std::pow(odds, weight) / (bases * code.k);
    }
    const double log_random_mean = code.redundancy() * std::log((1 + odds) / 2);
    log_excess = static_cast<float>(std::max(std::log(mean) - log_random_mean, 0.0));
}

kernels::AllowanceRule allowance_rule_for(const CodeTables& code)
{
    const double log_share = (code.redundancy() - safety_bits(code)) * std::log(2.0);
    kernels::AllowanceRule rule{ static_cast<float>(log_share) - log_penalty(code), 1 };
    // The bound holds for any tilt. This finds the best one for evenly spread magnitudes.
    const int rows = code.redundancy();
    double best = -DBL_MAX;
    for (int step = 0; step < 24; ++step) {
        const double tilt = std::pow(1.2, step) / 2;
        double log_mass = 0;
        for (int row = 0; row < rows; ++row) {
            log_mass += std::log1p(std::exp(-tilt * (row + 0.5) / rows));
        }
        if (const double allowance = (rule.log_patterns - log_mass) / tilt; allowance > best) {
            best = allowance;
            rule.tilt = static_cast<float>(tilt);
        }
    }
    return rule;
}

Allowance::Allowance(const CodeTables& code, const OwnBasis& basis)
    : d_basis(basis), d_kernels(kernels::elimination_kernels()), d_rule(allowance_rule_for(code))
{
}

float Allowance::for_this_word() const
{
    const int rows = d_basis.rows();
    const float scale = d_rule.tilt / d_basis.ranked_magnitude(std::max(rows - 1, 0));
    const int length = rows + d_basis.free_count();
    // Hard decisions say nothing of where the errors are, so none need be among the pivots.
    const bool is_hard = d_basis.ranked_magnitude(0) == d_basis.ranked_magnitude(length - 1);
    if (is_hard || !(scale > FLT_MIN && scale < FLT_MAX)) {
        return 0;
    }
    const float log_mass = d_kernels.log_mass(d_basis.ranked_keys(), length, scale);
    return std::max(d_rule.log_patterns - log_mass, 0.0F) / scale;
}

bool Allowance::is_flat() const
{
    const int rows = d_basis.rows();
    return d_basis.ranked_magnitude(rows / 2) >
           kernels::AllowanceRule::flat_ratio *
               d_basis.ranked_magnitude(rows + d_basis.free_count() / 2);
}

double Allowance::log_rival_chance() const
{
    return d_rule.log_patterns - d_basis.rows() * std::log(2.0);
}

float Allowance::below_a_ceiling() const
{
    // The expected weight is minus the slope of the log mass at a scale of 1, taken numerically.
    const auto log_mass = [&](float scale) {
        return d_kernels.log_mass(d_basis.ranked_keys(), d_basis.rows(), scale);
    };
    return (log_mass(0.875F) - log_mass(1.125F)) * 4;
}

} // namespace gr::ordept
