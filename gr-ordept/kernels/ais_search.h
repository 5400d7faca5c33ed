// SPDX-License-Identifier: GPL-3.0-or-later
// The work for each sample in an AIS receiver: the channel filter, and the match with a preamble.
#pragma once

#include <gnuradio/ordept/api.h>

#include <array>
#include <cstddef>

namespace gr::ordept::kernels {

//! The search takes this many samples in a symbol.
inline constexpr std::size_t ais_search_phases = 2;
//! It looks for five periods of the training sequence, - - + +, and the flag, - - - - - - - +.
inline constexpr std::size_t ais_preamble_symbols = 28;
//! Each `count` is a multiple of this. A match reads this many of the search's samples past it.
inline constexpr std::size_t ais_granule = 64;

//! The taps of a symmetric filter, from the middle one on.
using ChannelTaps = std::array<float, 6>;

//! IQ comes as pairs of floats. A match is the squared correlation with a preamble that begins at
//! the next sample, at any sign, level or offset.
struct AisKernels {
    //! Writes `count` samples of the IQ times the oscillator, behind a filter without delay.
    void (*tune)(const float* iq,
                 const float* oscillator,
                 std::size_t count,
                 const ChannelTaps& taps,
                 float* tuned);
    //! Raises each of the `count` values in `best` to the match of discriminator audio.
    void (*match_audio)(const float* audio, std::size_t count, float* best);
    //! Does the same for every other sample of IQ, which has twice the search's rate.
    void (*match_iq)(const float* iq, std::size_t count, float* best);
};

ORDEPT_API const AisKernels& ais_kernels();

} // namespace gr::ordept::kernels
