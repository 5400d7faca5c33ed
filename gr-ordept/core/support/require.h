// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <stdexcept>
#include <string>

namespace gr::ordept {

inline void require(bool condition, const std::string& complaint)
{
    if (!condition) {
        throw std::invalid_argument(complaint);
    }
}

} // namespace gr::ordept
