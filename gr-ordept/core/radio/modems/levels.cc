// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/levels.h"

#include "core/radio/modems/filter.h"
#include "core/soft/flush_to_zero.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace gr::ordept::radio {

namespace {

constexpr std::size_t group_samples = group_symbols * symbol_phases;

// These are signal-to-noise ratios. Noise seldom shows an open eye, and none counts as wider than
// the widest, so that a strong burst does not outweigh the next one.
constexpr float open_eye = 8;
constexpr float widest_eye = 30;
// The audio is at most 1. Its rounding errors may have two levels too, but they are no eye.
constexpr float rounding_power = 1e-14F;

struct Eye {
    float middle;
    float swing;
    float snr;
};

//! Limits the trust in an eye whose `middle` may not be the signal's.
float most_credible_snr(const float* symbols, float middle)
{
    // This counts the pairs of neighbours in which none, one or both are high.
    std::array<float, 3> pairs{};
    for (std::size_t i = symbol_phases; i < group_samples; i += symbol_phases) {
        ++pairs[int{ symbols[i] > middle } + int{ symbols[i - symbol_phases] > middle }];
    }
    // With few crossings, the two levels may be a burst and the silence beside it.
    const float by_crossings = 1 + pairs[1] * pairs[1] / 4;
    // Behind a narrow filter, a level that only lone symbols have is never reached.
    const auto [fewer, more] = std::minmax(pairs[0], pairs[2]);
    const float balance = (fewer + 1) * (fewer + 1) / (more + 1);
    return std::min({ widest_eye, by_crossings, 70 * balance });
}

Eye best_eye(const float* group)
{
    using ByPhase = std::array<float, symbol_phases>;
    // The middle of a step lies between the levels, however unequal their shares are.
    ByPhase steps{};
    ByPhase middles{};
    for (const float* at = group; at < group + group_samples - symbol_phases; at += symbol_phases) {
#pragma GCC unroll 2
        for (std::size_t phase = 0; phase < symbol_phases; ++phase) {
            const float step = at[phase + symbol_phases] - at[phase];
            steps[phase] += step * step + tiny_power;
            middles[phase] += (step * step + tiny_power) * (at[phase] + step / 2);
        }
    }
    std::transform(middles.begin(), middles.end(), steps.begin(), middles.begin(), std::divides());

    ByPhase swings{};
    ByPhase powers{};
    for (const float* at = group; at < group + group_samples; at += symbol_phases) {
#pragma GCC unroll 2
        for (std::size_t phase = 0; phase < symbol_phases; ++phase) {
            const float swing = std::abs(at[phase] - middles[phase]);
            swings[phase] += swing / group_symbols;
            powers[phase] += swing * swing / group_symbols;
        }
    }
    const std::size_t phase = std::max_element(swings.begin(), swings.end()) - swings.begin();
    const float signal = swings[phase] * swings[phase];
    const float snr = signal / (std::max(powers[phase] - signal, 0.0F) + rounding_power);
    const float most = most_credible_snr(group + phase, middles[phase]);
    return { middles[phase], swings[phase], std::max(1.0F, std::min(most, snr)) };
}

//! A weighted mean of the eyes on one side of a place.
struct Levels {
    void fade_and_add(const Eye& eye)
    {
        // Closed eyes are averaged over several groups. An open one outweighs them steeply, but it
        // also fades faster, since the next burst may have other levels.
        const float openness = eye.snr / open_eye;
        const float added = 1 + openness * (openness * openness) * (openness * openness);
        weight = added + 0.85F * weight / (1 + weight / 150);
        middle += added / weight * (eye.middle - middle);
        swing += added / weight * (eye.swing - swing);
    }

    //! Says whether a group stays at one level of the open eyes before it.
    bool holds_as_run(const float* group) const
    {
        constexpr float most_by_closed_eyes = 8;
        if (weight < most_by_closed_eyes) {
            return false;
        }
        const float level = middle + std::copysign(swing, group[group_samples / 2] - middle);
        float error = 0;
        for (std::size_t i = 0; i < group_samples; i += symbol_phases) {
            error += (group[i] - level) * (group[i] - level) / group_symbols;
        }
        return error < swing * swing / 4;
    }

    float weight = 0;
    float middle = 0;
    float swing = 0;
};

struct Scale {
    Scale(const Levels& earlier, const Levels& later)
    {
        const float weight = earlier.weight + later.weight;
        const float share = later.weight / weight;
        middle = earlier.middle + share * (later.middle - earlier.middle);
        gain = 1 / (earlier.swing + share * (later.swing - earlier.swing) + 1e-12F);
        // Loud noise beside an open eye is clipped, or the equaliser would spread it into the
        // burst. A closed eye is not, because de-emphasis gives a signal high peaks.
        limit = 2 + 80 / weight;
    }

    float middle;
    float gain;
    float limit;
};

} // namespace

void level_audio(const float* audio, std::size_t groups, float* levelled, float* snrs)
{
    [[maybe_unused]] const FlushToZero flush;
    std::vector<Eye> eyes(groups);
    std::vector<Levels> earlier(groups + 1);
    for (std::size_t i = 0; i < groups; ++i) {
        const float* group = audio + i * group_samples;
        eyes[i] = best_eye(group);
        // The shortest bursts may fill no group, but then they straddle two.
        const Eye straddling = i + 1 < groups ? best_eye(group + group_samples / 2) : eyes[i];
        if (straddling.snr > std::max(eyes[i].snr, open_eye)) {
            eyes[i] = straddling;
        }
        // A run tells nothing new, so the levels pass through it without fading.
        const bool is_run = eyes[i].snr < open_eye && earlier[i].holds_as_run(group);
        snrs[i] = is_run ? 0 : eyes[i].snr;
        earlier[i + 1] = earlier[i];
        if (!is_run) {
            earlier[i + 1].fade_and_add(eyes[i]);
        }
    }

    // The scale is found at each group's ends, and goes straight from one to the other.
    Levels later;
    for (std::size_t i = groups; i-- > 0;) {
        const Scale end(earlier[i + 1], later);
        if (snrs[i] > 0) {
            later.fade_and_add(eyes[i]);
        }
        const Scale start(earlier[i], later);
        const float limit = std::min(start.limit, end.limit);
        for (int sample = 0; sample < static_cast<int>(group_samples); ++sample) {
            const float along = static_cast<float>(sample) / group_samples;
            const float middle = start.middle + along * (end.middle - start.middle);
            const float gain = start.gain + along * (end.gain - start.gain);
            const std::size_t at = i * group_samples + sample;
            levelled[at] = std::min(std::max((audio[at] - middle) * gain, -limit), limit);
        }
    }
}

} // namespace gr::ordept::radio
