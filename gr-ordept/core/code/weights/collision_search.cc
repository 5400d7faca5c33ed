// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/weights/collision_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::ordept {
namespace {

//! Multiplying by an odd number keeps labels distinct, and keeps those below a limit from being a
//! subcode.
constexpr uint64_t label_mixer = 0x9e3779b97f4a7c15;
//! What a collector takes to look a word up, in the units of RoundShape.
constexpr double work_of_a_find = 40;

} // namespace

// NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): the default seed makes the search repeatable.
CollisionSearch::CollisionSearch(const Code& code)
    : d_tableau(code, d_random), d_shape{ code.n(), code.k(), 0, 1 },
      d_least_distance(code.distance()), d_lightest(gilbert_varshamov_weight(code.n(), code.k())),
      d_expected_finds(code.n() + 1), d_order(code.n())
{
    std::iota(d_order.begin(), d_order.end(), 0);
}

void CollisionSearch::run(double work, WordCollector& collector)
{
    for (d_credit += work; d_credit > 0 && !d_is_exhausted;) {
        aim();
        const int lightest = d_lightest;
        const double work_of_a_round = d_shape.work_of_lists();
        int rounds = 0;
        for (; d_credit > 0 && d_lightest == lightest && !d_is_exhausted; ++rounds) {
            draw_positions();
            switch (d_tableau.stride()) {
            case 2:
                match_halves<2>(collector);
                break;
            case 3:
                match_halves<3>(collector);
                break;
            default:
                match_halves<0>(collector);
            }
            d_credit -= work_of_a_round;
            d_is_exhausted = d_shape.is_exhaustive();
        }
        d_rounds += rounds;
        for (int weight = 1; weight <= d_shape.n; ++weight) {
            d_expected_finds[weight] += rounds * d_shape.chance(weight);
        }
    }
}

// Positions that are drawn more often than their share behave as those of a shorter code would.
// That is only roughly so, and the comparison is therefore made for a slightly heavier word.
std::vector<double> CollisionSearch::least_expected_finds() const
{
    constexpr int margin = 2;
    auto refusals = d_tableau.refusals();
    std::sort(refusals.rbegin(), refusals.rend());
    const double drawn = d_shape.k + d_shape.window;
    auto finds = d_expected_finds;
    double refused = 0;
    for (int weight = 1; weight <= d_shape.n && finds[weight] > 0; ++weight) {
        refused += refusals[weight - 1];
        const double share = drawn / d_shape.n + refused / weight / d_rounds;
        RoundShape shorter = d_shape;
        shorter.n = static_cast<int>(std::lround(drawn / std::min(share, 1.0)));
        const int tried = weight + margin;
        const double chance = tried <= shorter.n ? shorter.chance(tried) : 0;
        finds[weight] *= chance > 0 ? std::min(chance / d_shape.chance(tried), 1.0) : 0;
    }
    return finds;
}

// The rounds are shaped for words a little heavier than the lightest so far. Lighter ones are
// easier to find with any shape.
void CollisionSearch::aim()
{
    const int target = std::min(std::max(d_lightest, d_least_distance) + 2, d_shape.n);
    if (target != d_target_weight) {
        d_target_weight = target;
        d_shape = best_round_shape(d_shape.n, d_shape.k, target);
        list_patterns(d_left, 0, d_shape.left(), d_shape.most_ones);
        list_patterns(d_right, d_shape.left(), d_shape.k + d_shape.window, d_shape.most_ones);
    }
}

void CollisionSearch::list_patterns(Half& half, int first, int end, int most_ones)
{
    half.patterns.assign(1, Pattern{});
    for (uint32_t parent = 0; parent < half.patterns.size(); ++parent) {
        const Pattern pattern = half.patterns[parent];
        const auto ones = static_cast<uint16_t>(pattern.ones + 1);
        for (int next = parent == 0 ? first : pattern.added + 1; ones <= most_ones && next < end;
             ++next) {
            half.patterns.push_back({ parent, static_cast<uint16_t>(next), ones });
        }
    }
}

// std::shuffle differs between standard libraries.
void CollisionSearch::shuffle(std::vector<int>& values, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        std::swap(values[i], values[i + ((d_random() >> 32) * (values.size() - i) >> 32)]);
    }
}

void CollisionSearch::draw_positions()
{
    const std::size_t stride = d_tableau.stride();
    shuffle(d_order, d_order.size());
    const auto window = d_tableau.move_checks_to(d_order, d_shape.n - d_shape.k - d_shape.window);

    d_drawn.resize(d_shape.k + d_shape.window);
    std::iota(d_drawn.begin(), d_drawn.end(), 0);
    shuffle(d_drawn, d_shape.left());
    d_keys.resize(d_drawn.size());
    d_rows.assign(d_drawn.size() * stride, 0);
    for (std::size_t i = 0; i < d_drawn.size(); ++i) {
        uint64_t* row = &d_rows[i * stride];
        if (const int index = d_drawn[i]; index < d_shape.k) {
            std::copy_n(d_tableau.row(index), stride, row);
            d_drawn[i] = d_tableau.information()[index];
        } else {
            // A one at a check of the window only cancels that bit of the sum of rows.
            flip_bit(row, window[index - d_shape.k]);
            d_drawn[i] = d_tableau.checks()[window[index - d_shape.k]];
        }
        uint32_t key = 0;
        for (const unsigned check : window) {
            key = 2 * key + (row[check / 64] >> (check % 64) & 1);
        }
        d_keys[i] = key;
    }
}

template <std::size_t fixed_stride>
void CollisionSearch::sum_patterns(Half& half)
{
    const std::size_t stride = fixed_stride != 0 ? fixed_stride : d_tableau.stride();
    const std::size_t count = half.patterns.size();
    half.keys.resize(count);
    half.sums.resize(count * stride);
    for (std::size_t i = 1; i < count; ++i) {
        const Pattern pattern = half.patterns[i];
        half.keys[i] = half.keys[pattern.parent] ^ d_keys[pattern.added];
        for (std::size_t limb = 0; limb < stride; ++limb) {
            half.sums[i * stride + limb] =
                half.sums[pattern.parent * stride + limb] ^ d_rows[pattern.added * stride + limb];
        }
    }
}

template <std::size_t fixed_stride>
void CollisionSearch::match_halves(WordCollector& collector)
{
    const std::size_t stride = fixed_stride != 0 ? fixed_stride : d_tableau.stride();
    sum_patterns<fixed_stride>(d_left);
    sum_patterns<fixed_stride>(d_right);

    d_starts.assign((std::size_t{ 1 } << d_shape.window) + 1, 0);
    for (const uint32_t key : d_left.keys) {
        ++d_starts[key];
    }
    std::partial_sum(d_starts.begin(), d_starts.end(), d_starts.begin());
    d_sorted.resize(d_left.keys.size());
    for (uint32_t left = 0; left < d_sorted.size(); ++left) {
        d_sorted[--d_starts[d_left.keys[left]]] = left;
    }

    const uint64_t* limits = collector.label_limits.data();
    const uint64_t* left_sums = d_left.sums.data();
    const Pattern* left_patterns = d_left.patterns.data();
    int64_t pairs = 0;
    for (uint32_t right = 0; right < d_right.keys.size(); ++right) {
        const uint64_t* right_sum = &d_right.sums[right * stride];
        const int right_ones = d_right.patterns[right].ones;
        const uint32_t* left = d_sorted.data() + d_starts[d_right.keys[right]];
        const uint32_t* end = d_sorted.data() + d_starts[d_right.keys[right] + 1];
        for (pairs += end - left; left != end; ++left) {
            const uint64_t* left_sum = left_sums + *left * stride;
            int weight = left_patterns[*left].ones + right_ones;
            for (std::size_t limb = 0; limb + 1 < stride; ++limb) {
                weight += count_ones(left_sum[limb] ^ right_sum[limb]);
            }
            const uint64_t label = (left_sum[stride - 1] ^ right_sum[stride - 1]) * label_mixer;
            if (label < limits[weight]) {
                d_lightest = std::min(d_lightest, weight);
                d_current_left = *left;
                d_current_right = right;
                collector.take(weight, label);
                d_credit -= work_of_a_find;
            }
        }
    }
    d_credit -= d_shape.work_of_a_pair() * static_cast<double>(pairs);
}

std::vector<int> CollisionSearch::current_word() const
{
    std::vector<int> positions;
    const auto add_pattern = [&](const Half& half, uint32_t index) {
        for (; index != 0; index = half.patterns[index].parent) {
            positions.push_back(d_drawn[half.patterns[index].added]);
        }
    };
    add_pattern(d_left, d_current_left);
    add_pattern(d_right, d_current_right);
    const std::size_t stride = d_tableau.stride();
    for (std::size_t limb = 0; limb + 1 < stride; ++limb) {
        for (uint64_t bits = d_left.sums[d_current_left * stride + limb] ^
                             d_right.sums[d_current_right * stride + limb];
             bits != 0;
             bits &= bits - 1) {
            positions.push_back(d_tableau.checks()[64 * limb + lowest_bit(bits)]);
        }
    }
    return positions;
}

} // namespace gr::ordept
