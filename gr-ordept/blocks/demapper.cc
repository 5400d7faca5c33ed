// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/demapper.h>

#include "channel_estimator.h"
#include "checks.h"
#include "signatures.h"
#include "word_block.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gr::ordept {

namespace {

SymbolSet read_points(digital::constellation& constellation, bool is_complex, bool pre_diff_code)
{
    const std::size_t arity = constellation.arity();
    require(arity >= 2, "the constellation needs at least two points");
    // Whole bits can select no more of them than this.
    const std::size_t count = std::size_t{ 1 } << std::ilogb(arity);
    const std::vector<int> relabelling = pre_diff_code && constellation.apply_pre_diff_code()
                                             ? constellation.pre_diff_code()
                                             : std::vector<int>();
    std::vector<double> coordinates;
    for (std::size_t value = 0; value < count; ++value) {
        const std::size_t index = value < relabelling.size() ? relabelling[value] : value;
        require(index < arity, "the constellation's pre-differential code names a missing point");
        for (const gr_complex point : constellation.map_to_points_v(index)) {
            coordinates.push_back(point.real());
            if (is_complex) {
                coordinates.push_back(point.imag());
            } else {
                constexpr float rounding = 1e-6F;
                require(std::abs(point.imag()) <= rounding * std::abs(point.real()),
                        "real samples need a constellation on the real axis; use demapper_cf");
            }
        }
    }
    return { coordinates, coordinates.size() / count };
}

template <typename Sample>
class demapper_impl final : public demapper<Sample>, public WordBlock
{
public:
    demapper_impl(const SymbolSet& symbols,
                  const DemapperSettings& settings,
                  const Framing& framing)
        : gr::block(std::string("ordept_demapper_") + type_letter<Sample> + 'f',
                    one_stream(sizeof(Sample)),
                    one_stream(sizeof(float))),
          WordBlock(symbols.axes() / axes_per_sample<Sample>, symbols.bits(), framing),
          d_symbols(symbols), d_estimator(symbols, settings.averaging)
    {
        set_noise_power(settings.noise_power);
    }

    void set_noise_power(std::optional<double> noise_power) final
    {
        constexpr double least = 1e-100;
        require(!noise_power || (*noise_power >= least && std::isfinite(*noise_power)),
                "noise_power must be positive and finite, or auto");
        const std::lock_guard lock(d_mutex);
        d_estimator.restart();
        d_given.reset();
        if (noise_power) {
            d_given = Channel{ 1, *noise_power / axes_per_sample<Sample> };
        }
    }

    double noise_power() const final
    {
        const std::lock_guard lock(d_mutex);
        return channel().variance * axes_per_sample<Sample>;
    }

    double esn0_db() const final
    {
        const std::lock_guard lock(d_mutex);
        const auto [gain, variance] = channel();
        return 10 * std::log10(gain * gain * d_symbols.mean_energy() / (2 * variance));
    }

private:
    Channel channel() const { return d_given.value_or(d_estimator.channel()); }

    void process(const void* input, std::size_t count, void* const* outputs) override
    {
        const std::lock_guard lock(d_mutex);
        const auto* symbols = static_cast<const float*>(input);
        auto* llrs = static_cast<float*>(outputs[0]);
        while (count > 0) {
            const std::size_t run =
                d_given ? count : std::min(count, d_estimator.symbols_until_update());
            d_symbols.demap(symbols, run, channel(), llrs);
            if (!d_given) {
                d_estimator.add(symbols, run);
            }
            symbols += run * d_symbols.axes();
            llrs += run * d_symbols.bits();
            count -= run;
        }
    }

    mutable std::mutex d_mutex;
    SymbolSet d_symbols;
    ChannelEstimator d_estimator;
    std::optional<Channel> d_given;
};

} // namespace

template <typename Sample>
typename demapper<Sample>::sptr
demapper<Sample>::make(const digital::constellation_sptr& constellation,
                       const DemapperSettings& settings,
                       const Framing& framing)
{
    require(constellation != nullptr, "constellation must not be null");
    require(settings.averaging > 0, "averaging must be a positive number of symbols");
    const SymbolSet symbols =
        read_points(*constellation, axes_per_sample<Sample> == 2, settings.pre_diff_code);
    return gnuradio::make_block_sptr<demapper_impl<Sample>>(symbols, settings, framing);
}

template class demapper<gr_complex>;
template class demapper<float>;

} // namespace gr::ordept
