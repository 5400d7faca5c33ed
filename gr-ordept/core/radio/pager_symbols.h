// SPDX-License-Identifier: GPL-3.0-or-later
// The loops of the POCSAG demodulator that numpy cannot run fast.
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>
#include <vector>

namespace gr::ordept::radio {

using Reals = std::vector<double>;

/*!
 * The signal's integral up to each of the `times`, less a constant.
 *
 * Sample i lasts from i to i + 1, and the signal is zero outside the samples.
 */
ORDEPT_API Reals integrals_at(const float* samples, std::size_t count, const Reals& times);

//! The correlation coefficient of `pattern` with the values `stride` apart, from each value on.
ORDEPT_API Reals correlation_coefficients(Reals values, Reals pattern, std::size_t stride);

/*!
 * The forward-backward algorithm: for each step and state, how likely the other steps make it.
 *
 * `likelihoods` has a row for each step. `transitions` has a row for each state, with the
 * probability of each state after it. The last state comes before the first step.
 */
ORDEPT_API Reals state_priors(const Reals& likelihoods,
                              const Reals& transitions,
                              std::size_t states);

} // namespace gr::ordept::radio
