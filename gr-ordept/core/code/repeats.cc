// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/repeats.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace gr::ordept {
namespace {

constexpr std::size_t words_a_batch = 64;

//! The number of positions in each group, in rising order.
std::vector<int> sorted_sizes(const PositionGroups& groups)
{
    std::vector<int> sizes(groups.count() + 1);
    for (const uint16_t group : groups.group_of) {
        ++sizes[group];
    }
    sizes.pop_back();
    std::sort(sizes.begin(), sizes.end());
    return sizes;
}

std::vector<PositionGroups::Run> long_runs(const PositionGroups& groups)
{
    constexpr std::size_t least_mean_length = 16;
    std::vector<PositionGroups::Run> runs;
    for (std::size_t position = 0; position < groups.n(); ++position) {
        const std::size_t group = groups.group_of[position];
        if (runs.empty() || runs.back().group + runs.back().length != group) {
            runs.push_back({ position, group, 0 });
        }
        ++runs.back().length;
        if (groups.is_fixed(position) || runs.size() * least_mean_length > groups.n()) {
            return {};
        }
    }
    return runs;
}

int lightest_sum(const std::vector<BitVector>& rows, std::size_t n)
{
    int lightest = static_cast<int>(n);
    BitVector sum(n);
    for (uint64_t step = 1; step < uint64_t{ 1 } << rows.size(); ++step) {
        sum ^= rows[lowest_bit(step)];
        int weight = 0;
        for (const uint64_t limb : sum.limbs()) {
            weight += count_ones(limb);
        }
        lightest = std::min(lightest, weight);
    }
    return lightest;
}

//! A codeword covers at least as many groups as the shorter code's distance, and those are no
//! smaller than the smallest groups.
Distance bound_by_sizes(const Code& shorter, const std::vector<int>& sizes)
{
    return { std::accumulate(sizes.begin(), sizes.begin() + shorter.distance(), 0),
             shorter.distance_is_exact() && sizes.front() == sizes.back() };
}

} // namespace

// Each row splits every class of positions in two. Class 0 holds the columns that are zero so far,
// and the others are numbered in the order of their first positions.
PositionGroups::PositionGroups(const BitMatrix& g) : group_of(g.columns)
{
    constexpr uint16_t unseen = UINT16_MAX;
    std::size_t classes = 1;
    std::vector<uint16_t> halves;
    for (std::size_t row = 0; row < g.rows && classes <= n(); ++row) {
        halves.assign(2 * classes, unseen);
        halves[0] = 0;
        classes = 1;
        for (std::size_t position = 0; position < n(); ++position) {
            uint16_t& half = halves[2 * group_of[position] + g.bits[row * n() + position]];
            if (half == unseen) {
                half = static_cast<uint16_t>(classes++);
            }
            group_of[position] = half;
        }
    }
    for (std::size_t position = 0; position < n(); ++position) {
        uint16_t& group = group_of[position];
        if (group > firsts.size()) {
            firsts.push_back(static_cast<uint16_t>(position));
        }
        group = static_cast<uint16_t>((group == 0 ? classes : group) - 1);
    }
    runs = long_runs(*this);
}

void PositionGroups::take_firsts(const uint8_t* sent, std::size_t words, uint8_t* shorter) const
{
    for (std::size_t word = 0; word < words; ++word, sent += n()) {
        shorter = std::transform(
            firsts.begin(), firsts.end(), shorter, [=](uint16_t first) { return sent[first]; });
    }
}

Repeats::Repeats(PositionGroups grouped, const BitMatrix& g, const CodeTraits& traits)
    : groups(std::move(grouped)), offset(checked_offset(traits, groups.n()))
{
    const std::size_t n = groups.n();
    const std::vector<int> sizes = sorted_sizes(groups);
    BitMatrix shorter_g{ g.rows, groups.count(), std::vector<uint8_t>(g.rows * groups.count()) };
    groups.take_firsts(g.bits.data(), g.rows, shorter_g.bits.data());
    // The shorter code keeps its share of the offset, so that its hard decision is a codeword
    // whenever the sent one is, even with erasures.
    CodeTraits shorter_traits{ traits.name, 1, std::vector<uint8_t>(groups.count()) };
    groups.take_firsts(offset.data(), 1, shorter_traits.offset.data());
    // A sent codeword that heavy must cover at least this many groups, even of the largest.
    int covered = sizes.back();
    for (auto size = sizes.rbegin() + 1; size != sizes.rend() && covered < traits.distance_bound;) {
        covered += *size++;
        ++shorter_traits.distance_bound;
    }
    try {
        shorter = Code::from_generator(shorter_g, shorter_traits);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument("with repeated positions merged, which leaves n = " +
                                    std::to_string(groups.count()) + ", " + error.what());
    }
    const int k = shorter->k();
    name = name_or_size(traits, static_cast<int>(n), k);
    check_distance_bound(traits, static_cast<int>(n), k);

    for (std::size_t position = 0; position < n; ++position) {
        const bool is_fixed = groups.is_fixed(position);
        inversions.push_back(offset[position] ^
                             (is_fixed ? 0 : shorter_traits.offset[groups.group_of[position]]));
    }
    for (const int position : shorter->message_positions()) {
        message_positions.push_back(groups.firsts[position]);
    }
    for (std::size_t row = 0; row < g.rows && is_even; ++row) {
        is_even = BitVector(&g.bits[row * n], n).count() % 2 == 0;
    }

    if (k <= largest_enumerated_k) {
        const BitMatrix independent = generator();
        std::vector<BitVector> rows;
        rows.reserve(independent.rows);
        for (std::size_t row = 0; row < independent.rows; ++row) {
            rows.emplace_back(&independent.bits[row * n], n);
        }
        distance = { lightest_sum(rows, n), true };
    } else {
        distance = bound_by_sizes(*shorter, sizes);
        if (!distance.exact) {
            distance.bound = std::max(distance.bound, traits.distance_bound);
            distance.bound += is_even ? distance.bound % 2 : 0;
        }
    }
}

void Repeats::spread(const uint8_t* words_in, std::size_t words, uint8_t* sent) const
{
    const std::size_t n = groups.n();
    const std::size_t count = groups.count();
    const uint16_t* const group_of = groups.group_of.data();
    const uint8_t* const inverted = inversions.data();
    for (std::size_t word = 0; word < words; ++word, words_in += count, sent += n) {
        for (const auto& [position, group, length] : groups.runs) {
            std::transform(words_in + group,
                           words_in + group + length,
                           inverted + position,
                           sent + position,
                           std::bit_xor<>());
        }
        if (!groups.runs.empty()) {
            continue;
        }
        for (std::size_t position = 0; position < n; ++position) {
            const std::size_t group = group_of[position];
            sent[position] = (group < count ? words_in[group] : 0) ^ inverted[position];
        }
    }
}

void Repeats::encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const
{
    std::vector<uint8_t> bits(std::min(words, words_a_batch) * groups.count());
    for (std::size_t first = 0; first < words; first += words_a_batch) {
        const std::size_t count = std::min(words_a_batch, words - first);
        shorter->encode(messages + first * shorter->k(), count, bits.data());
        spread(bits.data(), count, codewords + first * groups.n());
    }
}

void Repeats::extract_messages(const uint8_t* codewords, std::size_t words, uint8_t* messages) const
{
    std::vector<uint8_t> bits(std::min(words, words_a_batch) * groups.count());
    for (std::size_t first = 0; first < words; first += words_a_batch) {
        const std::size_t count = std::min(words_a_batch, words - first);
        groups.take_firsts(codewords + first * groups.n(), count, bits.data());
        shorter->extract_messages(bits.data(), count, messages + first * shorter->k());
    }
}

BitMatrix Repeats::generator() const
{
    const BitMatrix shorter_g = shorter->generator();
    const std::size_t n = groups.n();
    BitMatrix g{ shorter_g.rows, n, std::vector<uint8_t>(shorter_g.rows * n) };
    spread(shorter_g.bits.data(), g.rows, g.bits.data());
    add_to_each(inversions, g.rows, g.bits.data());
    return g;
}

BitMatrix Repeats::parity_check() const
{
    const BitMatrix shorter_h = shorter->parity_check();
    const std::size_t n = groups.n();
    BitMatrix h{ n - shorter->k(), n, {} };
    h.bits.resize(h.rows * n);
    uint8_t* row = h.bits.data();
    for (std::size_t check = 0; check < shorter_h.rows; ++check, row += n) {
        for (std::size_t group = 0; group < groups.count(); ++group) {
            row[groups.firsts[group]] = shorter_h.bits[check * groups.count() + group];
        }
    }
    for (std::size_t position = 0; position < n; ++position) {
        const bool is_fixed = groups.is_fixed(position);
        const std::size_t first = is_fixed ? position : groups.firsts[groups.group_of[position]];
        if (is_fixed || first != position) {
            row[position] = row[first] = 1;
            row += n;
        }
    }
    return h;
}

} // namespace gr::ordept
