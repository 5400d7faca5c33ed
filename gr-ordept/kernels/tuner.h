// SPDX-License-Identifier: GPL-3.0-or-later
// Moves one channel of IQ to the centre, filters it, and resamples it by any ratio, in one pass.
#pragma once

#include <gnuradio/ordept/api.h>

#include <complex>
#include <cstdint>
#include <vector>

namespace gr::ordept::kernels {

//! The filter is a sinc under a Hamming window, and has no delay. Times count the input's samples.
struct ORDEPT_API Tuner {
    //! The filter's length is a multiple of this.
    static constexpr int64_t granule = 16;
    //! The samples are mixed in blocks of this many, which stay in the first-level cache.
    static constexpr int64_t block = 1024;
    //! The filter can be placed at this many instants between two outputs, or more.
    static constexpr double least_instants = 32;

    //! The filter passes `cutoff` to each side of the channel. Frequencies are in cycles a sample.
    Tuner(double channel_frequency, double cutoff, double least_length, double output_period);

    //! Returns the outputs that the next samples complete. How the stream is cut changes none.
    std::vector<std::complex<float>> push(const std::complex<float>* iq, int64_t count);

    double frequency;
    double period;
    int64_t length;
    //! The taps have a row for each of the `phases` instants between two samples.
    int64_t phases;
    std::vector<float> taps;
    //! This is the oscillator within one block.
    std::vector<std::complex<float>> oscillator;
    //! These hold the present block after mixing, behind the `length` samples before it.
    std::vector<float> real, imaginary;
    int64_t received = 0;
    int64_t given = 0;
};

} // namespace gr::ordept::kernels
