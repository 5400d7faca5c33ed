// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

namespace gr::ordept::bindings {

void bind_stage_block(pybind11::module_& module);

} // namespace gr::ordept::bindings
