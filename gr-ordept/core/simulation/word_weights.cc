// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/word_weights.h"

#include "kernels/noise.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::ordept {
namespace {

//! Adds in a fixed order that still fills vectors, so that every machine gets the same sum.
double sum_in_lanes(const float* values, std::size_t count)
{
    std::array<double, 8> sums{};
    std::size_t i = 0;
    for (; i + sums.size() <= count; i += sums.size()) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            sums[lane] += values[i + lane];
        }
    }
    return std::accumulate(
        values + i, values + count, std::accumulate(sums.begin(), sums.end(), 0.0));
}

} // namespace

// A bit that the erasure channel lets through cannot have been silent, though its LLR is finite.
WordWeights::WordWeights(const SimulatedCode& code,
                         const Transmission& sent,
                         const Silence& silence)
    : d_code(code), d_search(silence.aims().empty() ? nullptr : code.make_decoder("ordept", false)),
      d_n(code.n()), d_k(code.k()), d_silence(silence),
      d_exponent_per_llr(sent.channel == ChannelModel::bec ? -100 : -0.5F)
{
}

void WordWeights::add_ratios(const std::vector<Way>& ways,
                             std::vector<float>& exponents,
                             std::size_t length,
                             double log_factor,
                             std::vector<double>& ratios)
{
    exponents.resize((ratios.size() * length / kernels::random_lanes + 1) * kernels::random_lanes);
    d_log_ratios.resize(exponents.size());
    const double log_each = log_factor - std::log(static_cast<double>(ways.size()));
    for (const Way& way : ways) {
        kernels::noise_kernels().log_sums(
            exponents.data(),
            exponents.size(),
            static_cast<float>(std::log1p(-double{ way.share })),
            static_cast<float>(std::log(double{ way.share }) - way.log_mean),
            way.depth,
            d_log_ratios.data());
        for (std::size_t word = 0; word < ratios.size(); ++word) {
            ratios[word] += std::exp(log_each + sum_in_lanes(&d_log_ratios[word * length], length));
        }
    }
}

Piece WordWeights::select(const Piece& piece, double least_weight)
{
    d_exponents.resize(piece.words * d_n);
    std::transform(piece.llrs,
                   piece.llrs + d_exponents.size(),
                   piece.codewords,
                   d_exponents.begin(),
                   [factor = d_exponent_per_llr](float llr, uint8_t bit) {
                       return factor * static_cast<float>(2 * bit - 1) * llr;
                   });
    d_blind_ratios.assign(piece.words, 0);
    add_ratios(d_silence.blind_ways(), d_exponents, d_n, 0, d_blind_ratios);
    d_selected.clear();
    for (std::size_t word = 0; word < piece.words; ++word) {
        const Lot& lot = piece.lots[word];
        const double priority = lot.aim ? std::numeric_limits<double>::infinity()
                                        : 1 / (d_blind_ratios[word] * lot.chance);
        if (priority >= least_weight) {
            d_selected.push_back({ word, &lot, priority, d_blind_ratios[word], {} });
        }
    }
    std::stable_sort(d_selected.begin(), d_selected.end(), [](const auto& one, const auto& other) {
        return one.priority > other.priority;
    });
    const auto gather = [this](const auto* from, std::size_t length, auto& to) {
        to.clear();
        for (const Selected& word : d_selected) {
            to.insert(to.end(), from + word.index * length, from + (word.index + 1) * length);
        }
        return to.data();
    };
    return { gather(piece.messages, d_k, d_messages),
             gather(piece.codewords, d_n, d_codewords),
             gather(piece.llrs, d_n, d_llrs),
             d_selected.size() };
}

std::size_t WordWeights::words_above(double least_weight) const
{
    const auto is_decoded = [=](const Selected& word) { return word.priority >= least_weight; };
    return std::partition_point(d_selected.begin(), d_selected.end(), is_decoded) -
           d_selected.begin();
}

WordWeights::Rival WordWeights::find_rival(std::size_t word)
{
    if (!d_search) {
        return {};
    }
    // The search must find a close rival even where the sent word is the likeliest. So the bits
    // that speak for the sent word count for less, and the erased ones speak against it.
    constexpr float trust = 0.6F;
    constexpr float doubt = 0x1p-10F;
    const uint8_t* const sent = &d_codewords[word * d_n];
    std::vector<float> llrs(d_n);
    std::transform(sent, sent + d_n, &d_llrs[word * d_n], llrs.begin(), [](uint8_t bit, float llr) {
        const auto sign = static_cast<float>(2 * bit - 1);
        return sign * llr > 0 ? trust * llr : llr - sign * doubt;
    });
    std::vector<uint8_t> message(d_k);
    std::vector<uint8_t> rival(d_n);
    Outputs out;
    out.message = message.data();
    d_search(llrs.data(), 1, out);
    d_code.encode(message.data(), 1, rival.data());

    std::vector<float> exponents;
    for (std::size_t i = 0; i < d_n; ++i) {
        if (sent[i] != rival[i]) {
            exponents.push_back(d_exponents[d_selected[word].index * d_n + i]);
        }
    }
    const std::size_t weight = exponents.size();
    const bool is_as_likely = std::accumulate(exponents.begin(), exponents.end(), 0.0) >= 0;
    std::vector<double> ratio(1);
    add_ratios(
        d_silence.aimed_ways(), exponents, weight, d_silence.aims().log_probability(weight), ratio);
    const std::optional<Aim>& aim = d_selected[word].lot->aim;
    const auto differs = [&](int position) { return sent[position] != rival[position]; };
    return { aim && aim->ones->size() == weight &&
                 std::all_of(aim->ones->begin(), aim->ones->end(), differs),
             is_as_likely,
             ratio[0] };
}

void WordWeights::add(WeightedCount& count, std::size_t word, double least_weight, double amount)
{
    Selected& selected = d_selected[word];
    if (!selected.rival) {
        selected.rival = find_rival(word);
    }
    const double aimed_share = d_silence.aimed_share();
    const double blind_ratio = std::min(selected.blind_ratio, 1 / least_weight);
    const double ratio = (1 - aimed_share) * blind_ratio + aimed_share * selected.rival->ratio;
    const std::optional<Aim>& aim = selected.lot->aim;
    if (aim && !selected.rival->is_the_aim) {
        return;
    }
    const double weight = amount / ratio;
    const bool is_capped = aim && selected.rival->is_as_likely_as_sent;
    (is_capped ? count.capped : count.uncapped) += weight;
    (is_capped ? count.capped_squares : count.uncapped_squares) += weight * weight;
    count.doubt += aim ? weight * aim->weight_class->relative_error : 0;
}

} // namespace gr::ordept
