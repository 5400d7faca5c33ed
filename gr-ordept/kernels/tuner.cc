// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/tuner.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tuner.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

static_assert(lanes <= Tuner::granule);

void mix(const std::complex<float>* iq,
         const std::complex<float>* oscillator,
         std::complex<float> turn,
         int64_t count,
         float* HWY_RESTRICT real,
         float* HWY_RESTRICT imaginary)
{
    for (int64_t i = 0; i < count; ++i) {
        const float x = oscillator[i].real() * turn.real() - oscillator[i].imag() * turn.imag();
        const float y = oscillator[i].real() * turn.imag() + oscillator[i].imag() * turn.real();
        real[i] = iq[i].real() * x - iq[i].imag() * y;
        imaginary[i] = iq[i].real() * y + iq[i].imag() * x;
    }
}

HWY_INLINE std::complex<float>
filtered(const float* real, const float* imaginary, const float* taps, int64_t length)
{
    Floats x = hn::Zero(floats);
    Floats y = x;
    for (int64_t i = 0; i < length; i += lanes) {
        const Floats weights = hn::LoadU(floats, taps + i);
        x += weights * hn::LoadU(floats, real + i);
        y += weights * hn::LoadU(floats, imaginary + i);
    }
    return { hn::GetLane(hn::SumOfLanes(floats, x)), hn::GetLane(hn::SumOfLanes(floats, y)) };
}

} // namespace

//! Takes samples that lie within one block, and returns how many outputs it wrote.
int64_t
tune_block(Tuner& tuner, const std::complex<float>* iq, int64_t count, std::complex<float>* out)
{
    const int64_t length = tuner.length;
    const int64_t place = tuner.received % Tuner::block;
    const int64_t start = tuner.received - place;
    float* const real = tuner.real.data();
    float* const imaginary = tuner.imaginary.data();
    const std::complex<float> turn(std::polar(1.0, -2 * M_PI * tuner.frequency * start));
    mix(iq,
        &tuner.oscillator[place],
        turn,
        count,
        real + length + place,
        imaginary + length + place);
    tuner.received += count;

    int64_t written = 0;
    for (;; ++written) {
        const double time = (tuner.given + written) * tuner.period;
        const auto whole = static_cast<int64_t>(time);
        if (whole + length / 2 >= tuner.received) {
            break;
        }
        const int64_t first = whole - start + length / 2 + 1;
        const auto phase = static_cast<int64_t>((time - whole) * tuner.phases);
        out[written] =
            filtered(real + first, imaginary + first, &tuner.taps[phase * length], length);
    }
    tuner.given += written;
    if (place + count == Tuner::block) {
        std::copy_n(real + Tuner::block, length, real);
        std::copy_n(imaginary + Tuner::block, length, imaginary);
    }
    return written;
}

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

Tuner::Tuner(double channel_frequency, double cutoff, double least_length, double output_period)
    : frequency(channel_frequency), period(output_period),
      length(granule * static_cast<int64_t>(std::ceil(least_length / granule))),
      phases(static_cast<int64_t>(std::ceil(least_instants / period))), real(length + block),
      imaginary(real)
{
    const double band = std::min(2 * cutoff, 1.0);
    for (int64_t phase = 0; phase < phases; ++phase) {
        for (int64_t tap = 0; tap < length; ++tap) {
            const double lag = tap + 1 - length / 2.0 - (phase + 0.5) / phases;
            const double window = 0.54 + 0.46 * std::cos(2 * M_PI * lag / length);
            taps.push_back(window * std::sin(M_PI * band * lag) / (M_PI * lag));
        }
    }
    for (int64_t i = 0; i < block; ++i) {
        oscillator.emplace_back(std::polar(1.0, -2 * M_PI * frequency * i));
    }
}

std::vector<std::complex<float>> Tuner::push(const std::complex<float>* iq, int64_t count)
{
    std::vector<std::complex<float>> outputs(static_cast<std::size_t>(count / period) + 2);
    int64_t written = 0;
    for (const auto* end = iq + count; iq < end;) {
        const int64_t taken = std::min<int64_t>(end - iq, block - received % block);
        written += (*ORDEPT_DISPATCH(tune_block))(*this, iq, taken, outputs.data() + written);
        iq += taken;
    }
    outputs.resize(written);
    return outputs;
}

} // namespace gr::ordept::kernels
#endif
