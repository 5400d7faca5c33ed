// SPDX-License-Identifier: GPL-3.0-or-later
// A real FIR filter, for the demodulators' filters and local averages.
#pragma once

#include <cstddef>

namespace gr::ordept::kernels {

//! The kernel writes whole blocks of this many values, and reads the values that they need.
inline constexpr std::size_t fir_block = 64;

//! Sets out[i] to the sum of taps[j] values[i + j].
using Fir = void (*)(
    const float* values, std::size_t count, const float* taps, std::size_t length, float* out);

Fir fir_kernel();

} // namespace gr::ordept::kernels
