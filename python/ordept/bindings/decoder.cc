// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

void gr::ordept::bindings::bind_decoder(py::module_& /*module*/) {}
