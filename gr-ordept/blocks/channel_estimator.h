// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "symbol_set.h"

#include <cstddef>
#include <vector>

namespace gr::ordept {

/*!
 * Estimates gain and noise from symbols whose bits are unknown, by expectation-maximisation.
 *
 * Counting on hard decisions instead would read the SNR too high just where a code is needed.
 * The estimate changes after fixed numbers of symbols, however they are handed over.
 */
class ChannelEstimator
{
public:
    //! `averaging` is about how many symbols it remembers.
    ChannelEstimator(const SymbolSet& symbols, int averaging);

    const Channel& channel() const { return d_channel; }
    //! How many symbols add() may be given; channel() holds until they have all come.
    std::size_t symbols_until_update() const;
    void add(const float* symbols, std::size_t count);
    //! Forgets all symbols so far, and keeps channel() until the next update.
    void restart();

private:
    SymbolSums sum_batch();
    void fit_from_scratch();
    void track();
    void fit(const SymbolSums& sums);

    SymbolSet d_symbols;
    const double d_averaging;
    Channel d_channel;
    std::vector<float> d_batch;
    std::size_t d_batch_symbols = 0; // Wanted in d_batch for the next update.
    bool d_tracking = false;
    SymbolSums d_means;
    double d_seen = 0;
};

} // namespace gr::ordept
