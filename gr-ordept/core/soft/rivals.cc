// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/rivals.h"

#include <utility>

namespace gr::ordept {
namespace {

//! Two different sets of positions have the same hash with a probability of 2^-64.
uint64_t hash_of_set(const uint16_t* positions, std::size_t count)
{
    uint64_t hash = 0;
    std::for_each_n(positions, count, [&](uint64_t position) {
        uint64_t mixed = (position + 1) * 0x9e3779b97f4a7c15;
        mixed = (mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93;
        hash += mixed ^ (mixed >> 29);
    });
    return hash;
}

} // namespace

kernels::DensityTable density_table(const CodeTables& code)
{
    const Densities& densities = code.densities.get([&] { return find_densities(code); });
    kernels::DensityTable table{};
    for (std::size_t weight = 0; weight < table.size(); ++weight) {
        table[weight] = static_cast<float>(densities[kernels::class_of_size(weight)]);
    }
    return table;
}

float Rivals::merge(const Coverage& candidates, const Word& word, const Correction& corrected)
{
    d_known_hashes.clear();
    for (const Rival& rival : d_rivals) {
        d_known_hashes.push_back(hash_of_set(positions(rival), rival.size));
    }
    std::sort(d_known_hashes.begin(), d_known_hashes.end());
    d_is_corrected.resize(word.code().n);

    double added_mass = 0;
    for (const Coverage::Candidate& candidate : candidates.candidates()) {
        // In double, the cost of an exact tie is exactly zero in any order of the terms.
        double cost = 0;
        std::for_each(corrected.begin(), corrected.end(), [&](int at) { d_is_corrected[at] = 1; });
        std::for_each_n(candidates.flips(candidate), candidate.size, [&](int position) {
            if (std::exchange(d_is_corrected[position], 0) == 0) {
                add_position(position);
                cost += word.magnitude(position);
            }
        });
        for (const int position : corrected) {
            if (std::exchange(d_is_corrected[position], 0) != 0) {
                add_position(position);
                cost -= word.magnitude(position);
            }
        }
        const std::size_t size = d_positions.size() - d_first_unused;
        if (size == 0 || (!d_known_hashes.empty() &&
                          std::binary_search(d_known_hashes.begin(),
                                             d_known_hashes.end(),
                                             hash_of_set(&d_positions[d_first_unused], size)))) {
            d_positions.resize(d_first_unused);
            continue;
        }
        const float mass = std::exp(-std::clamp(
            static_cast<float>(cost), -kernels::largest_log_odds, kernels::negligible_cost));
        finish(static_cast<float>(cost), mass);
        added_mass += mass;
    }
    return static_cast<float>(added_mass);
}

} // namespace gr::ordept
