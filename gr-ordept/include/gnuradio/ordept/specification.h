// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <string>
#include <utility>
#include <vector>

namespace gr::ordept {

//! "name:option=value,option=value", taken apart. Names are trimmed and in lower case.
struct ORDEPT_API Specification {
    explicit Specification(const std::string& text);

    std::string name;
    std::vector<std::pair<std::string, std::string>> settings;
};

} // namespace gr::ordept
