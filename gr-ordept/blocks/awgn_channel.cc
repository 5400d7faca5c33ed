// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/awgn_channel.h>
#include <gnuradio/ordept/noise.h>

#include "checks.h"
#include "signatures.h"

#include <cmath>
#include <mutex>

namespace gr::ordept {

namespace {

//! N0/2. Throws if a parameter is out of range.
double variance_per_axis(double ebn0_db, const SignalFormat& format)
{
    const auto is_positive = [](double value) { return value > 0 && std::isfinite(value); };
    constexpr double least_ebn0_db = -200;
    require(ebn0_db >= least_ebn0_db, "ebn0 must be a number of dB, from -200 up");
    require(format.rate > 0 && format.rate <= 1, "rate must be k/n: above 0 and at most 1");
    require(is_positive(format.bits_per_symbol), "bits_per_symbol must be positive");
    require(is_positive(format.samples_per_symbol), "samples_per_symbol must be positive");
    require(is_positive(format.signal_power), "signal_power must be positive");
    const double energy_per_bit =
        format.signal_power * format.samples_per_symbol / (format.bits_per_symbol * format.rate);
    return energy_per_bit * std::pow(10.0, -ebn0_db / 10) / 2;
}

template <typename Sample>
class awgn_channel_impl final : public awgn_channel<Sample>
{
public:
    awgn_channel_impl(double ebn0_db, const SignalFormat& format, uint64_t seed)
        : gr::sync_block(std::string("ordept_awgn_channel_") + std::string(2, type_letter<Sample>),
                         one_stream(sizeof(Sample)),
                         one_stream(sizeof(Sample))),
          d_noise(seed), d_ebn0_db(ebn0_db), d_format(format),
          d_variance(variance_per_axis(ebn0_db, format))
    {
    }

    void set_ebn0(double ebn0_db) override
    {
        const std::lock_guard lock(d_mutex);
        d_variance = variance_per_axis(ebn0_db, d_format);
        d_ebn0_db = ebn0_db;
    }

    void set_rate(double rate) override
    {
        const std::lock_guard lock(d_mutex);
        SignalFormat format = d_format;
        format.rate = rate;
        d_variance = variance_per_axis(d_ebn0_db, format);
        d_format = format;
    }

    double ebn0() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_ebn0_db;
    }

    double noise_power() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_variance * axes_per_sample<Sample>;
    }

    int work(int samples, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* in = static_cast<const float*>(inputs[0]);
        auto* out = static_cast<float*>(outputs[0]);
        const std::size_t count = samples * axes_per_sample<Sample>;
        const auto deviation =
            static_cast<float>(std::sqrt(noise_power() / axes_per_sample<Sample>));
        d_noise.fill(out, count);
        for (std::size_t i = 0; i < count; ++i) {
            out[i] = in[i] + deviation * out[i];
        }
        return samples;
    }

private:
    GaussianNoise d_noise;
    mutable std::mutex d_mutex; // Guards the rest.
    double d_ebn0_db;
    SignalFormat d_format;
    double d_variance;
};

} // namespace

template <typename Sample>
typename awgn_channel<Sample>::sptr
awgn_channel<Sample>::make(double ebn0_db, const SignalFormat& format, uint64_t seed)
{
    return gnuradio::make_block_sptr<awgn_channel_impl<Sample>>(ebn0_db, format, seed);
}

template class awgn_channel<gr_complex>;
template class awgn_channel<float>;

} // namespace gr::ordept
