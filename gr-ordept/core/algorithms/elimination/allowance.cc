// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/allowance.h"

#include <cfloat>

namespace gr::ordept {
namespace {

/*!
 * A wrong candidate passes for the right one with a chance of about e^-safety, and each unit costs
 * a hard word half as many queries again. A longer code needs more, because its own errors become
 * rare sooner, unless it has few checks. A BCH code needs less, because it has no light codewords.
 * The constants are one fit, which benchmarks/sweep.py checks.
 */
double safety(const CodeTables& code)
{
    constexpr double least_if_bch = 9.5;
    constexpr double more_unless_bch = 3.3;
    constexpr double most = 21;
    const double for_length = 0.98 * std::pow(code.n, 0.6) - 2.3;
    const double for_checks = 5.5 + 0.215 * code.redundancy();
    const double if_bch = std::max(std::min(for_length, for_checks), least_if_bch);
    return std::min(if_bch + (code.bch ? 0 : more_unless_bch), most);
}

float log_syndromes(const CodeTables& code)
{
    return static_cast<float>(code.redundancy() * std::log(2.0));
}

/*!
 * A code of many light codewords gives light rivals more often, and so gets a smaller allowance.
 * Where those alone come more often than the safety permits, a word must make up for that by being
 * cleaner than usual. A rival of few bits feels only its share of that, so a sparse code gets none.
 */
float log_patterns(const CodeTables& code)
{
    const auto& light = code.shared_table<LightCodewords>();
    const double shortfall = std::max(light.log_chance_of_rival + safety(code), 0.0);
    return static_cast<float>(log_syndromes(code) - safety(code) - light.log_excess -
                              shortfall * (1 / light.spread_of_rival - 1));
}

} // namespace

kernels::AllowanceRule allowance_rule_for(const CodeTables& code)
{
    kernels::AllowanceRule rule{ log_patterns(code), 1 };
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
    // A few clicks or known bits among hard decisions do not make them soft.
    const int middle = d_basis.rows() + (d_basis.free_count() - 1) / 2;
    return heaviest_pivot == d_basis.ranked_magnitude(middle) &&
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

} // namespace gr::ordept
