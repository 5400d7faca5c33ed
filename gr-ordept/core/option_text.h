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

//! "name:option=value,...", with the options that are not at their defaults.
template <typename Options>
std::string specification_text(std::string name, const Options& options, const Options& defaults)
{
    char separator = ':';
    for (const std::string& option : options.option_names()) {
        if (options.get(option) != defaults.get(option)) {
            name += separator + option + "=" + options.get(option);
            separator = ',';
        }
    }
    return name;
}

} // namespace gr::ordept
