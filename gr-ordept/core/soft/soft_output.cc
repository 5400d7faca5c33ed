// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/soft_output.h"

#include <cfloat>

namespace gr::ordept {

SoftOutput::SoftOutput(Word& word, const Coverage& coverage)
    : d_word(word), d_coverage(coverage), d_kernels(kernels::odds_kernels()),
      d_odds(coverage.odds().size()), d_differing(d_odds.size()), d_extrinsic(d_odds.size())
{
}

void SoftOutput::weigh(const Correction& best, Unlisted unlisted)
{
    d_exact = unlisted.exact;
    d_mean_distance = unlisted.mean_distance;
    d_best_mass = 1;
    for (const int position : best) {
        d_best_mass *= d_coverage.odds()[position];
    }
    d_best_mass = std::max(d_best_mass, DBL_MIN);
    const auto relative = [&](double mass, double least) {
        const double ratio = mass / d_best_mass;
        return static_cast<float>(ratio < 1e15 ? std::max(ratio, least) : 1e15);
    };
    d_competition = { relative(d_coverage.listed_mass(), 1), relative(unlisted.mass, 1e-30), 1 };
}

float SoftOutput::share_of_tie(const Correction& best) const
{
    // Equal weights may differ by the order in which their terms were added.
    const float tied = best.weight * (1 + 0x1p-20F);
    const auto& candidates = d_coverage.candidates();
    const auto count = std::count_if(candidates.begin(), candidates.end(), [=](const auto& listed) {
        return listed.weight <= tied;
    });
    return 1 / std::max(static_cast<float>(count), 1.0F);
}

// A rival codeword differs in several bits at once, far more than the bits' own odds suggest.
float SoftOutput::tilt_for(float wanted_flips) const
{
    float tilt = 1;
    for (int step = 0; step < 8; ++step) {
        const float shortfall =
            wanted_flips / d_kernels.mean_flips(d_odds.data(), d_word.n(), tilt);
        if (!(shortfall > 1.03F)) {
            break;
        }
        tilt = std::min(tilt * shortfall * std::min(shortfall, 2.0F), 1e18F);
    }
    return tilt;
}

const float* SoftOutput::extrinsic(const Correction& best)
{
    if (d_exact != nullptr) {
        return d_exact->extrinsic.data();
    }
    const std::size_t padded = kernels::padded_length(d_word.n());
    std::copy_n(d_coverage.odds().begin(), padded, d_odds.begin());
    std::fill_n(d_differing.begin(), padded, 0.0F);
    const double scale = 1 / d_best_mass;
    float rivals = 0;
    bool skipped_best = false;
    for (const auto& candidate : d_coverage.candidates()) {
        // The best is left out, so that the mass that differs from it needs no subtraction of 1.
        if (!skipped_best && candidate.weight == best.weight) {
            skipped_best = true;
            continue;
        }
        const auto mass = static_cast<float>(std::min(candidate.mass * scale, 1e15));
        const uint16_t* flips = d_coverage.flips(candidate);
        std::for_each(
            flips, flips + candidate.size, [&](int position) { d_differing[position] += mass; });
        rivals += mass;
    }
    for (const int position : best) {
        d_odds[position] = 1 / d_odds[position];
        d_differing[position] = -std::max(0.0F, rivals - d_differing[position]);
    }
    d_competition.tilt =
        d_mean_distance > 0
            ? tilt_for(std::min(d_mean_distance, 0.5F * static_cast<float>(d_word.n())))
            : 1;
    d_kernels.extrinsic(d_word.soft(),
                        d_odds.data(),
                        d_differing.data(),
                        d_word.n(),
                        d_competition,
                        d_extrinsic.data());

    // The input adds to this in full, but counted only up to the cap when its bit was flipped.
    for (const int position : best) {
        if (const float excess = d_word.magnitude(position) - kernels::largest_log_odds;
            excess > 0) {
            d_extrinsic[position] -= std::copysign(excess, d_word.soft()[position]);
        }
    }
    return d_extrinsic.data();
}

} // namespace gr::ordept
