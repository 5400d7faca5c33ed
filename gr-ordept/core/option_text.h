// SPDX-License-Identifier: GPL-3.0-or-later
// Reads and writes option values, in any locale. Errors name the option.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::ordept {

//! Trimmed and in lower case.
std::string normalised(const std::string& text);
std::string joined(const std::vector<std::string>& names);

[[noreturn]] void
refuse_value(const std::string& option, const std::string& value, const std::string& wanted);

void read_value(const std::string& option, const std::string& text, bool& value);
void read_value(const std::string& option, const std::string& text, uint32_t& value);
void read_value(const std::string& option, const std::string& text, double& value);

std::string value_text(bool value);
std::string value_text(uint32_t value);
std::string value_text(float value);
std::string value_text(double value);

} // namespace gr::ordept
