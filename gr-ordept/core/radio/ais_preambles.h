// SPDX-License-Identifier: GPL-3.0-or-later
// Finds where AIS bursts begin, by their training sequence and flag.
#pragma once

#include <gnuradio/ordept/api.h>

#include <complex>
#include <utility>
#include <vector>

namespace gr::ordept::radio {

//! Holds the sample at which a preamble begins, and its squared correlation, from 0 to 1.
using AisPreamble = std::pair<std::size_t, float>;

//! The preambles in filtered discriminator audio, the best match first.
ORDEPT_API std::vector<AisPreamble> preambles_in_audio(const float* audio, std::size_t count);

/*!
 * The same for IQ, which has `count` samples in each of its `rows`, and twice the search's rate.
 *
 * The rows are one signal behind different filters, and the best of them counts at each place.
 * The places count every other sample.
 */
ORDEPT_API std::vector<AisPreamble>
preambles_in_iq(const std::complex<float>* iq, std::size_t rows, std::size_t count);

} // namespace gr::ordept::radio
