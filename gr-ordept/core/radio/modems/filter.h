// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>
#include <vector>

namespace gr::ordept::radio {

//! The demodulators keep this many samples of each symbol.
inline constexpr std::size_t symbol_phases = 8;
//! This many symbols make a group, and share their estimates.
inline constexpr std::size_t group_symbols = 32;
//! This keeps silence from dividing by zero.
inline constexpr float tiny_power = 1e-30F;

//! Filters each of `rows` rows of `count` values, with zeros beyond its ends. The tap at
//! taps.size() / 2 weighs the value itself, and later taps later values. `out` may be `values`.
ORDEPT_API void filter_rows(const float* values,
                            std::size_t rows,
                            std::size_t count,
                            const std::vector<float>& taps,
                            float* out);

//! For each lag, writes a row of the signal that many samples after each of the `instants`. It is
//! interpolated linearly, and keeps its first and last values beyond its ends.
ORDEPT_API void sample_at(const float* signal,
                          std::size_t length,
                          const double* instants,
                          std::size_t count,
                          const std::vector<int>& lags,
                          float* out);

} // namespace gr::ordept::radio
