// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/code.h>

#include <stdexcept>
#include <string>

namespace gr::ordept {

inline void require(bool condition, const std::string& complaint)
{
    if (!condition) {
        throw std::invalid_argument(complaint);
    }
}

//! For initialiser lists, which would otherwise dereference a null pointer.
template <typename AnyCode>
const AnyCode& checked(const std::shared_ptr<AnyCode>& code)
{
    require(code != nullptr, "code must not be null");
    return *code;
}

} // namespace gr::ordept
