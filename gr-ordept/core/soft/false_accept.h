// SPDX-License-Identifier: GPL-3.0-or-later
// The false-accept bound, which docs/crc-repair.md derives.
#pragma once

#include "kernels/odds.h"

#include <cmath>
#include <cstddef>

namespace gr::ordept {

//! The sum of ln(1 + exp(-|LLR|)). It overwrites the LLRs, up to the next multiple of 64.
inline double log_error_mass(float* llrs, std::size_t count)
{
    return kernels::odds_kernels().compute(llrs, count, llrs).log_total();
}

//! The logarithm of the least bound that accepts flips whose |LLR| add up to `weight`.
inline double log_false_accept(double weight, int check_bits, double log_mass)
{
    return weight - check_bits * std::log(2.0) + log_mass;
}

} // namespace gr::ordept
