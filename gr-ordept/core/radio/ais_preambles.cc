// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/ais_preambles.h"
#include "kernels/ais_search.h"

#include <algorithm>

namespace gr::ordept::radio {

namespace {

using Matches = std::vector<float>;

constexpr std::size_t training_period = 4 * kernels::ais_search_phases;
constexpr std::size_t preamble_width = kernels::ais_preamble_symbols * kernels::ais_search_phases;

//! Noise passes these matches about ten times a second.
constexpr float least_audio_match = 0.36F;
constexpr float least_iq_match = 0.22F;

//! Gives a zero for each place that the kernels can match, among so many of the search's samples.
Matches no_matches(std::size_t samples)
{
    return Matches((std::max<std::size_t>(samples / kernels::ais_granule, 1) - 1) *
                   kernels::ais_granule);
}

//! A tone can match the training sequence everywhere. So a preamble must match twice as well as the
//! worst tenth of the periods around it, which span a slot and a little before.
bool is_prominent(const Matches& match, std::size_t place)
{
    constexpr std::ptrdiff_t before = 16;
    constexpr std::ptrdiff_t after = 64;
    const std::ptrdiff_t own = place / training_period;
    const std::ptrdiff_t last = match.size() / training_period - 1;
    std::ptrdiff_t low = 0;
    for (std::ptrdiff_t period = own - before; period < own + after; ++period) {
        const float* first = &match[std::clamp<std::ptrdiff_t>(period, 0, last) * training_period];
        low += 2 * *std::max_element(first, first + training_period) < match[place];
    }
    return low > (before + after) / 10;
}

//! The training sequence repeats, so a preamble matches at several places. The best one counts.
std::vector<AisPreamble> best_places(const Matches& match, float least)
{
    std::vector<std::size_t> tops;
    for (std::size_t i = 1; i + 1 < match.size(); ++i) {
        if (match[i] > least && match[i] >= match[i - 1] && match[i] >= match[i + 1]) {
            tops.push_back(i);
        }
    }
    std::stable_sort(tops.begin(), tops.end(), [&](auto a, auto b) { return match[a] > match[b]; });
    std::vector<char> is_taken(match.size() + 2 * preamble_width);
    std::vector<AisPreamble> places;
    for (const std::size_t top : tops) {
        if (!is_taken[top + preamble_width]) {
            std::fill_n(&is_taken[top], 2 * preamble_width + 1, 1);
            if (is_prominent(match, top)) {
                places.emplace_back(top + 1, match[top]);
            }
        }
    }
    return places;
}

} // namespace

std::vector<AisPreamble> preambles_in_audio(const float* audio, std::size_t count)
{
    Matches match = no_matches(count);
    kernels::ais_kernels().match_audio(audio, match.size(), match.data());
    return best_places(match, least_audio_match);
}

std::vector<AisPreamble>
preambles_in_iq(const std::complex<float>* iq, std::size_t rows, std::size_t count)
{
    Matches match = no_matches(count / 2);
    for (std::size_t row = 0; row < rows; ++row) {
        const auto* parts = reinterpret_cast<const float*>(iq + row * count);
        kernels::ais_kernels().match_iq(parts, match.size(), match.data());
    }
    return best_places(match, least_iq_match);
}

} // namespace gr::ordept::radio
