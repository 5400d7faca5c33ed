// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::ordept {

//! A bit whose LLR is above this adds nothing to the expected number of errors.
inline constexpr float negligible_llr = 14;

/*!
 * The factor that turns a packet's soft values, none of them NaN, into LLRs.
 *
 * It looks at magnitudes alone, so the false-accept bound holds whatever it returns.
 */
float estimate_llr_scale(const float* soft, std::size_t count);

} // namespace gr::ordept
