// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/digital/constellation.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/framing.h>

#include <optional>

namespace gr::ordept {

struct DemapperSettings {
    /*!
     * The mean |noise|^2 of a sample, for a signal at the constellation's own scale. With no
     * value, the noise power and the signal's amplitude are both estimated.
     */
    std::optional<double> noise_power;
    //! About how many symbols the estimate remembers.
    int averaging = 10000;
    //! Undoes the constellation's pre-differential code, which Constellation Modulator applies.
    bool pre_diff_code = false;
};

/*!
 * Turns symbols in white Gaussian noise into exact LLRs, log(P1/P0), highest bit first.
 *
 * A symbol with a NaN gives erasures, and no LLR is ever NaN or infinite.
 */
template <typename Sample>
class ORDEPT_API demapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<demapper>;

    static sptr make(const digital::constellation_sptr& constellation,
                     const DemapperSettings& settings = {},
                     const Framing& framing = {});

    //! No value starts a new estimate.
    virtual void set_noise_power(std::optional<double> noise_power) = 0;
    //! The value in use, given or estimated.
    virtual double noise_power() const = 0;
    //! Es/N0 as the LLRs assume it. Real noise has power N0/2.
    virtual double esn0_db() const = 0;
};

using demapper_cf = demapper<gr_complex>;
//! For constellations on the real axis.
using demapper_ff = demapper<float>;

} // namespace gr::ordept
