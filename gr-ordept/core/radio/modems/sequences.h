// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <complex>

namespace gr::ordept::radio {

/*!
 * For each symbol, writes by how much the strongest sequence through its mark tone exceeds the
 * strongest through its space tone. A sequence takes in `neighbours` symbols on each side.
 *
 * `tones` has a row of the symbols' correlations with the space tone, and one with the mark tone.
 * Row 2a + b of `steps` has, for each group, the phasor that turns a symbol of tone b into line
 * with one of tone a just before it.
 */
ORDEPT_API void compare_sequences(const std::complex<float>* tones,
                                  const std::complex<float>* steps,
                                  std::size_t groups,
                                  std::size_t neighbours,
                                  float* margins);

} // namespace gr::ordept::radio
