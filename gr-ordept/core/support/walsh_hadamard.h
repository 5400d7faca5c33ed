// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::ordept {

//! The plain transform, in place. The number of values must be a power of two.
template <typename Value>
void walsh_hadamard_transform(std::vector<Value>& values)
{
    for (std::size_t half = 1; half < values.size(); half *= 2) {
        for (std::size_t start = 0; start < values.size(); start += 2 * half) {
            for (std::size_t i = start; i < start + half; ++i) {
                const Value upper = values[i + half];
                values[i + half] = static_cast<Value>(values[i] - upper);
                values[i] = static_cast<Value>(values[i] + upper);
            }
        }
    }
}

} // namespace gr::ordept
