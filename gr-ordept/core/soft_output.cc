// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft_output.h"

#include <cfloat>

namespace gr::ordept {

using kernels::class_of_size;

//! The mass that no query covered, by its distance from the best candidate.
class SoftOutput::DistanceTally : public Unobserved
{
public:
    //! `others` is the mass by size of the flips outside the best.
    DistanceTally(const Word& word,
                  const Coverage& coverage,
                  const Correction& best,
                  const kernels::MassBySize& others)
        : d_word(word), d_coverage(coverage), d_best(best)
    {
        std::copy(others.begin(), others.end(), uncovered.begin());
        for (const int position : best) {
            // Keeping this flip costs its odds; undoing it adds one to the distance.
            Densities spread{};
            for (std::size_t distance = 0; distance < spread.size(); ++distance) {
                spread[distance] += uncovered[distance] * coverage.odds()[position];
                spread[class_of_size(distance + 1)] += uncovered[distance];
            }
            uncovered = spread;
        }
        total = uncovered;
        uncovered[class_of_size(best.size)] -= 1;
    }

    void queried(const PatternTable& table, std::size_t index)
    {
        cover(table.patterns[index].ranks.data(), table.patterns[index].size);
    }
    void queried(const Pattern& pattern) { cover(pattern.ranks.data(), pattern.size); }

    Densities total{};
    Densities uncovered{};

private:
    template <typename Rank>
    void cover(const Rank* ranks, int size)
    {
        const int top = size == 0 ? 0 : ranks[size - 1];
        int distance = d_best.size + size;
        double tail_in_best = 0;
        for (const int position : d_best) {
            tail_in_best += d_word.is_above(position, top) ? d_coverage.odds()[position] : 0;
            for (int i = 0; i < size; ++i) {
                distance -= d_word.position(ranks[i]) == position ? 2 : 0;
            }
        }
        const double mass = d_coverage.mass_of(ranks, size);
        uncovered[class_of_size(distance + 1)] -= mass * (d_coverage.tail(top) - tail_in_best);
        uncovered[class_of_size(std::max(distance - 1, 0))] -= mass * tail_in_best;
    }

    const Word& d_word;
    const Coverage& d_coverage;
    const Correction& d_best;
};

SoftOutput::SoftOutput(Word& word, const Coverage& coverage)
    : d_word(word), d_coverage(coverage), d_kernels(kernels::odds_kernels()),
      d_odds(coverage.odds().size()), d_dissent(d_odds.size()), d_extrinsic(d_odds.size())
{
}

void SoftOutput::set_masses(const Correction& best, double unlisted)
{
    d_best_mass = 1;
    for (const int position : best) {
        d_best_mass *= d_coverage.odds()[position];
    }
    d_best_mass = std::max(d_best_mass, DBL_MIN);
    const auto relative = [&](double mass, double least) {
        const double ratio = mass / d_best_mass;
        return static_cast<float>(ratio < 1e15 ? std::max(ratio, least) : 1e15);
    };
    d_competition = { relative(d_coverage.listed_mass(), 1), relative(unlisted, 1e-30), 1 };
}

void SoftOutput::weigh_roughly(const Correction& best)
{
    set_masses(best, d_coverage.unlisted_mass());
    d_mean_distance = 0;
}

void SoftOutput::weigh(const Correction& best, PatternWalk& walk, const WalkPlan& plan)
{
    std::copy_n(d_coverage.odds().begin(), kernels::padded_length(d_word.n()), d_odds.begin());
    for (const int position : best) {
        d_odds[position] = 0;
    }
    DistanceTally tally(
        d_word, d_coverage, best, d_kernels.mass_by_size(d_odds.data(), d_word.n()));
    if (plan.max_queries > 0) {
        walk.start(plan);
        walk.find([](uint32_t /*syndrome*/) { return false; }, tally);
    }

    const CodeTables& code = d_word.code();
    const Densities& densities = code.densities.get([&] { return find_densities(code); });
    double unlisted = 0;
    double distance_sum = 0;
    for (std::size_t distance = 1; distance < densities.size(); ++distance) {
        const double mass =
            densities[distance] * std::max(tally.uncovered[distance], 1e-6 * tally.total[distance]);
        unlisted += mass;
        distance_sum += mass * static_cast<double>(distance);
    }
    set_masses(best, unlisted);
    const double mean_distance = distance_sum / unlisted;
    d_mean_distance = mean_distance > 0 ? static_cast<float>(mean_distance) : 0;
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
    const std::size_t padded = kernels::padded_length(d_word.n());
    std::copy_n(d_coverage.odds().begin(), padded, d_odds.begin());
    std::fill_n(d_dissent.begin(), padded, 0.0F);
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
            flips, flips + candidate.size, [&](int position) { d_dissent[position] += mass; });
        rivals += mass;
    }
    for (const int position : best) {
        d_odds[position] = 1 / d_odds[position];
        d_dissent[position] = -std::max(0.0F, rivals - d_dissent[position]);
    }
    d_competition.tilt =
        d_mean_distance > 0
            ? tilt_for(std::min(d_mean_distance, 0.5F * static_cast<float>(d_word.n())))
            : 1;
    d_kernels.extrinsic(d_word.soft(),
                        d_odds.data(),
                        d_dissent.data(),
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
