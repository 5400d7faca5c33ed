// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/sync_block.h>

#include <cstdint>

namespace gr::ordept {

//! What turns Eb/N0 into a noise power.
struct SignalFormat {
    //! Message bits a code bit, k/n.
    double rate = 1;
    double bits_per_symbol = 1;
    double samples_per_symbol = 1;
    //! The mean |sample|^2 of the signal.
    double signal_power = 1;
};

/*!
 * Adds white Gaussian noise with true tails. Each axis gets variance N0/2.
 *
 * A seed gives the same noise however the stream is cut. The setters are safe while it runs.
 */
template <typename Sample>
class ORDEPT_API awgn_channel : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_channel>;

    static sptr make(double ebn0_db, const SignalFormat& format = {}, uint64_t seed = 0);

    virtual void set_ebn0(double ebn0_db) = 0;
    virtual void set_rate(double rate) = 0;
    virtual double ebn0() const = 0;
    //! The mean |noise|^2 of a sample: N0 if complex, N0/2 if real.
    virtual double noise_power() const = 0;
};

using awgn_channel_cc = awgn_channel<gr_complex>;
using awgn_channel_ff = awgn_channel<float>;

} // namespace gr::ordept
