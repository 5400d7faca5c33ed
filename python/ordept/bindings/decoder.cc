// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/simd.h>
#include <gnuradio/ordept/specification.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {
namespace {

using PythonDecoder = SharedDecoder<Decoder>;

template <typename Soft>
py::dict decode(PythonDecoder& shared, const Array<Soft>& soft, const py::sequence& wanted)
{
    const std::size_t n = shared.decoder.code()->n();
    const std::size_t k = shared.decoder.code()->k();
    const std::size_t words = count_rows(soft, n);
    OutputArrays outputs(wanted, words);
    Outputs out = outputs.offer_decisions(n, k);
    outputs.offer("proven", out.proven);
    outputs.offer("confidence", out.confidence);
    outputs.offer("posterior", out.posterior, { n });
    outputs.offer("extrinsic", out.extrinsic, { n });
    outputs.offer("candidates", out.candidates, { shared.decoder.list_size(), n });
    outputs.offer("candidate_weights", out.candidate_weights, { shared.decoder.list_size() });
    shared.decode(soft.data(), words, out);
    return outputs.arrays;
}

} // namespace

void bind_decoder(py::module_& module)
{
    module.def("instruction_sets",
               &instruction_sets,
               "The instruction sets that can run here, best first.");
    module.def("instruction_set", &instruction_set, "The instruction set in use.");
    module.def("use_instruction_set",
               &use_instruction_set,
               py::arg("name"),
               "Forces an instruction set on the decoders made from now on.");

    module.def("split_specification", [](const std::string& text) {
        const Specification specification(text);
        return std::pair(specification.name, py::dict(py::cast(specification.settings)));
    });
    py::class_<DecoderOptions>(module, "DecoderOptions")
        .def(py::init(&DecoderOptions::parse), py::arg("text") = "ordept")
        .def_static("parse", &DecoderOptions::parse)
        .def_static("algorithm_names", &DecoderOptions::algorithm_names)
        .def("set", &DecoderOptions::set)
        .def("get", &DecoderOptions::get)
        .def_property_readonly("algorithm_name", &DecoderOptions::algorithm_name)
        .def_property_readonly("option_names", &DecoderOptions::option_names)
        .def_readonly("soft_output", &DecoderOptions::soft_output)
        .def_readonly("count_operations", &DecoderOptions::count_operations)
        .def("__str__", &DecoderOptions::to_string);

    py::class_<PythonDecoder>(module, "Decoder")
        .def(py::init<const Code::sptr&, const DecoderOptions&>())
        .def("decode", &decode<float>, py::arg("soft").noconvert(), py::arg("wanted"))
        .def("decode", &decode<int8_t>, py::arg("soft").noconvert(), py::arg("wanted"));
}

} // namespace gr::ordept::bindings
