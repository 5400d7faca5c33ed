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
};

} // namespace gr::ordept
