// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <complex>

namespace gr::ordept::radio {

//! For each symbol, writes the part of its `strengths` that repeats at the baud rate, as a share of
//! their local sum (Oerder and Meyr, 1988). Its angle tells at which sample they are largest.
ORDEPT_API void
spectral_line(const float* strengths, std::size_t symbols, std::complex<float>* line);

} // namespace gr::ordept::radio
