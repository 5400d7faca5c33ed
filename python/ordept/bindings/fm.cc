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
    const auto count = static_cast<py::ssize_t>(audio.frequency.size());
    return py::make_tuple(Array<float>(count, audio.frequency.data()),
                          Array<float>(count, audio.envelope.data()));
}

py::tuple follow_carrier(radio::CarrierFollower& follower, const Array<std::complex<float>>& iq)
{
    radio::FmAudio audio;
    {
        const py::gil_scoped_release release;
        audio = follower.push(iq.data(), iq.size());
    }
    return as_arrays(audio);
}

using RealArray = py::array_t<double, py::array::c_style | py::array::forcecast>;

radio::Reals reals_in(const RealArray& array)
{
    return { array.data(), array.data() + array.size() };
}

RealArray array_of(const radio::Reals& reals)
{
    return RealArray(static_cast<py::ssize_t>(reals.size()), reals.data());
}

void bind_pager_symbols(py::module_& module)
{
    module.def("integrals_at", [](const Array<float>& samples, const RealArray& times) {
        return array_of(radio::integrals_at(samples.data(), samples.size(), reals_in(times)));
    });
    module.def("correlation_coefficients",
               [](const RealArray& values, const RealArray& pattern, std::size_t stride) {
                   return array_of(radio::correlation_coefficients(
                       reals_in(values), reals_in(pattern), stride));
               });
    module.def("state_priors", [](const RealArray& likelihoods, const RealArray& transitions) {
        const std::size_t states = count_rows(transitions, likelihoods.shape(1));
        if (states == 0 || states != static_cast<std::size_t>(transitions.shape(1))) {
            throw std::invalid_argument("the transitions must be a square matrix");
        }
        return array_of(radio::state_priors(reals_in(likelihoods), reals_in(transitions), states));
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
