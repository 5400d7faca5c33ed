// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/allowance.h"

#include <cfloat>
#include <numeric>
#include <random>

namespace gr::ordept {
namespace {

/*!
 * A wrong candidate passes for the right one with a chance of about e^-safety, and each unit costs
 * a hard word half as many queries again. A longer code needs more, because its own errors become
 * rare sooner, unless it has few checks. The constants are one fit to benchmarks/sweep.py.
 */
double safety(const CodeTables& code)
{
    constexpr double a_root_of_length = 1.6;
    constexpr double a_check = 0.45;
    constexpr double least = 10;
    constexpr double most = 22;
    return std::clamp(
        std::min(a_root_of_length * std::sqrt(code.n), a_check * code.redundancy()), least, most);
}

//! The safety falls by this for each factor e in a word's queries. At equal errors, that saves
//! ebch(128,64) at 2 dB a quarter of its queries.
constexpr float safety_lost_by_queries = 0.5F;

float log_syndromes(const CodeTables& code)
{
    return static_cast<float>(code.redundancy() * std::log(2.0));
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
    // A code of many light codewords gives light rivals more often, and so gets a smaller
    // allowance.
    const auto log_patterns = static_cast<float>(log_syndromes(code) - safety(code));
    kernels::AllowanceRule rule{ log_patterns - code.shared_table<LightCodewords>().log_excess, 1 };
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
    : d_basis(basis), d_kernels(kernels::elimination_kernels()), d_rule(allowance_rule_for(code)),
      d_log_syndromes(log_syndromes(code)),
      d_log_patterns_if_random(static_cast<float>(d_log_syndromes - safety(code)))
{
}

float Allowance::log_mass_at(float scale) const
{
    return scale > FLT_MIN && scale < FLT_MAX
               ? d_kernels.log_mass(
                     d_basis.ranked_keys(), d_basis.rows() + d_basis.free_count(), scale)
               : INFINITY;
}

bool Allowance::is_hard(float heaviest_pivot) const
{
    const Key* const keys = d_basis.ranked_keys();
    return heaviest_pivot == d_basis.ranked_magnitude(d_basis.rows() + d_basis.free_count() - 1) &&
           std::all_of(keys, keys + d_basis.rows(), [&](Key key) {
               return d_basis.magnitude(key) == 0 || d_basis.magnitude(key) == heaviest_pivot;
           });
}

void Allowance::start()
{
    const float heaviest_pivot = d_basis.ranked_magnitude(std::max(d_basis.rows() - 1, 0));
    d_is_hard = is_hard(heaviest_pivot);
    const float scale = d_rule.tilt / heaviest_pivot;
    d_log_mass = log_mass_at(scale);
    d_scale = d_log_mass < INFINITY ? scale : 1;
    d_value = std::max(d_rule.log_patterns - d_log_mass, 0.0F) / d_scale;
}

void Allowance::refine()
{
    constexpr float step = 1.2F;
    constexpr int most_steps = 12;
    if (d_log_mass == INFINITY || d_log_patterns_if_random <= 0) {
        return;
    }
    // Says whether a factor on the scale gives a larger allowance, and if so, takes it.
    const auto improves = [&](float factor) {
        const float log_mass = log_mass_at(d_scale * factor);
        const bool is_better =
            d_log_patterns_if_random - log_mass > (d_log_patterns_if_random - d_log_mass) * factor;
        d_log_mass = is_better ? log_mass : d_log_mass;
        d_scale *= is_better ? factor : 1;
        return is_better;
    };
    const float factor = improves(step) ? step : 1 / step;
    for (int steps = 0; steps < most_steps && improves(factor);) {
        ++steps;
    }
    d_value = std::max((d_rule.log_patterns - d_log_mass) / d_scale, d_value);
}

float Allowance::value_after(uint32_t queries) const
{
    const float lost = safety_lost_by_queries * std::log(static_cast<float>(std::max(queries, 1U)));
    return d_is_hard ? 0 : std::max((d_rule.log_patterns + lost - d_log_mass) / d_scale, d_value);
}

} // namespace gr::ordept
