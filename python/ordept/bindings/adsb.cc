// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/mode_s_search.h>

namespace gr::ordept::bindings {

namespace {

//! The candidates, as a structured array.
Array<ModeSCandidate> push(ModeSSearch& search, const Converted<std::complex<float>>& iq)
{
    return array_of(without_gil([&] { return search.push(iq.data(), iq.size()); }));
}

} // namespace

void bind_adsb(py::module_& module)
{
    PYBIND11_NUMPY_DTYPE(ModeSCandidate, time, quality, syndrome, format, bits, squitter, soft);
    py::class_<ModeSSearch>(module, "ModeSSearch")
        .def(py::init<double, bool>())
        .def_readonly_static("max_sample_rate", &ModeSSearch::max_sample_rate)
        .def("push", &push);
}

} // namespace gr::ordept::bindings
