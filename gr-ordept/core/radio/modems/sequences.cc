// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/radio/modems/sequences.h"

#include "core/radio/modems/filter.h"
#include "core/soft/flush_to_zero.h"

#include <algorithm>
#include <array>

namespace gr::ordept::radio {

namespace {

//! A phasor for each symbol of a group. The parts lie apart, so that the loops use vectors.
struct GroupPhasors {
    void add(std::complex<float> turn, const float* x, const float* y)
    {
        for (std::size_t i = 0; i < group_symbols; ++i) {
            real[i] += turn.real() * x[i] - turn.imag() * y[i];
            imaginary[i] += turn.real() * y[i] + turn.imag() * x[i];
        }
    }

    std::array<float, group_symbols> real{};
    std::array<float, group_symbols> imaginary{};
};

std::array<float, group_symbols> strongest_pairs(const std::vector<GroupPhasors>& earlier,
                                                 const std::vector<GroupPhasors>& later)
{
    std::array<float, group_symbols> powers{};
    for (const GroupPhasors& left : earlier) {
        for (const GroupPhasors& right : later) {
#pragma GCC unroll 8
            for (std::size_t i = 0; i < group_symbols; ++i) {
                const float x = left.real[i] + right.real[i];
                const float y = left.imaginary[i] + right.imaginary[i];
                powers[i] = std::max(powers[i], x * x + y * y);
            }
        }
    }
    return powers;
}

} // namespace

void compare_sequences(const std::complex<float>* tones,
                       const std::complex<float>* steps,
                       std::size_t groups,
                       std::size_t neighbours,
                       float* margins)
{
    [[maybe_unused]] const FlushToZero flush;
    const std::size_t count = groups * group_symbols;
    const std::size_t padded = count + 2 * neighbours;
    std::vector<float> real(2 * padded);
    std::vector<float> imaginary(2 * padded);
    for (std::size_t tone = 0; tone < 2; ++tone) {
        for (std::size_t i = 0; i < count; ++i) {
            real[tone * padded + neighbours + i] = tones[tone * count + i].real();
            imaginary[tone * padded + neighbours + i] = tones[tone * count + i].imag();
        }
    }

    // Each side has a sum for each way in which its symbols may go.
    std::vector<GroupPhasors> earlier(std::size_t{ 1 } << neighbours);
    std::vector<GroupPhasors> later(earlier.size());
    for (std::size_t group = 0; group < groups; ++group) {
        const std::size_t first = neighbours + group * group_symbols;
        const auto add = [&](GroupPhasors& sum, auto turn, std::size_t tone, std::size_t place) {
            sum.add(turn, &real[tone * padded + place], &imaginary[tone * padded + place]);
        };
        std::array<std::array<float, group_symbols>, 2> powers{};
        for (std::size_t own = 0; own < 2; ++own) {
            for (std::size_t way = 0; way < earlier.size(); ++way) {
                GroupPhasors left;
                GroupPhasors right;
                std::complex<float> back = 1;
                std::complex<float> forth = 1;
                add(left, back, own, first);
                for (std::size_t away = 1, nearer = own; away <= neighbours; ++away) {
                    const std::size_t tone = way >> (away - 1) & 1;
                    back *= std::conj(steps[(2 * tone + nearer) * groups + group]);
                    forth *= steps[(2 * nearer + tone) * groups + group];
                    add(left, back, tone, first - away);
                    add(right, forth, tone, first + away);
                    nearer = tone;
                }
                earlier[way] = left;
                later[way] = right;
            }
            powers[own] = strongest_pairs(earlier, later);
        }
        for (std::size_t i = 0; i < group_symbols; ++i) {
            margins[group * group_symbols + i] = std::sqrt(powers[1][i]) - std::sqrt(powers[0][i]);
        }
    }
}

} // namespace gr::ordept::radio
