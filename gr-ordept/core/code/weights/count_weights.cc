// SPDX-License-Identifier: GPL-3.0-or-later
// The Walsh-Hadamard transform of the histogram of a matrix's columns gives, for every sum of its
// rows, the number of zeros less the number of ones. That costs a few additions for each sum,
// however long the rows are. The whole transform would not fit in memory, so the rows are in three
// groups: four tell the lanes of a vector apart, some are transformed, and the sums of the others
// are visited in the order of a Gray code.
#include "core/support/interrupter.h"
#include "core/support/packed_bits.h"
#include "core/support/require.h"

#include <gnuradio/ordept/weights.h>

#include <algorithm>
#include <array>

namespace gr::ordept {
namespace {

constexpr std::size_t rows_in_lanes = 4;
constexpr std::size_t sums_in_lanes = 1 << rows_in_lanes;
constexpr std::size_t fewest_transformed_rows = 6;
constexpr std::size_t most_transformed_rows = 12;
constexpr std::size_t most_counted_rows = 48;
//! Neighbouring sums often have the same weight, and would wait for each other at one counter.
constexpr std::size_t counters_per_weight = 4;

using Balances = int16_t __attribute__((vector_size(2 * sums_in_lanes), aligned(16)));

//! Gives the rows from `first` to `end` of each column, as a number.
std::vector<uint16_t> columns_in_rows(const BitMatrix& matrix, std::size_t first, std::size_t end)
{
    std::vector<uint16_t> columns(matrix.columns);
    for (std::size_t row = first; row < std::min(end, matrix.rows); ++row) {
        for (std::size_t i = 0; i < matrix.columns; ++i) {
            columns[i] |= (matrix.bits[row * matrix.columns + i] & 1) << (row - first);
        }
    }
    return columns;
}

struct LaneBalances {
    Balances lanes;
};

//! Gives what a position adds to each lane. The index has the position's bits in the rows of the
//! lanes, and above them its bit in the sum of the visited rows.
std::array<LaneBalances, 2 * sums_in_lanes> balances_of_a_position()
{
    std::array<LaneBalances, 2 * sums_in_lanes> balances{};
    for (std::size_t bits = 0; bits < balances.size(); ++bits) {
        for (std::size_t lane = 0; lane < sums_in_lanes; ++lane) {
            balances[bits].lanes[lane] = count_ones(bits & (lane | sums_in_lanes)) % 2 ? -1 : 1;
        }
    }
    return balances;
}

//! Takes two stages in each pass, which halves the loads and stores.
void transform_lanes(std::vector<LaneBalances>& table)
{
    const std::size_t size = table.size();
    std::size_t step = 1;
    for (; 4 * step <= size; step *= 4) {
        for (std::size_t start = 0; start < size; start += 4 * step) {
            for (LaneBalances* at = &table[start]; at != &table[start] + step; ++at) {
                const Balances low_sum = at[0].lanes + at[step].lanes;
                const Balances low_difference = at[0].lanes - at[step].lanes;
                const Balances high_sum = at[2 * step].lanes + at[3 * step].lanes;
                const Balances high_difference = at[2 * step].lanes - at[3 * step].lanes;
                at[0].lanes = low_sum + high_sum;
                at[step].lanes = low_difference + high_difference;
                at[2 * step].lanes = low_sum - high_sum;
                at[3 * step].lanes = low_difference - high_difference;
            }
        }
    }
    for (std::size_t i = 0; i + step < size; ++i) {
        const Balances high = table[i + step].lanes;
        table[i + step].lanes = table[i].lanes - high;
        table[i].lanes += high;
    }
}

} // namespace

std::vector<uint64_t> count_weights(const BitMatrix& matrix,
                                    const std::function<void()>& interrupt_check)
{
    const std::size_t n = matrix.columns;
    require(matrix.bits.size() == matrix.rows * n, "the matrix must have rows times columns bits");
    require(matrix.rows <= most_counted_rows && n <= INT16_MAX,
            "weights are counted for at most 48 rows of 32767 bits");

    // Rows of zeros fill the lanes of a small matrix, whose sums are then each counted many times.
    const std::size_t rows = std::max(matrix.rows, rows_in_lanes);
    std::size_t transformed = fewest_transformed_rows;
    while (transformed < most_transformed_rows && std::size_t{ 1 } << transformed < 2 * n) {
        ++transformed;
    }
    transformed = std::min(transformed, rows - rows_in_lanes);
    const std::size_t first_visited = rows_in_lanes + transformed;

    const auto balances = balances_of_a_position();
    const auto places = columns_in_rows(matrix, rows_in_lanes, first_visited);
    auto bits = columns_in_rows(matrix, 0, rows_in_lanes);
    std::vector<LaneBalances> table(std::size_t{ 1 } << transformed);
    std::vector<std::array<uint64_t, counters_per_weight>> by_balance(2 * n + 1);
    auto* const balanced = &by_balance[n];
    Interrupter interrupter;
    interrupter.set_check(interrupt_check);

    for (uint64_t step = 0; step < uint64_t{ 1 } << (rows - first_visited); ++step) {
        if (step > 0) {
            const uint8_t* row = matrix.bits.data() + (first_visited + lowest_bit(step)) * n;
            for (std::size_t i = 0; i < n; ++i) {
                bits[i] ^= (row[i] & 1) << rows_in_lanes;
            }
        }
        std::fill(table.begin(), table.end(), LaneBalances{});
        for (std::size_t i = 0; i < n; ++i) {
            table[places[i]].lanes += balances[bits[i]].lanes;
        }
        transform_lanes(table);
        for (const LaneBalances& entry : table) {
            for (std::size_t lane = 0; lane < sums_in_lanes; ++lane) {
                ++balanced[entry.lanes[lane]][lane % counters_per_weight];
            }
        }
        interrupter.spend(static_cast<int64_t>(table.size()));
    }

    std::vector<uint64_t> counts(n + 1);
    for (std::size_t weight = 0; weight <= n; ++weight) {
        for (const uint64_t count : by_balance[2 * (n - weight)]) {
            counts[weight] += count;
        }
        counts[weight] >>= rows - matrix.rows;
    }
    return counts;
}

} // namespace gr::ordept
