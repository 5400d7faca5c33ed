// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/chance.h"

#include "core/word/word.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! The search for a scale ends once the best one would lower the bound by less than this share.
constexpr float scale_tolerance = 0.004F;
//! Most words need two or three trials. Magnitudes that span float's whole range need about 20.
constexpr int most_scale_trials = 32;
//! At a high SNR, the scale of BPSK's LLRs is 1 / (spread * level). Noise adds to the spread more
//! than in proportion, and this factor makes up for that where packets need repair, at 3 to 7 dB.
constexpr float spread_correction = 1.25F;
//! Hard bits have no spread. This one makes their LLRs 80, which is sure, and still far from
//! overflow.
constexpr float least_spread = 1.0F / 64;

//! Holds at the wanted scale if `value` equals `target`. Below that scale, the value is too large.
struct Balance {
    float value;
    float target;
    //! How fast ln(value / target) falls with ln(scale), times the value.
    float slope;
};

float usable_scale(float scale) { return std::clamp(scale, FLT_MIN, FLT_MAX); }

} // namespace

ChanceBound::ChanceBound(const float* soft, std::size_t n, int checks, std::optional<float> scale)
    : d_soft(soft), d_n(n), d_log_syndromes(checks * std::log(2.0)),
      d_apparent_scale(usable_scale(scale.value_or(1))),
      d_least_scale(scale ? d_apparent_scale : FLT_MIN),
      d_most_scale(scale ? d_apparent_scale : FLT_MAX)
{
    if (!scale) {
        const auto [level, spread] = kernels::chance_kernels().profile(soft, n);
        d_level = level;
        d_apparent_scale = usable_scale(spread_correction / std::max(spread, least_spread) / level);
    }
}

// This is Newton's method on the logarithms of both sides and of the scale, in which the weak
// values of a noisy word give a straight line. Bisection catches the steps that go astray.
template <typename Equation>
ChanceBound::Trial ChanceBound::solve(float log_patterns, Equation equation) const
{
    const auto error_moments = kernels::chance_kernels().error_moments;
    // Only the time depends on this guess, which suits a word that is just within the code's power.
    const float rarity = static_cast<float>(d_n) / std::max(log_patterns, 1.0F);
    float scale = (1 + 2 * std::log(std::max(rarity, 1.0F))) / d_level;
    float too_low = 0;
    float too_high = INFINITY;
    for (int trials = 1;; ++trials) {
        scale = std::clamp(scale, d_least_scale, d_most_scale);
        const Trial trial{ error_moments(d_soft, d_n, scale), scale };
        const auto [value, target, slope] = equation(trial);
        const float excess = value - target;
        if (excess * excess <= 2 * scale_tolerance * slope ||
            scale == (excess > 0 ? d_most_scale : d_least_scale) || trials == most_scale_trials) {
            return trial;
        }
        (excess > 0 ? too_low : too_high) = scale;
        const auto longest = static_cast<float>(2 * trials);
        const float step = std::log(value / target) * value / slope;
        scale *= std::exp(std::fabs(step) < longest ? step : std::copysign(longest, excess));
        if (too_low > 0 && too_high < INFINITY && !(scale > too_low && scale < too_high)) {
            scale = std::sqrt(too_low) * std::sqrt(too_high);
        }
    }
}

// At the best scale, the entropy of the errors is the logarithm of the patterns that are allowed.
ChanceBound::Ceiling ChanceBound::ceiling(double alpha) const
{
    const auto log_patterns = static_cast<float>(d_log_syndromes + std::log(alpha));
    if (!(log_patterns > 0)) {
        return { 0, d_apparent_scale };
    }
    const Trial best = solve(log_patterns, [=](const Trial& trial) {
        return Balance{ trial.log_mass + trial.mean, log_patterns, trial.variance };
    });
    return { std::clamp((log_patterns - best.log_mass) / best.scale, 0.0F, FLT_MAX), best.scale };
}

// At the best scale, the errors have this weight on average.
double ChanceBound::log_chance(float weight) const
{
    if (weight == 0) {
        return kernels::chance_kernels().error_moments(d_soft, d_n, d_most_scale).log_mass -
               d_log_syndromes;
    }
    const Trial best = solve(static_cast<float>(d_log_syndromes / 2), [=](const Trial& trial) {
        return Balance{ trial.mean, trial.scale * weight, trial.variance };
    });
    return double{ best.scale } * weight + best.log_mass - d_log_syndromes;
}

float ChanceBound::scale_of_one_error() const
{
    const auto one_error = [](const Trial& trial) {
        return Balance{ trial.log_mass, 1, trial.mean };
    };
    return solve(1, one_error).scale;
}

double log_codewords_by_chance(const Word& word, float weight)
{
    return ChanceBound(word.soft(), word.n(), word.code().redundancy()).log_chance(weight);
}

} // namespace gr::ordept
