// SPDX-License-Identifier: GPL-3.0-or-later
// A coherent demodulator for bursts of GMSK.
#pragma once

#include <gnuradio/ordept/api.h>

#include <complex>

namespace gr::ordept::radio {

//! The IQ has this many samples in a symbol.
inline constexpr std::size_t gmsk_phases = 4;
inline constexpr std::size_t max_burst_symbols = 2048;

/*!
 * Writes the `length` soft symbols of one burst, for a deframer with `differential`.
 *
 * GMSK is nearly a train of pulses of ±1 that turn by a quarter cycle each symbol (Laurent's
 * approximation). Each pulse's sign is the product of all the channel symbols before it.
 * The carrier may be off by 0.4 of the baud rate.
 */
ORDEPT_API void coherent_symbols(const std::complex<float>* iq, std::size_t length, float* symbols);

} // namespace gr::ordept::radio
