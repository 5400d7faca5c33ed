// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimator.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {

namespace {

// A new estimate is refitted each time its symbols have doubled, and then tracked batch by batch.
constexpr std::size_t first_fit_symbols = 16;
constexpr std::size_t last_fit_symbols = 1024;
constexpr std::size_t tracking_symbols = 256;

// The noise's share of the received power. At either end the iteration would stick for good.
constexpr double least_noise_share = 1e-6;
constexpr double most_noise_share = 0.9;
constexpr double first_noise_share = 0.05;

//! A batch this much stronger or weaker than the mean is another signal, or none.
constexpr double power_jump = 2;

} // namespace

ChannelEstimator::ChannelEstimator(const SymbolSet& symbols, int averaging)
    : d_symbols(symbols), d_averaging(averaging)
{
    // Until the first fit, cautious LLRs: an SNR of 0 dB.
    d_channel.variance = symbols.mean_energy() / static_cast<double>(symbols.axes());
    restart();
}

void ChannelEstimator::restart()
{
    d_batch.clear();
    d_batch_symbols = first_fit_symbols;
    d_tracking = false;
}

std::size_t ChannelEstimator::symbols_until_update() const
{
    return d_batch_symbols - d_batch.size() / d_symbols.axes();
}

void ChannelEstimator::add(const float* symbols, std::size_t count)
{
    d_batch.insert(d_batch.end(), symbols, symbols + count * d_symbols.axes());
    if (symbols_until_update() > 0) {
        return;
    }
    if (d_tracking) {
        track();
        d_batch.clear();
        return;
    }
    fit_from_scratch();
    d_batch_symbols *= 2;
    if (d_batch_symbols > last_fit_symbols) {
        d_tracking = true;
        d_batch.clear();
        d_batch_symbols = tracking_symbols;
    }
}

SymbolSums ChannelEstimator::sum_batch()
{
    return d_symbols.sum(d_batch.data(), d_batch_symbols, d_channel);
}

void ChannelEstimator::fit_from_scratch()
{
    constexpr int most_rounds = 30;
    constexpr double settled = 1e-3;

    SymbolSums sums = sum_batch();
    if (sums.power > 0) {
        const double power = sums.power / sums.symbols;
        d_channel.gain = std::sqrt((1 - first_noise_share) * power / d_symbols.mean_energy());
        d_channel.variance = first_noise_share * power / static_cast<double>(d_symbols.axes());
        for (int round = 0; round < most_rounds; ++round) {
            const double before = d_channel.variance;
            sums = sum_batch();
            fit(sums);
            if (std::abs(d_channel.variance / before - 1) < settled) {
                break;
            }
        }
    }
    const double count = std::max(sums.symbols, 1.0);
    d_means = { 1, sums.power / count, sums.correlation / count, sums.energy / count };
    d_seen = sums.symbols;
}

void ChannelEstimator::track()
{
    const SymbolSums sums = sum_batch();
    if (sums.symbols == 0) {
        return;
    }
    const double power = sums.power / sums.symbols;
    if (power > power_jump * d_means.power || power_jump * power < d_means.power) {
        restart();
        return;
    }
    // Each step closes only part of the gap at a low SNR, so a plain mean would forget too slowly.
    constexpr double early_haste = 3;
    d_seen += sums.symbols;
    const double step = std::min(sums.symbols / std::min(d_averaging, d_seen / early_haste), 1.0);
    d_means.power += step * (power - d_means.power);
    d_means.correlation += step * (sums.correlation / sums.symbols - d_means.correlation);
    d_means.energy += step * (sums.energy / sums.symbols - d_means.energy);
    fit(d_means);
}

void ChannelEstimator::fit(const SymbolSums& sums)
{
    if (!(sums.power > 0 && sums.energy > 0)) {
        return;
    }
    const double explained = sums.correlation * sums.correlation / sums.energy;
    const double noise_share =
        std::clamp(1 - explained / sums.power, least_noise_share, most_noise_share);
    d_channel.gain = std::sqrt((1 - noise_share) * sums.power / sums.energy);
    d_channel.variance =
        noise_share * sums.power / (sums.symbols * static_cast<double>(d_symbols.axes()));
}

} // namespace gr::ordept
