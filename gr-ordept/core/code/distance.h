// SPDX-License-Identifier: GPL-3.0-or-later
// What can be learnt quickly about a code's low-weight codewords.
#pragma once

#include "kernels/odds.h"

namespace gr::ordept {

struct CodeTables;

struct Distance {
    int bound;
    bool exact;
};

//! Up to this k, the distance is found by trying every codeword, within some tens of milliseconds.
inline constexpr int largest_enumerated_k = 18;

//! Raises a known lower bound on the minimum distance as far as a short search can.
Distance find_distance(const CodeTables& code, int known_bound);

//! The share of the words of each weight that are codewords, by kernels::class_of_size().
using Densities = std::array<double, kernels::size_classes>;

//! Counted for a small n-k; otherwise those of a random code of the same minimum distance.
Densities find_densities(const CodeTables& code);

} // namespace gr::ordept
