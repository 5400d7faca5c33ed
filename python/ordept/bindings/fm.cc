// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/radio/carrier_follower.h"
#include "core/radio/pager_symbols.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {

namespace {

py::tuple as_arrays(const radio::FmAudio& audio)
{
    return py::make_tuple(array_of(audio.frequency), array_of(audio.envelope));
}

py::tuple follow_carrier(radio::CarrierFollower& follower, const Array<std::complex<float>>& iq)
{
    return as_arrays(without_gil([&] { return follower.push(iq.data(), iq.size()); }));
}

using RealArray = Converted<double>;

void bind_pager_symbols(py::module_& module)
{
    module.def("integrals_at", [](const Array<float>& samples, const RealArray& times) {
        return array_of(radio::integrals_at(samples.data(), samples.size(), vector_of(times)));
    });
    module.def("correlation_coefficients",
               [](const RealArray& values, const RealArray& pattern, std::size_t stride) {
                   return array_of(radio::correlation_coefficients(
                       vector_of(values), vector_of(pattern), stride));
               });
    module.def("state_priors", [](const RealArray& likelihoods, const RealArray& transitions) {
        const std::size_t states = count_rows(transitions, likelihoods.shape(1));
        if (states == 0 || states != static_cast<std::size_t>(transitions.shape(1))) {
            throw std::invalid_argument("the transitions must be a square matrix");
        }
        return array_of(
            radio::state_priors(vector_of(likelihoods), vector_of(transitions), states));
    });
}

} // namespace

void bind_fm(py::module_& module)
{
    bind_pager_symbols(module);
    py::class_<radio::CarrierFollower>(module, "CarrierFollower")
        .def(py::init<double, const std::vector<float>&, int, double>())
        .def("push", &follow_carrier)
        .def("flush", [](radio::CarrierFollower& follower) { return as_arrays(follower.flush()); });
}

} // namespace gr::ordept::bindings
