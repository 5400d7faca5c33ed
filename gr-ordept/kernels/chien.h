// SPDX-License-Identifier: GPL-3.0-or-later
// The Chien search, which tries every position of a word as a root of the error locator.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! The kernel reads this many values past the last position.
inline constexpr std::size_t chien_slack = 64;

/*!
 * `terms` has the values of each of a polynomial's terms but its constant 1, at each position in
 * turn. Writes the positions in [first, end) at which the polynomial is zero, and returns their
 * number.
 */
using FindRoots = int(const uint16_t* const* terms,
                      std::size_t term_count,
                      std::size_t first,
                      std::size_t end,
                      uint16_t* positions);
FindRoots& find_roots_kernel();

} // namespace gr::ordept::kernels
