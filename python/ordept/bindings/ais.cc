// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/radio/ais_preambles.h"
#include "core/radio/gmsk.h"
#include "kernels/ais_search.h"
#include "kernels/tuner.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {

namespace {

using AisIq = Array<std::complex<float>>;

AisIq push_to_tuner(kernels::Tuner& tuner, const AisIq& iq)
{
    return array_of(without_gil([&] { return tuner.push(iq.data(), iq.size()); }));
}

//! A row of tuned IQ for each row of `oscillators`.
AisIq tuned(const AisIq& iq, const AisIq& oscillators, const kernels::ChannelTaps& taps)
{
    const std::size_t count = iq.size();
    const std::size_t rows = count_rows(oscillators, iq.size());
    if (count % kernels::ais_granule != 0) {
        throw std::invalid_argument("the IQ must fill whole granules");
    }
    AisIq result({ rows, count });
    const auto* in = reinterpret_cast<const float*>(iq.data());
    const auto* turns = reinterpret_cast<const float*>(oscillators.data());
    auto* out = reinterpret_cast<float*>(result.mutable_data());
    const py::gil_scoped_release release;
    for (std::size_t first = 0; first < 2 * rows * count; first += 2 * count) {
        kernels::ais_kernels().tune(in, turns + first, count, taps, out + first);
    }
    return result;
}

//! A row of symbols for each row of IQ.
Array<float> coherent_symbols(const AisIq& bursts)
{
    const std::size_t length = bursts.shape(1) / radio::gmsk_phases;
    const std::size_t rows = count_rows(bursts, length * radio::gmsk_phases);
    Array<float> result({ rows, length });
    float* out = result.mutable_data();
    const py::gil_scoped_release release;
    for (std::size_t first = 0; first < rows * length; first += length) {
        radio::coherent_symbols(bursts.data() + first * radio::gmsk_phases, length, out + first);
    }
    return result;
}

} // namespace

void bind_ais(py::module_& module)
{
    auto ais = module.def_submodule("ais");
    ais.attr("IQ_PHASES") = radio::gmsk_phases;
    ais.attr("SEARCH_PHASES") = kernels::ais_search_phases;
    ais.attr("PREAMBLE_SYMBOLS") = kernels::ais_preamble_symbols;
    py::class_<kernels::Tuner>(ais, "Tuner")
        .def(py::init<double, double, double, double>())
        .def("push", &push_to_tuner);
    ais.def("tuned", &tuned);
    ais.def("coherent_symbols", &coherent_symbols);
    ais.def("preambles_in_audio", [](const Array<float>& audio) {
        const py::gil_scoped_release release;
        return radio::preambles_in_audio(audio.data(), audio.size());
    });
    ais.def("preambles_in_iq", [](const AisIq& iq) {
        const std::size_t rows = count_rows(iq, iq.shape(1));
        const py::gil_scoped_release release;
        return radio::preambles_in_iq(iq.data(), rows, iq.shape(1));
    });
}

} // namespace gr::ordept::bindings
