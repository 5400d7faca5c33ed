// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/radio/modems/equaliser.h"
#include "core/radio/modems/filter.h"
#include "core/radio/modems/levels.h"
#include "core/radio/modems/resampling.h"
#include "core/radio/modems/sequences.h"
#include "core/radio/modems/timing_line.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {

namespace modems {
namespace {

using Phasor = std::complex<float>;
template <typename T = float>
using Input = Converted<T>;

void check_shape(bool fits)
{
    if (!fits) {
        throw std::invalid_argument("the arrays' shapes do not fit");
    }
}

std::size_t whole_count(const py::array& values, std::size_t each)
{
    check_shape(values.size() % each == 0);
    return values.size() / each;
}

std::size_t row_length(const py::array& rows)
{
    return std::max<py::ssize_t>(rows.shape(rows.ndim() - 1), 1);
}

//! Returns a flat array that fill() has written without the GIL.
template <typename T = float, typename Fill>
Array<T> filled(std::size_t count, Fill fill)
{
    Array<T> result(static_cast<py::ssize_t>(count));
    T* out = result.mutable_data();
    without_gil([&] { fill(out); });
    return result;
}

template <typename Sample>
Array<Sample> resampled(
    const Array<Sample>& samples, std::size_t edge, double start, double width, std::size_t count)
{
    check_shape(std::isfinite(start + width));
    return filled<Sample>(count, [&](Sample* out) {
        radio::resample(reinterpret_cast<const float*>(samples.data()),
                        samples.size(),
                        std::is_same_v<Sample, float> ? 1 : 2,
                        edge,
                        { start, width, count },
                        reinterpret_cast<float*>(out));
    });
}

Array<float> filtered(const Input<>& rows, const Input<>& taps)
{
    const std::size_t count = row_length(rows);
    return filled(rows.size(), [&](float* out) {
        radio::filter_rows(rows.data(), rows.size() / count, count, vector_of(taps), out);
    });
}

Array<float>
sampled(const Input<>& signal, const Input<double>& instants, const std::vector<int>& lags)
{
    check_shape(signal.size() > 0 || instants.size() == 0);
    return filled(lags.size() * instants.size(), [&](float* out) {
        radio::sample_at(signal.data(), signal.size(), instants.data(), instants.size(), lags, out);
    });
}

Array<Phasor> spectral_line(const Input<>& strengths)
{
    const std::size_t symbols = whole_count(strengths, radio::symbol_phases);
    return filled<Phasor>(
        symbols, [&](Phasor* out) { radio::spectral_line(strengths.data(), symbols, out); });
}

py::tuple levelled(const Input<>& audio)
{
    const std::size_t groups = whole_count(audio, radio::group_symbols * radio::symbol_phases);
    Array<float> eyes(static_cast<py::ssize_t>(groups));
    const auto fill = [&](float* out) {
        radio::level_audio(audio.data(), groups, out, eyes.mutable_data());
    };
    return py::make_tuple(filled(audio.size(), fill), eyes);
}

Array<float> evenness(const Input<>& symbols)
{
    const std::size_t groups = whole_count(symbols, radio::group_symbols);
    return filled(groups,
                  [&](float* out) { radio::measure_evenness(symbols.data(), groups, out); });
}

Array<float> fitted(const std::vector<Input<>>& features,
                    const Input<>& targets,
                    const Input<>& weights,
                    const Input<>& window)
{
    const std::size_t groups = weights.size();
    const std::size_t each = row_length(weights);
    check_shape(whole_count(targets, radio::group_symbols) == groups);
    std::vector<const float*> rows;
    for (const Input<>& feature : features) {
        check_shape(feature.size() == targets.size());
        rows.push_back(feature.data());
    }
    return filled(targets.size(), [&](float* out) {
        radio::fit_groups(
            rows, targets.data(), weights.data(), groups / each, each, vector_of(window), out);
    });
}

Array<float>
sequence_margins(const Input<Phasor>& tones, const Input<Phasor>& steps, std::size_t neighbours)
{
    const std::size_t groups = whole_count(steps, 4);
    check_shape(whole_count(tones, 2 * radio::group_symbols) == groups && neighbours <= 8);
    return filled(tones.size() / 2, [&](float* out) {
        radio::compare_sequences(tones.data(), steps.data(), groups, neighbours, out);
    });
}

} // namespace
} // namespace modems

void bind_modems(py::module_& module)
{
    module.def("resampled", &modems::resampled<float>)
        .def("resampled", &modems::resampled<modems::Phasor>)
        .def("filtered", &modems::filtered)
        .def("sampled", &modems::sampled)
        .def("spectral_line", &modems::spectral_line)
        .def("levelled", &modems::levelled)
        .def("evenness", &modems::evenness)
        .def("fitted", &modems::fitted)
        .def("sequence_margins", &modems::sequence_margins);
}

} // namespace gr::ordept::bindings
