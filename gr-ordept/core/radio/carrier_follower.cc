// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/carrier_follower.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept::radio {

namespace {

using kernels::fm_padding;

//! The choice of filter may change about this often.
constexpr double frame_seconds = 0.01;
//! Steadiness is averaged over the past, and over enough of the future to catch a burst's start.
constexpr double memory_seconds = 0.08;
constexpr std::size_t look_ahead_frames = 3;
//! Another filter takes over if it has less than this share of the present one's unsteadiness.
constexpr double take_over = 0.88;
//! A burst's start is less steady than noise, in just the filter that holds it, so this is the cap.
constexpr double most_unsteadiness = 1.2;
//! A larger sample, or NaN, comes from a broken file and counts as 0.
constexpr float largest_iq = 1e8F;

//! The variance of the power over its squared mean: 0 for FM, and 1 for noise or silence.
double unsteadiness_of(const kernels::PowerMoments& sums, std::size_t count)
{
    const double square = static_cast<double>(sums.first) * sums.first;
    return square > 0 ? std::min(count * sums.second / square - 1, most_unsteadiness) : 1;
}

} // namespace

CarrierFollower::CarrierFollower(double sample_rate,
                                 const std::vector<float>& low_pass,
                                 int steps,
                                 double spacing)
    : d_hertz_per_radian(sample_rate / (2 * M_PI)),
      d_radians_per_step(spacing / d_hertz_per_radian), d_steps(steps),
      d_reach(low_pass.size() / 2),
      d_frame_length(
          std::lround(std::max(frame_seconds * sample_rate, 5.0 * low_pass.size()) / fm_padding +
                      0.49) *
          fm_padding),
      d_forgetting(std::min(d_frame_length / sample_rate / memory_seconds, 1.0)),
      d_unsteadiness(2 * steps + 1, 1.0), d_chosen(steps), d_samples(d_reach + 1),
      d_judged(d_samples.size()), d_given(d_judged)
{
    for (int step = -steps; step <= steps; ++step) {
        std::vector<float>& taps = d_taps.emplace_back();
        for (std::size_t lag = 0; lag <= d_reach; ++lag) {
            const double weight = low_pass.at(d_reach + lag) * (lag == 0 ? 0.5 : 1);
            taps.push_back(static_cast<float>(weight * std::cos(d_radians_per_step * step * lag)));
            taps.push_back(static_cast<float>(weight * std::sin(d_radians_per_step * step * lag)));
        }
    }
}

FmAudio CarrierFollower::push(const std::complex<float>* iq, std::size_t count)
{
    const std::size_t old = d_samples.size();
    d_samples.resize(old + count);
    std::transform(iq, iq + count, d_samples.data() + old, [](std::complex<float> z) {
        return std::abs(z.real()) + std::abs(z.imag()) < largest_iq ? z : 0.0F;
    });
    FmAudio audio;
    const std::size_t look_ahead = look_ahead_frames * d_frame_length;
    while (d_judged + d_frame_length + d_reach <= d_samples.size()) {
        judge_frame();
        give(std::max(d_judged, look_ahead) - look_ahead, audio);
    }
    const std::size_t used = std::min(d_given, d_judged) - d_reach - 1;
    d_samples.erase(d_samples.begin(), d_samples.begin() + used);
    d_judged -= used;
    d_given -= used;
    return audio;
}

FmAudio CarrierFollower::flush()
{
    FmAudio audio;
    give(d_samples.size() - d_reach, audio);
    return audio;
}

//! Lays out samples for the kernels, divided by the peak that it returns, since a faint signal's
//! fourth power would be too small for a float.
float CarrierFollower::load(std::size_t first, std::size_t count)
{
    const std::complex<float>* samples = d_samples.data() + first - d_reach;
    count += 2 * d_reach;
    float peak = 1e-30F;
    for (std::size_t i = 0; i < count; ++i) {
        peak = std::max(peak, std::abs(samples[i].real()) + std::abs(samples[i].imag()));
    }
    const float scale = 1 / peak;
    d_real.resize(count + fm_padding);
    d_imaginary.resize(count + fm_padding);
    for (std::size_t i = 0; i < count; ++i) {
        d_real[i] = scale * samples[i].real();
        d_imaginary[i] = scale * samples[i].imag();
    }
    return peak;
}

kernels::PlanarIq CarrierFollower::loaded() const
{
    return { d_real.data() + d_reach, d_imaginary.data() + d_reach };
}

//! In noise or silence, the last choice stands.
void CarrierFollower::judge_frame()
{
    load(d_judged, d_frame_length);
    d_judged += d_frame_length;
    for (int step = 0; step <= d_steps; ++step) {
        kernels::PowerMoments both[2];
        kernels::fm_kernels().moments(
            loaded(), d_frame_length, { d_taps[d_steps + step].data(), d_reach }, both);
        for (int side = 0; side < (step == 0 ? 1 : 2); ++side) {
            double& average = d_unsteadiness[d_steps + (side == 0 ? step : -step)];
            average += d_forgetting * (unsteadiness_of(both[side], d_frame_length) - average);
        }
    }
    const auto best = std::min_element(d_unsteadiness.begin(), d_unsteadiness.end());
    if (*best < take_over * d_unsteadiness[d_chosen]) {
        d_chosen = static_cast<int>(best - d_unsteadiness.begin());
    }
}

void CarrierFollower::give(std::size_t end, FmAudio& audio)
{
    if (end <= d_given) {
        return;
    }
    // The discriminator needs one more sample, before the first.
    const std::size_t count = end - d_given;
    const float peak = load(d_given - 1, count + 1);
    d_given = end;
    d_filtered_real.resize(count + 1 + fm_padding);
    d_filtered_imaginary.resize(count + 1 + fm_padding);
    kernels::fm_kernels().filter(loaded(),
                                 count + 1,
                                 { d_taps[d_chosen].data(), d_reach },
                                 d_filtered_real.data(),
                                 d_filtered_imaginary.data());
    // Measured from the filter's centre, the phase steps wrap as far from the signal as can be.
    // The unfiltered samples are done with, so their arrays take the results.
    kernels::fm_kernels().discriminate(
        { d_filtered_real.data() + 1, d_filtered_imaginary.data() + 1 },
        count,
        static_cast<float>(d_radians_per_step * (d_chosen - d_steps)),
        d_real.data(),
        d_imaginary.data());
    const auto append = [=](std::vector<float>& to, const std::vector<float>& from, float scale) {
        to.resize(to.size() + count);
        std::transform(from.data(), from.data() + count, &to[to.size() - count], [=](float value) {
            return scale * value;
        });
    };
    append(audio.frequency, d_real, static_cast<float>(d_hertz_per_radian));
    append(audio.envelope, d_imaginary, peak);
}

} // namespace gr::ordept::radio
