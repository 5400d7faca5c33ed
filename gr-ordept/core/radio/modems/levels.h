// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>

namespace gr::ordept::radio {

/*!
 * Finds the two levels of FSK audio before its timing is known, and writes it with those at ±1.
 *
 * Each group of symbols is fitted alone, at each phase. The levels are then averaged with weights
 * that favour open eyes steeply, so a short burst keeps its own levels amid loud noise. `snrs` gets
 * each group's signal-to-noise ratio at its best phase, or 0 if it lies within a run of one level.
 */
ORDEPT_API void level_audio(const float* audio, std::size_t groups, float* levelled, float* snrs);

} // namespace gr::ordept::radio
