// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/code_tables.h"

namespace gr::ordept {

/*!
 * How a code's light codewords compare with a random code's. They decide how often a wrong codeword
 * comes close to the right one. Decoders of one code share this.
 */
struct LightCodewords {
    explicit LightCodewords(const CodeTables& code);

    //! The logarithm of how many times as common a sample shows them to be; 0 if no more so.
    float log_excess;
    //! The logarithm of the chance that a candidate of the sample nearly wins against the best one.
    float log_chance_of_rival;
    //! How many pivots such a rival changes, as a share of what one of a random code does.
    float spread_of_rival;
};

} // namespace gr::ordept
