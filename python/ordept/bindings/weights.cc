// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/weights.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {

namespace {

std::vector<uint64_t> count_weights_of_rows(const Array<uint8_t>& rows)
{
    const BitMatrix matrix = to_matrix(rows);
    SignalCheck check_signals;
    const py::gil_scoped_release release;
    return count_weights(matrix, check_signals);
}

} // namespace

void bind_weights(py::module_& module)
{
    module.def("count_weights", &count_weights_of_rows);

    PYBIND11_NUMPY_DTYPE(
        WeightSample, share, found, found_once, found_twice, expected_finds, least_expected_finds);
    py::class_<WeightSampler>(module, "WeightSampler")
        .def(py::init<const Code&>())
        .def("run", &WeightSampler::run, py::call_guard<py::gil_scoped_release>())
        .def("examples", &WeightSampler::examples)
        .def("samples", [](const WeightSampler& sampler) { return array_of(sampler.samples()); });
}

} // namespace gr::ordept::bindings
