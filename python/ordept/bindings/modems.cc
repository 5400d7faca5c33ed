// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "core/radio/resampling.h"

#include <pybind11/complex.h>

namespace gr::ordept::bindings {

namespace {

template <typename Sample>
Array<Sample> resampled(
    const Array<Sample>& samples, std::size_t edge, double start, double width, std::size_t count)
{
    if (!std::isfinite(start + width)) {
        throw std::invalid_argument("the spans must be finite");
    }
    Array<Sample> means(static_cast<py::ssize_t>(count));
    auto* out = reinterpret_cast<float*>(means.mutable_data());
    {
        const py::gil_scoped_release release;
        radio::resample(reinterpret_cast<const float*>(samples.data()),
                        samples.size(),
                        std::is_same_v<Sample, float> ? 1 : 2,
                        edge,
                        { start, width, count },
                        out);
    }
    return means;
}

} // namespace

void bind_modems(py::module_& module)
{
    module.def("resampled", &resampled<float>).def("resampled", &resampled<std::complex<float>>);
}

} // namespace gr::ordept::bindings
