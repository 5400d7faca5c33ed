// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <string>
#include <vector>

namespace gr::ordept {

//! The instruction sets that this machine can run, best first; "scalar" is always last.
ORDEPT_API std::vector<std::string> instruction_sets();

//! The one in use: the best, unless ORDEPT_SIMD or use_instruction_set() names another.
ORDEPT_API std::string instruction_set();

//! Applies to decoders made from now on. Throws std::invalid_argument if it cannot run here.
ORDEPT_API void use_instruction_set(const std::string& name);

} // namespace gr::ordept
