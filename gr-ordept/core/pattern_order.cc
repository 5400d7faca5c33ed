// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/pattern_order.h"

#include <algorithm>
#include <climits>

namespace gr::ordept {
namespace {

constexpr int smallest_sum(int size, int least = 1) { return size * least + size * (size - 1) / 2; }

} // namespace

PatternOrder::PatternOrder(Sizes sizes, int intercept, PatternLimits limits)
    : d_sizes(sizes), d_intercept(intercept), d_limits(limits)
{
}

// Each rank as low as it can be while those above can still make up the sum.
void PatternOrder::fill_from(int index, int least, int sum)
{
    for (; index < d_pattern.size; ++index) {
        const int rank = std::max(least, sum - largest_sum(d_pattern.size - index - 1));
        d_pattern.ranks[index] = static_cast<uint16_t>(rank);
        sum -= rank;
        least = rank + 1;
    }
}

bool PatternOrder::next_head()
{
    const int size = d_pattern.size;
    if (size < 3) {
        return false;
    }
    int sum = d_pattern.ranks[size - 1] + d_pattern.ranks[size - 2];
    for (int index = size - 3; index >= 0; --index) {
        sum += d_pattern.ranks[index];
        const int raised = d_pattern.ranks[index] + 1;
        if (smallest_sum(size - index, raised) <= sum) {
            fill_from(index, raised, sum);
            return true;
        }
    }
    return false;
}

bool PatternOrder::next_run()
{
    int best_size = -1;
    int best_total = INT_MAX;
    const int largest = std::min(d_limits.size, d_limits.rank);
    for (int size = smallest_size(d_sizes); size <= largest; size += size_step(d_sizes)) {
        const int sum = smallest_sum(size) + d_runs_done[size];
        const int total = sum + d_intercept * size;
        if (sum <= largest_sum(size) && total < best_total) {
            best_size = size;
            best_total = total;
        }
        if (d_runs_done[size] == 0) {
            break;
        }
    }
    if (best_size < 0) {
        return false;
    }
    d_pattern.size = best_size;
    fill_from(0, 1, smallest_sum(best_size) + d_runs_done[best_size]++);
    return true;
}

} // namespace gr::ordept
