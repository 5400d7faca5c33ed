// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/weights.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {

namespace {

std::vector<uint64_t> count_weights_of_rows(const Array<uint8_t>& rows)
{
    const BitMatrix matrix{ static_cast<std::size_t>(rows.shape(0)),
                            static_cast<std::size_t>(rows.shape(1)),
                            { rows.data(), rows.data() + rows.size() } };
    SignalCheck check_signals;
    const py::gil_scoped_release release;
    return count_weights(matrix, check_signals);
}

//! The array takes the matrix over, since a long code's words can fill hundreds of megabytes.
Array<uint8_t> light_codewords_as_array(const Code& code, std::size_t count)
{
    auto words = std::make_unique<BitMatrix>();
    {
        const py::gil_scoped_release release;
        *words = light_codewords(code, count);
    }
    const py::capsule owner(words.get(),
                            [](void* owned) { delete static_cast<BitMatrix*>(owned); });
    const BitMatrix* matrix = words.release();
    return Array<uint8_t>({ matrix->rows, matrix->columns }, matrix->bits.data(), owner);
}

} // namespace

void bind_weights(py::module_& module)
{
    module.def("count_weights", &count_weights_of_rows);
    module.def("light_codewords", &light_codewords_as_array);

    PYBIND11_NUMPY_DTYPE(
        WeightSample, share, found, found_once, found_twice, expected_finds, least_expected_finds);
    py::class_<WeightSampler>(module, "WeightSampler")
        .def(py::init<const Code&>())
        .def("run", &WeightSampler::run, py::call_guard<py::gil_scoped_release>())
        .def("samples", [](const WeightSampler& sampler) {
            const auto samples = sampler.samples();
            return Array<WeightSample>(static_cast<py::ssize_t>(samples.size()), samples.data());
        });
}

} // namespace gr::ordept::bindings
