// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/gmsk.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

namespace gr::ordept::radio {

namespace {

using Parts = std::vector<float>;
using Phasors = std::vector<std::complex<float>>;

//! This is a share of the baud rate.
constexpr double max_carrier_offset = 0.4;
//! In symbols, these are the standard deviation of the receiving filter, and how far it reaches.
constexpr double gmsk_pulse_width = 0.6;
constexpr std::size_t gmsk_pulse_reach = 2;
//! The phase is averaged over few symbols to each side, as a deviation that is off makes it wander.
constexpr std::size_t carrier_phase_reach = 16;

std::complex<double> phasor(double cycles) { return std::polar(1.0, 2 * M_PI * cycles); }

//! The product without the standard's test for infinities, which would keep a loop scalar.
std::complex<float> times(const std::complex<float>& a, const std::complex<float>& b)
{
    return { a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real() };
}

//! One stage of the FFT, in which each `run` of butterflies shares a root.
template <typename Run>
void butterflies(const float* real,
                 const float* imaginary,
                 std::size_t half,
                 Run run,
                 const std::complex<float>* roots,
                 float* __restrict next_real,
                 float* __restrict next_imaginary)
{
    for (std::size_t first = 0; first < half; first += run) {
        for (std::size_t j = 0; j < run; ++j) {
            const std::size_t i = first + j;
            const auto turned = times(
                roots[first], { real[i] - real[i + half], imaginary[i] - imaginary[i + half] });
            next_real[first + i] = real[i] + real[i + half];
            next_imaginary[first + i] = imaginary[i] + imaginary[i + half];
            next_real[first + i + run] = turned.real();
            next_imaginary[first + i + run] = turned.imag();
        }
    }
}

//! Stockham's FFT, in place, for a size that is a power of two.
void fourier_transform(Parts& real, Parts& imaginary)
{
    // The roots for a size begin at half of that size.
    static const Phasors roots = [] {
        Phasors table(1);
        for (std::size_t half = 1; half <= max_burst_symbols * gmsk_phases; half *= 2) {
            for (std::size_t i = 0; i < half; ++i) {
                table.emplace_back(phasor(-0.5 * i / half));
            }
        }
        return table;
    }();
    const std::size_t half = real.size() / 2;
    Parts next_real(real.size());
    Parts next_imaginary(real.size());
    const auto stage = [&](auto run) {
        butterflies(real.data(),
                    imaginary.data(),
                    half,
                    run,
                    &roots[half],
                    next_real.data(),
                    next_imaginary.data());
        real.swap(next_real);
        imaginary.swap(next_imaginary);
    };
    // The compiler vectorises a run that is shorter than a vector only if it knows its length.
    stage(std::integral_constant<std::size_t, 1>());
    stage(std::integral_constant<std::size_t, 2>());
    for (std::size_t run = 4; run <= half; run *= 2) {
        stage(run);
    }
}

struct CarrierAndTiming {
    double carrier; //!< In cycles a symbol
    double timing;  //!< Of the first pulse, in symbols
};

//! Squared, the signal has two lines a baud rate apart, on both sides of twice the carrier.
CarrierAndTiming carrier_and_timing(const std::complex<float>* iq, std::size_t length)
{
    std::ptrdiff_t bins_in_baud = 2;
    while (bins_in_baud < 2 * static_cast<std::ptrdiff_t>(length)) {
        bins_in_baud *= 2;
    }
    Parts real(bins_in_baud * gmsk_phases);
    Parts imaginary(real.size());
    for (std::size_t i = 0; i < length * gmsk_phases; ++i) {
        const auto square = times(iq[i], iq[i]);
        real[i] = square.real();
        imaginary[i] = square.imag();
    }
    fourier_transform(real, imaginary);

    const auto line = [&](std::size_t bin) {
        bin &= real.size() - 1;
        return std::complex<double>(real[bin], imaginary[bin]);
    };
    const auto pair_at = [&](std::ptrdiff_t middle) {
        return line(middle - bins_in_baud / 2) * std::conj(line(middle + bins_in_baud / 2));
    };
    const auto reach = static_cast<std::ptrdiff_t>(2 * max_carrier_offset * bins_in_baud);
    std::ptrdiff_t best = 0;
    double strongest = 0;
    for (std::ptrdiff_t middle = -reach; middle <= reach; ++middle) {
        if (const double strength = std::norm(pair_at(middle)); strength > strongest) {
            strongest = strength;
            best = middle;
        }
    }
    return { 0.5 * best / bins_in_baud, std::arg(pair_at(best)) / (2 * M_PI) };
}

//! The matched filter's output for each symbol, without the carrier and the quarter turns.
Phasors gmsk_pulses(const std::complex<float>* iq, std::size_t length)
{
    const auto [carrier, timing] = carrier_and_timing(iq, length);
    constexpr std::size_t reach = gmsk_pulse_reach * gmsk_phases;
    Phasors padded(length * gmsk_phases + 2 * reach);
    std::copy_n(iq, length * gmsk_phases, &padded[reach]);
    Phasors pulses(length);
    for (std::size_t tap = 0; tap <= 2 * reach; ++tap) {
        const double lag = static_cast<double>(tap) / gmsk_phases - gmsk_pulse_reach;
        const double height = std::exp(-std::pow((lag - timing) / gmsk_pulse_width, 2) / 2);
        const std::complex<float> weight(height * phasor(-carrier * lag));
        for (std::size_t i = 0; i < length; ++i) {
            pulses[i] += times(weight, padded[i * gmsk_phases + tap]);
        }
    }
    const std::complex<float> step(phasor(-carrier - 0.25));
    std::complex<float> turn = 1;
    for (auto& pulse : pulses) {
        pulse = times(pulse, turn);
        turn = times(turn, step);
    }
    return pulses;
}

//! From each value on, the sum of it and the next `carrier_phase_reach`, as far as there are any.
Phasors running_sums(const Phasors& values)
{
    Phasors sums(values.size() - carrier_phase_reach);
    std::complex<double> sum;
    for (std::size_t i = 0; i < values.size(); ++i) {
        sum += values[i];
        if (i >= carrier_phase_reach) {
            sums[i - carrier_phase_reach] = sum;
            sum -= values[i - carrier_phase_reach];
        }
    }
    return sums;
}

} // namespace

void coherent_symbols(const std::complex<float>* iq, std::size_t length, float* symbols)
{
    if (length > max_burst_symbols) {
        throw std::invalid_argument("the burst is too long");
    }
    const Phasors pulses = gmsk_pulses(iq, length);

    // Squaring takes away the pulses' signs, and leaves twice the carrier's phase.
    Phasors squares(length + 2 * carrier_phase_reach);
    std::transform(
        pulses.begin(), pulses.end(), pulses.begin(), &squares[carrier_phase_reach], times);
    const Phasors doubled = running_sums(running_sums(squares));
    std::complex<double> last = 1;
    for (std::size_t i = 0; i < length; ++i) {
        const double x = doubled[i].real();
        const double y = doubled[i].imag();
        // This points along a square root of x + jy. Of the two, the one nearer the last is right.
        const double far = std::sqrt(x * x + y * y) + std::abs(x) + 1e-60;
        auto root = x >= 0 ? std::complex(far, y) : std::complex(y, far);
        root *= 1 / std::sqrt(std::norm(root));
        last = root.real() * last.real() + root.imag() * last.imag() < 0 ? -root : root;
        symbols[i] = pulses[i].real() * last.real() + pulses[i].imag() * last.imag();
    }
}

} // namespace gr::ordept::radio
