// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/exact_soft_output.h"

namespace gr::ordept {
namespace {

//! Beyond this LLR, the codewords that are too heavy to have a mass could matter together.
constexpr float largest_exact_llr = kernels::weight_without_mass - 20;

} // namespace

ExactSoftOutput::ExactSoftOutput(const Word& word, Correlator& correlator, std::size_t list_size)
    : d_word(word), d_correlator(correlator), d_tables(correlator.codebook(), d_kernel.lane_bits),
      d_masses(std::size_t{ 2 } << d_tables.code().block_bits)
{
    d_task.values = d_tables.values();
    d_task.scores = d_tables.scratch();
    d_task.masses = d_masses.data();
    d_task.list = &d_list;
    d_task.list_size = std::max<std::size_t>(list_size, 1);
    if (list_size > 0) {
        d_signs.resize(d_tables.code().padded_n + 1);
        d_by_bit.resize(std::size_t{ 2 } * (word.n() + 1) << d_kernel.lane_bits);
        d_task.signs = d_signs.data();
        d_task.by_bit = d_by_bit.data();
        d_result.extrinsic.resize(word.n());
    }
}

Unlisted ExactSoftOutput::weigh(const Correction& best, Coverage& coverage)
{
    round_word(best);
    const double total = d_kernel.sum(d_tables.code(), d_word.n(), d_task) /
                         std::exp(double{ kernels::log_mass_of_best });
    d_result.confidence = static_cast<float>(1 / std::max(total, 1.0));
    list_candidates(best, coverage);
    if (d_task.by_bit != nullptr) {
        find_extrinsic();
    }
    const double unlisted = coverage.candidates().front().mass * total - coverage.listed_mass();
    return { std::max(unlisted, 0.0), 0, &d_result };
}

// A codeword that flips a magnitude above the cap has no mass, capped or not.
void ExactSoftOutput::round_word(const Correction& best)
{
    const double cap = 1.01 * (best.weight + double{ kernels::weight_without_mass });
    const auto capped = [&](int position) {
        return std::min<double>(d_word.magnitude(position), cap);
    };
    double sum = 1;
    for (int position = 0; position < d_word.n(); ++position) {
        sum += capped(position);
    }
    // The difference of two scores must fit 31 bits. A power of two keeps the ties of integers.
    const double scale = std::ldexp(1, 29 - std::ilogb(1.001 * sum));
    int32_t* const values = d_task.values;
    d_task.best_score = 0;
    for (int position = 0; position < d_word.n(); ++position) {
        const auto rounded = static_cast<int32_t>(std::lrint(capped(position) * scale));
        d_task.best_score += rounded;
        values[position] = d_word.soft()[position] > 0 ? -rounded : rounded;
    }
    for (const int position : best) {
        d_task.best_score -= 2 * std::abs(values[position]);
    }
    d_task.weight_of_a_unit = static_cast<float>(0.5 / scale);
}

void ExactSoftOutput::list_candidates(const Correction& best, Coverage& coverage)
{
    coverage.clear_list();
    coverage.list(best);
    std::sort(d_list.begin(), d_list.end(), [](const auto& a, const auto& b) {
        return a.score != b.score ? a.score > b.score : a.codeword < b.codeword;
    });
    for (const kernels::Shortlist::Entry& entry : d_list) {
        if (coverage.candidates().size() == d_task.list_size) {
            return;
        }
        d_correlator.weigh(entry.codeword, d_rival);
        // The best may come from a search that lists its flips in another order.
        const bool is_best = d_rival.size == best.size &&
                             std::fabs(d_rival.weight - best.weight) <= 1e-4F * best.weight &&
                             d_rival.flips_same_as(best);
        if (!is_best && d_rival.weight < INFINITY) {
            d_rival.weight = std::max(d_rival.weight, best.weight);
            coverage.list(d_rival);
        }
    }
}

void ExactSoftOutput::find_extrinsic()
{
    for (int position = 0; position < d_word.n(); ++position) {
        const float* const masses = &d_by_bit[std::size_t{ 2 } * position];
        const auto posterior = static_cast<float>(std::log(double{ masses[1] } / masses[0]));
        const float input = std::isnan(d_word.soft()[position]) ? 0 : d_word.soft()[position];
        const float sign = posterior > 0 ? 1 : -1;
        // Where only a bound of the posterior is known, the code must not seem to contradict it.
        // The factor keeps that bound from being rounded away when a huge input is added back.
        const float bound = std::max(largest_exact_llr - sign * input, 0.0F) * (1 + 0x1p-22F);
        d_result.extrinsic[position] =
            sign * posterior < largest_exact_llr ? posterior - input : sign * bound;
    }
}

} // namespace gr::ordept
