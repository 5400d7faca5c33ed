// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/sync_search.h"

#include "core/support/require.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

namespace gr::ordept {

namespace {

constexpr std::size_t min_sync_bits = 4;
constexpr std::size_t max_sync_bits = 1024;
constexpr std::size_t max_field_bits = 16;
constexpr std::size_t max_packet_bytes = 1 << 16;
//! The symbols that are searched at a time.
constexpr std::size_t searched_at_once = 256;
//! Keeps sums of squares finite.
constexpr float largest_symbol = 1e15;

SyncFormat checked(const SyncFormat& format)
{
    const auto are_bits = [](const std::vector<uint8_t>& bits) {
        return std::all_of(bits.begin(), bits.end(), [](uint8_t bit) { return bit <= 1; });
    };
    require(format.sync_word.size() >= min_sync_bits && format.sync_word.size() <= max_sync_bits,
            "the sync word must have " + std::to_string(min_sync_bits) + " to " +
                std::to_string(max_sync_bits) + " bits");
    require(4 * format.sync_errors < format.sync_word.size(),
            "sync_errors must be less than a quarter of the sync word's bits");
    require(are_bits(format.sync_word) && are_bits(format.whitening),
            "the sync word and the whitening must be bits, 0 or 1");
    require((format.bits == 0) != format.length_field.empty(),
            "give either a length above 0 or a length field");
    require(format.bits <= 8 * max_packet_bytes && format.max_length <= max_packet_bytes,
            "a packet can have at most " + std::to_string(max_packet_bytes) + " bytes");
    require(format.min_length <= format.max_length, "min_length is above max_length");
    require(!format.threshold || (*format.threshold > 0 && *format.threshold <= 1),
            "threshold must be \"auto\", or above 0 and at most 1");

    std::vector<std::size_t> field = format.length_field;
    std::sort(field.begin(), field.end());
    require(field.size() <= max_field_bits &&
                std::adjacent_find(field.begin(), field.end()) == field.end(),
            "the length field must be at most " + std::to_string(max_field_bits) +
                " different bits");
    if (const Code::sptr& code = format.length_code) {
        require(!field.empty() && field.back() < static_cast<std::size_t>(code->k()),
                "the length field must lie among the " + std::to_string(code->k()) +
                    " message bits of length_code");
    } else {
        require(field.empty() || field.back() < 8 * format.max_length,
                "the length field lies beyond max_length");
    }
    return format;
}

float usual_threshold(std::size_t sync_bits)
{
    // Gaussian noise reaches a correlation r less often than (1 - r^2)^((n - 1) / 2). A long
    // word gets no lower a threshold than the last, lest its own preamble or halves pass for it.
    constexpr double noise_share = 3e-4;
    constexpr double least = 0.65;
    return std::max(std::sqrt(1 - std::pow(noise_share, 2.0 / (sync_bits - 1))), least);
}

} // namespace

SyncSearch::SyncSearch(const SyncFormat& format)
    : d_format(checked(format)),
      d_threshold(format.threshold.value_or(usual_threshold(format.sync_word.size()))),
      d_header_bits(format.length_code ? format.length_code->n() : 0)
{
}

std::vector<SyncMatch> SyncSearch::push(const float* symbols, std::size_t count)
{
    std::vector<SyncMatch> matches;
    for (std::size_t done = 0; done < count; done += searched_at_once) {
        const std::size_t taken = std::min(searched_at_once, count - done);
        d_symbols.insert(d_symbols.end(), symbols + done, symbols + done + taken);
        find_sync_words(taken, matches);
    }
    return matches;
}

std::size_t SyncSearch::longest_span() const
{
    const std::size_t packet = d_format.bits > 0 ? d_format.bits : 8 * d_format.max_length;
    return d_format.sync_word.size() + d_header_bits + packet;
}

void SyncSearch::forget_old_symbols()
{
    const std::size_t history = longest_span();
    if (d_symbols.size() > 2 * history) {
        d_start += d_symbols.size() - history;
        d_symbols.erase(d_symbols.begin(), d_symbols.end() - history);
    }
}

void SyncSearch::forget_all_symbols()
{
    d_start = end();
    d_symbols.clear();
}

void SyncSearch::find_sync_words(std::size_t new_symbols, std::vector<SyncMatch>& matches) const
{
    const std::size_t n = d_format.sync_word.size();
    if (d_symbols.size() < n) {
        return;
    }
    const std::size_t places = std::min(new_symbols, d_symbols.size() - n + 1);
    std::array<float, searched_at_once + max_sync_bits> window;
    std::transform(
        d_symbols.end() - (places + n - 1), d_symbols.end(), window.begin(), [](float x) {
            return std::isnan(x) ? 0 : std::clamp(x, -largest_symbol, largest_symbol);
        });

    std::array<float, searched_at_once> sums{};
    std::array<float, searched_at_once> energies{};
    std::array<int, searched_at_once> votes{};
    for (std::size_t bit = 0; bit < n; ++bit) {
        const float sign = d_format.sync_word[bit] != 0 ? 1 : -1;
        for (std::size_t place = 0; place < places; ++place) {
            const float agreement = sign * window[place + bit];
            sums[place] += agreement;
            energies[place] += agreement * agreement;
            votes[place] += (agreement > 0 ? 1 : 0) - (agreement < 0 ? 1 : 0);
        }
    }

    const auto least_votes = static_cast<int>(n - 2 * d_format.sync_errors);
    for (std::size_t place = 0; place < places; ++place) {
        const float sum = sums[place];
        const float most = n * energies[place];
        const bool is_close = most > 0 && sum * sum >= d_threshold * d_threshold * most;
        // A word with enough right signs counts, however uneven its magnitudes.
        const bool wins_vote = std::abs(votes[place]) >= least_votes;
        if (!is_close && !wins_vote) {
            continue;
        }
        float correlation = most > 0 ? sum / std::sqrt(most) : 0;
        if (wins_vote && correlation * votes[place] <= 0) {
            correlation = static_cast<float>(votes[place]) / n;
        }
        if (correlation > 0 || d_format.either_polarity) {
            matches.push_back({ end() - places + place + 1, correlation, std::fabs(sum) / n });
        }
    }
}

std::vector<float> SyncSearch::symbols(const SyncMatch& match, std::size_t bits) const
{
    const std::size_t first = match.offset - d_format.sync_word.size() - d_start;
    std::vector<float> result(d_format.sync_word.size() + d_header_bits + bits);
    std::transform(d_symbols.begin() + first,
                   d_symbols.begin() + std::min(first + result.size(), d_symbols.size()),
                   result.begin(),
                   [inverted = match.correlation < 0](float x) { return inverted ? -x : x; });
    return result;
}

std::vector<float> SyncSearch::packet(const SyncMatch& match, std::size_t bits) const
{
    std::vector<float> soft = symbols(match, bits);
    soft.erase(soft.begin(), soft.end() - bits);
    for (std::size_t bit = 0; bit < bits; ++bit) {
        soft[bit] = whitening(bit) != 0 ? -soft[bit] : soft[bit];
    }
    return soft;
}

} // namespace gr::ordept
