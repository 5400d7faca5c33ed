// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/ais_search.h"
#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ais_search.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

constexpr std::size_t symbol = ais_search_phases;
constexpr std::size_t width = ais_preamble_symbols * symbol;
constexpr float mean_level = -6.0F / ais_preamble_symbols;
//! The energy of a preamble's levels less their mean, in samples that are filtered by 1 2 1.
constexpr float preamble_energy = 578.306F;

// The sums for this many places stay in the first-level cache.
constexpr std::size_t block = 512;
// A line has room for the samples that the last match reads, and for the sums' own reach.
using Line = std::array<float, block + 2 * ais_granule>;

HWY_INLINE Floats at(const float* values) { return hn::LoadU(floats, values); }

//! Returns the sums of `terms` values that lie `stride` apart.
template <std::size_t terms, std::size_t stride>
HWY_INLINE Floats sum_at(const float* values)
{
    Floats sum = at(values);
    for (std::size_t term = 1; term < terms; ++term) {
        sum += at(values + term * stride);
    }
    return sum;
}

template <std::size_t terms, std::size_t stride>
void running_sum(const Line& values, Line& sums)
{
    for (std::size_t i = 0; i < block + ais_granule; i += lanes) {
        hn::StoreU(sum_at<terms, stride>(&values[i]), floats, &sums[i]);
    }
}

//! Matches one block of a real signal, or of the two parts of a complex one.
template <std::size_t parts>
struct alignas(64) Matcher {
    Line signal[parts], symbols[parts], periods[parts], sevens[parts], power, eights;

    void take_sums()
    {
        for (std::size_t i = 0; i < block + ais_granule; i += lanes) {
            Floats squares = hn::Zero(floats);
            for (std::size_t part = 0; part < parts; ++part) {
                // Each symbol's sum has rounded edges, as the transmitter's filter gives it.
                const float* x = &signal[part][i];
                const Floats sum = sum_at<2, 3>(x) + hn::Set(floats, 3) * sum_at<2, 1>(x + 1);
                hn::StoreU(sum, floats, &symbols[part][i]);
                squares += at(x) * at(x);
            }
            hn::StoreU(squares, floats, &power[i]);
        }
        running_sum<8, 1>(power, eights);
        for (std::size_t part = 0; part < parts; ++part) {
            running_sum<5, 4 * symbol>(symbols[part], periods[part]);
            running_sum<7, symbol>(symbols[part], sevens[part]);
        }
    }

    //! The match is lowered where less than the share `least_swing` of the power varies.
    void raise(std::size_t count, float least_swing, float* best)
    {
        take_sums();
        for (std::size_t i = 0; i < count; i += lanes) {
            Floats common = hn::Zero(floats);
            Floats cross = common;
            Floats offset = common;
            for (std::size_t part = 0; part < parts; ++part) {
                const float* period = &periods[part][i];
                const Floats sum = sum_at<4, 7 * symbol>(&sevens[part][i]);
                const Floats flag =
                    at(&symbols[part][i + width - symbol]) - at(&sevens[part][i + 20 * symbol]);
                // The training begins with either bit, and so may be a symbol ahead. Its two kinds
                // agree in every other symbol, and are opposite in the rest.
                const Floats shared = at(period + 3 * symbol) - at(period + symbol) + flag -
                                      hn::Set(floats, mean_level) * sum;
                const Floats opposite = at(period + 2 * symbol) - at(period);
                common += shared * shared + opposite * opposite;
                cross += shared * opposite;
                offset += sum * sum;
            }
            const Floats all = sum_at<width / 8, 8>(&eights[i + 1]);
            const Floats least = hn::Set(floats, least_swing) * all + hn::Set(floats, 1e-30F);
            const Floats varying = all - offset * hn::Set(floats, 1.0F / (16 * width));
            const Floats match = (common + hn::Abs(cross + cross)) /
                                 (hn::Max(varying, least) * hn::Set(floats, preamble_energy));
            hn::StoreU(hn::Max(match, at(best + i)), floats, best + i);
        }
    }
};

void match_audio(const float* audio, std::size_t count, float* best)
{
    // Audio may have any offset, so this share only outweighs rounding errors.
    constexpr float least_swing = 1e-5F;
    Matcher<1> matcher{};
    for (std::size_t first = 0; first < count; first += block) {
        const std::size_t places = std::min(block, count - first);
        std::copy_n(audio + first, places + ais_granule, matcher.signal[0].begin());
        matcher.raise(places, least_swing, best + first);
    }
}

void match_iq(const float* iq, std::size_t count, float* best)
{
    // In a preamble, over half of the turns' power varies. In a bare carrier, only the noise does.
    constexpr float least_swing = 0.3F;
    Matcher<2> matcher{};
    auto& [real, imaginary] = matcher.signal;
    for (std::size_t first = 0; first < count; first += block) {
        const std::size_t places = std::min(block, count - first);
        for (std::size_t i = 0; i < places + ais_granule; i += lanes) {
            Floats x, y, odd_x, odd_y;
            hn::LoadInterleaved4(floats, iq + 4 * (first + i), x, y, odd_x, odd_y);
            hn::StoreU(x, floats, &real[i]);
            hn::StoreU(y, floats, &imaginary[i]);
        }
        // The turn over one symbol stands for the frequency. It has no clicks.
        for (std::size_t i = 0; i < places + ais_granule; i += lanes) {
            const Floats x = at(&real[i]), next_x = at(&real[i + symbol]);
            const Floats y = at(&imaginary[i]), next_y = at(&imaginary[i + symbol]);
            hn::StoreU(next_x * x + next_y * y, floats, &real[i]);
            hn::StoreU(next_y * x - next_x * y, floats, &imaginary[i]);
        }
        matcher.raise(places, least_swing, best + first);
    }
}

void tune(const float* iq,
          const float* oscillator,
          std::size_t count,
          const ChannelTaps& taps,
          float* tuned)
{
    // The outputs for one block draw on `lead` floats on both sides of it.
    constexpr std::size_t lead = 32;
    std::array<float, 2 * (block + lead)> mixed;
    const ChannelTaps weights = taps;
    for (std::size_t first = 0; first < 2 * count; first += 2 * block) {
        const std::size_t last = std::min(first + 2 * block, 2 * count);
        for (std::size_t i = first; i < last + 2 * lead; i += 2 * lanes) {
            Floats x = hn::Zero(floats), y = x, cosine = x, sine = x;
            if (i >= lead && i < 2 * count + lead) {
                hn::LoadInterleaved2(floats, iq + i - lead, x, y);
                hn::LoadInterleaved2(floats, oscillator + i - lead, cosine, sine);
            }
            hn::StoreInterleaved2(
                x * cosine - y * sine, x * sine + y * cosine, floats, &mixed[i - first]);
        }
        for (std::size_t i = first; i < last; i += lanes) {
            const float* middle = &mixed[i - first + lead];
            Floats sum = hn::Set(floats, weights[0]) * at(middle);
            for (std::size_t lag = 1; lag < weights.size(); ++lag) {
                sum +=
                    hn::Set(floats, weights[lag]) * (at(middle - 2 * lag) + at(middle + 2 * lag));
            }
            hn::StoreU(sum, floats, tuned + i);
        }
    }
}

} // namespace

constexpr AisKernels ais_table{ tune, match_audio, match_iq };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const AisKernels& ais_kernels() { return *ORDEPT_DISPATCH(ais_table); }

} // namespace gr::ordept::kernels
#endif
