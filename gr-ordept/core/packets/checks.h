// SPDX-License-Identifier: GPL-3.0-or-later
// Checks of the settings that the repairers share.
#pragma once

#include "core/support/require.h"

#include <gnuradio/ordept/options.h>

namespace gr::ordept::packets {

//! A repairer gives its decoder LLRs whose positive values stand for 1, whatever its own input.
inline DecoderOptions checked_for_repair(DecoderOptions options)
{
    require(options.takes("max_false_accept"),
            "repair needs an ORDEPT decoder, not " + options.algorithm_name());
    options.positive_bit = 1;
    return options;
}

} // namespace gr::ordept::packets
