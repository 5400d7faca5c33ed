// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::ordept {

/*!
 * The factor that turns a packet's soft values, none of them NaN, into LLRs.
 *
 * It looks at magnitudes alone, so the false-accept bound holds whatever it returns.
 * `soft` must be readable up to the next multiple of 64.
 */
float estimate_llr_scale(const float* soft, std::size_t count);

} // namespace gr::ordept
