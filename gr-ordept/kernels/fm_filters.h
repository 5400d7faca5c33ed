// SPDX-License-Identifier: GPL-3.0-or-later
// The work for each sample in an FM receiver: channel filters, and the discriminator.
#pragma once

#include <cstddef>

namespace gr::ordept::kernels {

//! The kernels read and write whole vectors, up to this many values past `count`.
inline constexpr std::size_t fm_padding = 16;

struct PlanarIq {
    const float* real;
    const float* imaginary;
};

/*!
 * A symmetric low-pass filter, moved up in frequency. It has no delay, so it reads `reach` samples
 * on both sides. With its sines negated, it would be moved down as far.
 */
struct TunedFilter {
    //! For each lag from 0 to `reach`, the real and the imaginary part of the tap. The tap at lag 0
    //! is halved.
    const float* taps;
    std::size_t reach;
};

//! The sums of a signal's power and of the square of its power.
struct PowerMoments {
    float first;
    float second;
};

struct FmKernels {
    //! Writes the moments behind the filter moved up, and then behind the filter moved down.
    //! `count` is a multiple of fm_padding.
    void (*moments)(PlanarIq iq, std::size_t count, TunedFilter filter, PowerMoments* both);
    void (*filter)(
        PlanarIq iq, std::size_t count, TunedFilter filter, float* real, float* imaginary);
    //! Writes the angle from each sample's predecessor to it, and its magnitude. The angle is taken
    //! within half a turn of `centre`, in radians.
    void (*discriminate)(PlanarIq iq, std::size_t count, float centre, float* angles, float* sizes);
};

const FmKernels& fm_kernels();

} // namespace gr::ordept::kernels
