// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/code_tables.h"
#include "kernels/hard_screen.h"

namespace gr::ordept {

//! The tables of kernels/hard_screen.h for a BCH code of n ≤ 256. Decoders of one code share them.
class BchScreen
{
public:
    //! Whether this is a BCH code whose field elements fit in a byte.
    static bool suits(const CodeTables& code);

    explicit BchScreen(const CodeTables& code);

    kernels::ScreenedCode for_kernel() const;

private:
    kernels::ScreenedCode d_sizes{};
    std::vector<kernels::NibbleMap> d_sums;
    std::vector<kernels::NibbleMap> d_products;
    std::vector<uint8_t> d_root_powers;
};

} // namespace gr::ordept
