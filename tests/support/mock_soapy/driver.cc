// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver, "ordept_mock", that plays a file of complex floats as if it were on the air.
//
// Device arguments:
//   file, rate, frequency   the recording, its sample rate and its centre
//   like                    a real radio of models.h to imitate; without it, a well-behaved one
//   ppm                     how fast its clock is
//   left_on                 1 if an earlier program left its bias tee on
//   drop_at, drop_count     lose this many samples at this one, and report an overflow
// Tuning away from `frequency` shifts the signal. After the file's end, reads time out, as they do
// when a radio is unplugged. A radio that imitates another is deaf at a low gain, and has a spike
// at 0 Hz unless it removes DC.
#include "models.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <fstream>
#include <thread>

namespace {

using Sample = std::complex<float>;

double number(const SoapySDR::Kwargs& arguments, const std::string& key)
{
    const auto found = arguments.find(key);
    return found == arguments.end() ? 0 : std::stod(found->second);
}

std::vector<Sample> read_samples(const std::string& path)
{
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<Sample> samples(file ? static_cast<size_t>(file.tellg()) / sizeof(Sample) : 0);
    file.seekg(0).read(reinterpret_cast<char*>(samples.data()),
                       static_cast<std::streamsize>(samples.size() * sizeof(Sample)));
    return samples;
}

Model model_for(const SoapySDR::Kwargs& arguments)
{
    if (arguments.count("like") != 0) {
        return models.at(arguments.at("like"));
    }
    const auto rates = only({ number(arguments, "rate") });
    return {
        { "RX" }, "", rates, { 0, 6e9 }, { { "GAIN", 0, 50, true } }, Correction::none, false
    };
}

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(const SoapySDR::Kwargs& arguments)
        : d_model(model_for(arguments)), d_awkward(arguments.count("like") != 0),
          d_air(read_samples(arguments.at("file"))), d_air_rate(number(arguments, "rate")),
          d_centre(number(arguments, "frequency")), d_ppm(number(arguments, "ppm")),
          d_drop_at(static_cast<size_t>(number(arguments, "drop_at"))),
          d_drop_count(static_cast<size_t>(number(arguments, "drop_count"))),
          d_bias_tee(number(arguments, "left_on") != 0)
    {
        for (const Stage& stage : d_model.stages) {
            d_gains[stage.name] = d_model.gain_is_reduction ? stage.most : stage.least;
        }
    }

    size_t getNumChannels(int direction) const override { return direction == SOAPY_SDR_RX; }
    std::vector<std::string> listAntennas(int, size_t) const override { return d_model.antennas; }
    void setAntenna(int, size_t, const std::string& name) override { d_antenna = name; }
    std::string getAntenna(int, size_t) const override { return d_antenna; }

    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfo setting;
        setting.key = d_model.bias_tee;
        // GNU Radio 3.10.5 answers read_setting from this, and never asks readSetting.
        setting.value = readSetting(setting.key);
        setting.type = SoapySDR::ArgInfo::BOOL;
        return setting.key.empty() ? SoapySDR::ArgInfoList{} : SoapySDR::ArgInfoList{ setting };
    }
    void writeSetting(const std::string&, const std::string& value) override
    {
        d_bias_tee = value == "true";
    }
    std::string readSetting(const std::string&) const override
    {
        return d_bias_tee ? "true" : "false";
    }

    std::vector<std::string> listGains(int, size_t) const override
    {
        std::vector<std::string> names;
        names.reserve(d_model.stages.size());
        for (const Stage& stage : d_model.stages) {
            names.push_back(stage.name);
        }
        return names;
    }
    SoapySDR::Range getGainRange(int, size_t, const std::string& name) const override
    {
        const auto stage = std::find_if(d_model.stages.begin(),
                                        d_model.stages.end(),
                                        [&](const Stage& each) { return each.name == name; });
        return { stage->least, stage->most };
    }
    void setGain(int, size_t, const std::string& name, double gain) override
    {
        d_gains[name] = gain;
    }
    double getGain(int, size_t, const std::string& name) const override { return d_gains.at(name); }
    bool hasGainMode(int, size_t) const override { return d_model.stages[0].automatic; }
    void setGainMode(int, size_t, bool automatic) override { d_automatic = automatic; }

    bool hasDCOffsetMode(int, size_t) const override { return d_model.removes_dc; }
    void setDCOffsetMode(int, size_t, bool automatic) override { d_dc_removed = automatic; }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return d_model.rates; }
    void setSampleRate(int, size_t, double rate) override { d_rate = rate; }
    double getSampleRate(int, size_t) const override { return d_rate; }

    // As in SoapyRTLSDR, only the components are given here. SoapySDR's own setFrequency sets each
    // in turn to what the earlier ones left over, and so overwrites the correction.
    std::vector<std::string> listFrequencies(int, size_t) const override
    {
        if (d_model.correction == Correction::none) {
            return { "RF" };
        }
        return { "RF", "CORR" };
    }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string& name) const override
    {
        return { name == "RF" ? d_model.frequencies : SoapySDR::Range(-1000, 1000) };
    }
    void setFrequency(
        int, size_t, const std::string& name, double value, const SoapySDR::Kwargs&) override
    {
        if (name == "RF") {
            d_tuned = std::trunc(value);
        } else {
            d_correction = d_model.correction == Correction::whole_ppm ? std::trunc(value) : value;
        }
    }
    double getFrequency(int, size_t, const std::string& name) const override
    {
        return name == "RF" ? d_tuned : d_correction;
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
                d_position += d_drop_count;
                d_drop_count = 0;
                return SOAPY_SDR_OVERFLOW;
            }
            count = std::min(count, d_drop_at - d_position);
        }
        count = play(static_cast<Sample*>(buffers[0]), count);
        if (count == 0) {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            return SOAPY_SDR_TIMEOUT;
        }
        return static_cast<int>(count);
    }

private:
    //! It needs half of its gain, of which automatic gain gives 70% in the stages that it drives.
    bool is_deaf() const
    {
        double surplus = 0;
        for (const Stage& stage : d_model.stages) {
            const double span = stage.most - stage.least;
            const double set = d_gains.at(stage.name) - stage.least;
            const double gain = d_model.gain_is_reduction ? span - set : set;
            surplus += (d_automatic && stage.automatic ? 0.7 * span : gain) - span / 2;
        }
        return d_awkward && (surplus < 0 || d_rate < d_model.least_good_rate);
    }

    size_t play(Sample* samples, size_t count)
    {
        const double tuned = d_tuned * (1 + 1e-6 * d_ppm) / (1 + 1e-6 * d_correction);
        const double shift = (d_centre - tuned) / d_rate;
        // What lies outside the tuned band is filtered away.
        const double gain = std::fabs(shift) < 0.5 && !is_deaf() ? 1 : 0;
        const float spike = d_awkward && !d_dc_removed ? 2 : 0;
        const std::complex<double> step = std::polar(1.0, 2 * M_PI * shift);
        std::complex<double> turn = std::polar(gain, 2 * M_PI * shift * d_position);
        for (size_t i = 0; i < count; ++i, ++d_position, turn *= step) {
            const double at = d_position * (d_air_rate / d_rate);
            const auto before = static_cast<size_t>(at);
            if (before + 1 >= d_air.size()) {
                return i;
            }
            const auto late = static_cast<float>(at - before);
            const Sample air = (1 - late) * d_air[before] + late * d_air[before + 1];
            samples[i] = air * Sample(turn) + spike;
        }
        return count;
    }

    Model d_model;
    bool d_awkward;
    std::vector<Sample> d_air;
    double d_air_rate;
    double d_centre;
    double d_ppm;
    size_t d_drop_at;
    size_t d_drop_count;
    bool d_bias_tee;
    std::string d_antenna = d_model.antennas.front();
    std::map<std::string, double> d_gains;
    bool d_automatic = false;
    bool d_dc_removed = false;
    double d_correction = 0;
    double d_rate = d_air_rate;
    double d_tuned = 0;
    size_t d_position = 0;
};

SoapySDR::KwargsList find_radio(const SoapySDR::Kwargs& arguments)
{
    return arguments.count("file") != 0 ? SoapySDR::KwargsList{ arguments }
                                        : SoapySDR::KwargsList{};
}

SoapySDR::Device* make_radio(const SoapySDR::Kwargs& arguments) { return new MockRadio(arguments); }

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): SoapySDR finds drivers this way
const SoapySDR::Registry registration("ordept_mock", find_radio, make_radio, SOAPY_SDR_ABI_VERSION);

} // namespace
