// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/fm_filters.h"

#include <gnuradio/ordept/api.h>

#include <complex>
#include <vector>

namespace gr::ordept::radio {

struct FmAudio {
    //! In Hz from the IQ's centre.
    std::vector<float> frequency;
    std::vector<float> envelope;
};

/*!
 * A channel filter that follows an FM carrier, and the discriminator behind it.
 *
 * The IQ passes through a bank of filters, each tuned a little higher than the last. FM has a
 * constant envelope, which noise, a neighbouring channel and a filter's edge all disturb. So the
 * filter whose output is steadiest is the one on the carrier, whatever the modulation and the
 * level. No filter has a delay, so a change of filter leaves the carrier's phase alone.
 */
class ORDEPT_API CarrierFollower
{
public:
    //! The bank is the symmetric `low_pass`, and `steps` copies on each side, `spacing` Hz apart.
    CarrierFollower(double sample_rate,
                    const std::vector<float>& low_pass,
                    int steps,
                    double spacing);

    //! Gives a sample for each sample, as far as the choice of filter is final.
    FmAudio push(const std::complex<float>* iq, std::size_t count);
    //! Gives the rest, by the present choice, but for the samples that the filter needs more for.
    FmAudio flush();

private:
    float load(std::size_t first, std::size_t count);
    kernels::PlanarIq loaded() const;
    void judge_frame();
    void give(std::size_t end, FmAudio& audio);

    double d_hertz_per_radian;
    double d_radians_per_step;
    int d_steps;
    std::size_t d_reach;
    std::size_t d_frame_length;
    double d_forgetting;
    std::vector<std::vector<float>> d_taps;
    std::vector<double> d_unsteadiness;
    int d_chosen;

    std::vector<std::complex<float>> d_samples;
    //! Up to these places in d_samples, the frames have been judged and the audio has been given.
    std::size_t d_judged;
    std::size_t d_given;
    std::vector<float> d_real, d_imaginary, d_filtered_real, d_filtered_imaginary;
};

} // namespace gr::ordept::radio
