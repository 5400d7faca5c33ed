// SPDX-License-Identifier: GPL-3.0-or-later
// What the stages must know of ordept-ml, to give a word the same result.
#pragma once

#include <gnuradio/ordept/options.h>

namespace gr::ordept {

//! elimination=false asks for the search of release 1.0, down to its ties and query counts.
inline bool uses_lanes_and_pairs(const DecoderOptions& options)
{
    return options.elimination.value_or(true);
}

} // namespace gr::ordept
