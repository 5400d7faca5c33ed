// SPDX-License-Identifier: GPL-3.0-or-later
// The binary form of a Reed-Solomon code.
#pragma once

#include "core/support/packed_bits.h"

#include <gnuradio/ordept/code.h>

namespace gr::ordept {

//! Returns the form with its basis filled in. Throws std::invalid_argument unless it gives a code
//! of n bits within the limits.
ReedSolomonForm checked_reed_solomon(int n, ReedSolomonForm form);

//! Returns H, whose row m j + b is bit b of the word's value at root j. So a word's syndrome holds
//! the power sums that algebraic decoding starts from.
std::vector<BitVector> reed_solomon_checks(int n, const ReedSolomonForm& form);

} // namespace gr::ordept
