// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/distance.h"

#include "core/code/code_tables.h"
#include "core/support/subsets.h"
#include "core/support/walsh_hadamard.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

// These keep building a code within some tens of milliseconds.
constexpr double most_stored_sums = 1.5e6;
constexpr double most_probed_sums = 4e6;
constexpr std::size_t sums_of_a_partial_search = 50000;
constexpr int largest_transformed_redundancy = 20;

int lightest_codeword(const CodeTables& code)
{
    std::vector<BitVector> parities;
    parities.reserve(code.k);
    for (const int position : code.form.free_positions) {
        parities.push_back(code.form.parities_of(position));
    }
    int lightest = code.n;
    BitVector parity(std::max(code.redundancy(), 1));
    for (uint64_t step = 1; step < uint64_t{ 1 } << code.k; ++step) {
        parity ^= parities[lowest_bit(step)];
        lightest = std::min(lightest, __builtin_popcountll(step ^ (step >> 1)) + parity.count());
    }
    return lightest;
}

//! An open-addressed set of syndromes, which always holds zero.
class SyndromeSet
{
public:
    bool contains(uint64_t syndrome) const { return d_entries[index_of(syndrome)] == syndrome; }

    //! False if it was there already.
    bool insert(uint64_t syndrome)
    {
        if (contains(syndrome)) {
            return false;
        }
        d_entries[index_of(syndrome)] = syndrome;
        if (++d_size * 2 > d_entries.size()) {
            std::vector<uint64_t> old(d_entries.size() * 2);
            old.swap(d_entries);
            for (const uint64_t kept : old) {
                if (kept != 0) {
                    d_entries[index_of(kept)] = kept;
                }
            }
        }
        return true;
    }

private:
    std::size_t index_of(uint64_t syndrome) const
    {
        const std::size_t mask = d_entries.size() - 1;
        std::size_t index = syndrome & mask;
        while (d_entries[index] != syndrome && d_entries[index] != 0) {
            index = (index + 1) & mask;
        }
        return index;
    }

    std::vector<uint64_t> d_entries = std::vector<uint64_t>(4096);
    std::size_t d_size = 0;
};

enum class Answer : uint8_t { yes, no, unknown };

// Looks for two sets of about half that many columns with the same sum. No lighter codeword
// exists, so such sets are disjoint, and together they are a codeword of this weight.
Answer has_codeword_of_weight(const CodeTables& code, int weight)
{
    const uint64_t* columns = code.syndromes.columns();
    const int half = weight / 2;
    const bool odd = weight % 2 != 0;
    const bool exhaustive = binomial(code.n, half) <= most_stored_sums &&
                            (!odd || binomial(code.n, half + 1) <= most_probed_sums);
    SyndromeSet sums;
    bool found = false;
    const auto search = [&](int size, auto is_match) {
        std::size_t budget = exhaustive ? SIZE_MAX : sums_of_a_partial_search;
        auto visit = [&](uint64_t sum, int /*position*/) {
            found = is_match(sum);
            return found || --budget == 0;
        };
        any_subset(columns, code.n, size, visit);
    };
    if (half > 0) {
        search(half, [&](uint64_t sum) { return !sums.insert(sum); });
    }
    if (odd) {
        search(half + 1, [&](uint64_t sum) { return sums.contains(sum); });
    }
    if (found) {
        return Answer::yes;
    }
    return exhaustive ? Answer::no : Answer::unknown;
}

//! How many dual codewords have each weight, by a Walsh-Hadamard transform of the columns.
std::vector<double> dual_weight_counts(const CodeTables& code)
{
    std::vector<int16_t> balance(std::size_t{ 1 } << code.redundancy());
    for (int position = 0; position < code.n; ++position) {
        ++balance[code.syndromes.columns()[position]];
    }
    walsh_hadamard_transform(balance);
    std::vector<double> counts(code.n + 1);
    for (const int16_t zeros_less_ones : balance) {
        ++counts[(code.n - zeros_less_ones) / 2];
    }
    return counts;
}

} // namespace

Distance find_distance(const CodeTables& code, int known_bound)
{
    if (code.k <= largest_enumerated_k) {
        return { lightest_codeword(code), true };
    }
    const int step = code.syndromes.parity_bit() != 0 ? 2 : 1;
    for (int weight = (known_bound + step - 1) / step * step;; weight += step) {
        const Answer answer = has_codeword_of_weight(code, weight);
        if (answer != Answer::no) {
            return { weight, answer == Answer::yes };
        }
    }
}

Densities find_densities(const CodeTables& code)
{
    const bool even = code.syndromes.parity_bit() != 0;
    const double chance = std::ldexp(1.0, -code.redundancy());
    Densities densities{};
    for (std::size_t weight = 1; weight < densities.size(); ++weight) {
        densities[weight] = even ? (weight % 2 == 0 ? 2 * chance : 0) : chance;
    }
    const int largest = std::min<int>(kernels::largest_distinct_size, code.n);
    if (code.redundancy() <= largest_transformed_redundancy) {
        // MacWilliams' identity, with each Krawtchouk polynomial divided by its binomial.
        Densities sums{};
        const auto counts = dual_weight_counts(code);
        for (int dual_weight = 0; dual_weight <= code.n; ++dual_weight) {
            double previous = 0;
            double current = 1;
            for (int weight = 0; weight < largest; ++weight) {
                const double next =
                    ((code.n - 2 * dual_weight) * current - weight * previous) / (code.n - weight);
                previous = current;
                current = next;
                sums[weight + 1] += counts[dual_weight] * current;
            }
        }
        for (int weight = 1; weight <= largest; ++weight) {
            densities[weight] = densities[weight] > 0 ? std::max(sums[weight] * chance, 0.0) : 0;
        }
    }
    std::fill_n(densities.begin(), std::min(code.distance.bound, largest + 1), 0.0);
    return densities;
}

} // namespace gr::ordept
