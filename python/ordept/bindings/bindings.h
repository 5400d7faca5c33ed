// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

namespace py = pybind11;

namespace gr::ordept::bindings {

void bind_code(py::module_& module);
void bind_weights(py::module_& module);
void bind_decoder(py::module_& module);
void bind_product(py::module_& module);
void bind_ofec(py::module_& module);
void bind_simulation(py::module_& module);
void bind_packet_repair(py::module_& module);
void bind_fm(py::module_& module);
void bind_framers(py::module_& module);
void bind_adsb(py::module_& module);
void bind_ais(py::module_& module);
void bind_modems(py::module_& module);

} // namespace gr::ordept::bindings
