// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/silence.h"

#include "core/support/require.h"
#include "kernels/noise.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

double log_bhattacharyya_of(const Transmission& sent)
{
    const double snr = 1 / (2.0 * sent.sigma * sent.sigma);
    const double crossover = crossover_probability(sent.sigma);
    switch (sent.channel) {
    case ChannelModel::awgn:
        return -snr;
    case ChannelModel::rayleigh:
        return -std::log1p(snr);
    case ChannelModel::bsc:
        return std::log(4 * crossover * (1 - crossover)) / 2;
    case ChannelModel::bec:
        break;
    }
    return std::log(2 * crossover);
}

double as_fraction(uint32_t draw) { return (draw + 0.5) * 0x1p-32; }

} // namespace

double crossover_probability(double sigma)
{
    constexpr double least_crossover = 1e-300;
    return std::max(std::erfc(std::sqrt(0.5) / sigma) / 2, least_crossover);
}

Silence::Silence(const SimulatedCode& code, const Transmission& sent, const Bias& bias)
    : d_n(code.n()), d_seed(sent.seed), d_aims(bias, d_n, log_bhattacharyya_of(sent))
{
    const bool shares_gains =
        sent.channel == ChannelModel::rayleigh && sent.modulation != Modulation::bpsk;
    require(!sent.own_channel && sent.modulation != Modulation::qam16 && !shares_gains,
            "a bias needs a channel whose bits are symmetric and independent");
    require(!bias.silent_shares.empty(), "a bias needs a silent share");
    const double log_bhattacharyya = log_bhattacharyya_of(sent);
    // Only in white noise does a bit get pushed past halfway.
    const auto way = [&](float share, float wanted_depth) {
        const float depth = sent.channel == ChannelModel::awgn ? wanted_depth : 1;
        return Way{ share, depth, depth * (2 - depth) * log_bhattacharyya };
    };
    // The first way of each kind suits maximum likelihood and hard decoding. A search that stops
    // early also errs where fewer bits are wrong, but more surely so, which the deeper ways bring.
    for (const float share : bias.silent_shares) {
        require(share >= 0 && share < 1, "a silent share must be at least 0, and under 1");
        for (const float depth : { 1.0F, 1.4F, 2.0F }) {
            d_blind_ways.push_back(way(share / (depth * depth), depth));
        }
    }
    // A decoder in fixed point may fail on an LLR that is large and right, so a bit is made so.
    constexpr float boost_in_deviations = 4.5F;
    d_blind_ways.push_back(way(1.0F / static_cast<float>(d_n), -boost_in_deviations * sent.sigma));
    d_aimed_ways = { way(1, 1), way(0.85F, 1.1F) };
}

void Silence::choose(uint64_t stream, std::size_t words, float* depths, Lot* lots)
{
    constexpr std::size_t draws_for_a_lot = 5;
    const std::size_t n = d_n;
    const std::size_t rows = words * (draws_for_a_lot + n) / kernels::random_lanes + 1;
    d_draws.resize(rows * kernels::random_lanes);
    kernels::RandomState source = kernels::seeded_state(d_seed, stream);
    kernels::noise_kernels().draw_rows(source, rows, d_draws.data());

    const uint32_t* draws = d_draws.data();
    for (std::size_t word = 0; word < words; ++word, depths += n, draws += draws_for_a_lot + n) {
        Lot& lot = lots[word];
        lot = { as_fraction(draws[0]), std::nullopt };
        if (as_fraction(draws[1]) < aimed_share()) {
            lot.aim = d_aims.draw(as_fraction(draws[3]), draws[4]);
        }
        const std::vector<Way>& ways = lot.aim ? d_aimed_ways : d_blind_ways;
        const Way& way = ways[draws[2] % ways.size()];
        const auto limit = static_cast<uint32_t>(std::min(way.share * 0x1p32, 0x1p32 - 1));
        const auto depth_for = [limit, depth = way.depth](uint32_t draw) {
            return draw < limit ? depth : 0.0F;
        };
        const uint32_t* const for_bits = draws + draws_for_a_lot;
        if (lot.aim) {
            std::fill_n(depths, n, 0);
            for (const int position : *lot.aim->ones) {
                depths[position] = depth_for(for_bits[position]);
            }
        } else {
            std::transform(for_bits, for_bits + n, depths, depth_for);
        }
    }
}

} // namespace gr::ordept
