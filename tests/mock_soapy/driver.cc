// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver, "ordept_mock", that plays a file of complex floats as if it were on the air.
//
// Device arguments:
//   file, rate, frequency   the recording, its sample rate and its centre
//   drop_at, drop_count     lose this many samples at this one, and report an overflow
// Tuning away from `frequency` shifts the signal. After the file's end, reads time out.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <fstream>
#include <thread>

namespace {

double number(const SoapySDR::Kwargs& arguments, const std::string& key)
{
    const auto found = arguments.find(key);
    return found == arguments.end() ? 0 : std::stod(found->second);
}

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(const SoapySDR::Kwargs& arguments)
        : d_file(arguments.at("file"), std::ios::binary), d_rate(number(arguments, "rate")),
          d_centre(number(arguments, "frequency")),
          d_drop_at(static_cast<size_t>(number(arguments, "drop_at"))),
          d_drop_count(static_cast<size_t>(number(arguments, "drop_count")))
    {
    }

    size_t getNumChannels(int direction) const override { return direction == SOAPY_SDR_RX; }
    std::vector<std::string> listAntennas(int, size_t) const override { return { "RX" }; }
    SoapySDR::Range getGainRange(int, size_t) const override { return { 0, 50 }; }
    bool hasGainMode(int, size_t) const override { return true; }
    double getSampleRate(int, size_t) const override { return d_rate; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return { { d_rate, d_rate } };
    }

    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_tuned = frequency;
    }

    SoapySDR::Stream* setupStream(int,
                                  const std::string&,
                                  const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    size_t getStreamMTU(SoapySDR::Stream*) const override { return 4096; }

    int readStream(
        SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&, long) override
    {
        if (d_drop_count > 0) {
            if (d_position == d_drop_at) {
                d_file.ignore(static_cast<std::streamsize>(d_drop_count * sizeof(Sample)));
                d_position += d_drop_count;
                d_drop_count = 0;
                return SOAPY_SDR_OVERFLOW;
            }
            count = std::min(count, d_drop_at - d_position);
        }
        auto* samples = static_cast<Sample*>(buffers[0]);
        d_file.read(reinterpret_cast<char*>(samples),
                    static_cast<std::streamsize>(count * sizeof(Sample)));
        count = d_file.gcount() / sizeof(Sample);
        if (count == 0) {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            return SOAPY_SDR_TIMEOUT;
        }
        const double shift = (d_centre - d_tuned) / d_rate;
        for (size_t i = 0; i < count; ++i, ++d_position) {
            // What lies outside the tuned band is filtered away.
            const double gain = std::fabs(shift) < 0.5 ? 1 : 0;
            samples[i] *= Sample(std::polar(gain, 2 * M_PI * shift * d_position));
        }
        return static_cast<int>(count);
    }

private:
    using Sample = std::complex<float>;

    std::ifstream d_file;
    double d_rate;
    double d_centre;
    size_t d_drop_at;
    size_t d_drop_count;
    double d_tuned = 0;
    size_t d_position = 0;
};

SoapySDR::KwargsList find_radio(const SoapySDR::Kwargs& arguments)
{
    return arguments.count("file") != 0 ? SoapySDR::KwargsList{ arguments }
                                        : SoapySDR::KwargsList{};
}

SoapySDR::Device* make_radio(const SoapySDR::Kwargs& arguments) { return new MockRadio(arguments); }

const SoapySDR::Registry registration("ordept_mock", find_radio, make_radio, SOAPY_SDR_ABI_VERSION);

} // namespace
