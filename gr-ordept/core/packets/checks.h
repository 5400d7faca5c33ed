// SPDX-License-Identifier: GPL-3.0-or-later
// What the repairers share: the options of their decoder, and its false-accept bound.
#pragma once

#include "core/packets/llr_scale.h"
#include "core/soft/chance.h"
#include "core/support/require.h"

#include <gnuradio/ordept/packet_repairer.h>

namespace gr::ordept::packets {

//! A repairer gives its decoder LLRs whose positive values stand for 1, whatever its own input.
//! Only where the user has vouched for their scale is the false-accept bound held to it.
inline DecoderOptions checked_for_repair(const RepairSettings& settings)
{
    DecoderOptions options = settings.decoder;
    require(options.takes("max_false_accept"),
            "repair needs an ORDEPT decoder, not " + options.algorithm_name());
    require(options.is_automatic("false_accept_scale"),
            "false_accept_scale does not apply here: give llr_scale");
    check_llr_scale(settings.llr_scale);
    options.set("false_accept_scale", settings.llr_scale ? "1" : "auto");
    options.positive_bit = 1;
    return options;
}

//! The least max_false_accept that admits this weight, as that decoder judges it.
inline double
least_false_accept(const Decoder& decoder, const float* llrs, std::size_t n, float weight)
{
    const ChanceBound bound(llrs,
                            n,
                            decoder.code()->n() - decoder.code()->k(),
                            decoder.options().value("false_accept_scale"));
    return std::exp(std::min(bound.log_chance(weight), 0.0));
}

} // namespace gr::ordept::packets
