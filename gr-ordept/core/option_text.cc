// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/option_text.h"

#include <gnuradio/ordept/specification.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace gr::ordept {
namespace {

template <typename Number>
std::string shortest_text(Number value)
{
    char buffer[32];
    return { buffer, std::to_chars(buffer, buffer + sizeof buffer, value).ptr };
}

bool read_number(const std::string& text, double& value)
{
    const std::string trimmed = normalised(text);
    const char* end = trimmed.data() + trimmed.size();
    const auto result = std::from_chars(trimmed.data(), end, value);
    return result.ec == std::errc() && result.ptr == end && !std::isnan(value);
}

} // namespace

std::string normalised(const std::string& text)
{
    constexpr const char* spaces = " \t\r\n";
    const std::size_t first = text.find_first_not_of(spaces);
    if (first == std::string::npos) {
        return "";
    }
    std::string result = text.substr(first, text.find_last_not_of(spaces) + 1 - first);
    std::transform(result.begin(), result.end(), result.begin(), [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    });
    return result;
}

std::string joined(const std::vector<std::string>& names)
{
    std::string text;
    for (const std::string& name : names) {
        text += (text.empty() ? "" : ", ") + name;
    }
    return text;
}

void refuse_value(const std::string& option, const std::string& value, const std::string& wanted)
{
    throw std::invalid_argument(option + " must be " + wanted + ", not '" + value + "'");
}

void read_value(const std::string& option, const std::string& text, bool& value)
{
    const std::string word = normalised(text);
    const bool is_true = word == "true" || word == "1" || word == "yes" || word == "on";
    if (!is_true && word != "false" && word != "0" && word != "no" && word != "off") {
        refuse_value(option, text, "true or false");
    }
    value = is_true;
}

void read_value(const std::string& option, const std::string& text, uint32_t& value)
{
    double number = 0;
    if (!read_number(text, number) || number < 0 || number != std::floor(number)) {
        refuse_value(option, text, "a whole number that is not negative");
    }
    // Counts have 32 bits, so a larger limit means the same as the largest.
    value = static_cast<uint32_t>(std::min<double>(number, UINT32_MAX));
}

void read_value(const std::string& option, const std::string& text, double& value)
{
    if (!read_number(text, value)) {
        refuse_value(option, text, "a number");
    }
}

std::string value_text(bool value) { return value ? "true" : "false"; }
std::string value_text(uint32_t value) { return std::to_string(value); }
std::string value_text(float value) { return shortest_text(value); }
std::string value_text(double value) { return shortest_text(value); }

Specification::Specification(const std::string& text)
    : name(normalised(text.substr(0, text.find(':'))))
{
    const std::size_t colon = text.find(':');
    std::istringstream rest(colon == std::string::npos ? "" : text.substr(colon + 1));
    for (std::string setting; std::getline(rest, setting, ',');) {
        const std::size_t equals = setting.find('=');
        if (equals != std::string::npos) {
            settings.emplace_back(normalised(setting.substr(0, equals)),
                                  setting.substr(equals + 1));
        } else if (!normalised(setting).empty()) {
            throw std::invalid_argument("'" + setting + "' is not of the form option=value");
        }
    }
}

} // namespace gr::ordept
