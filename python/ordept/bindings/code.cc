// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <pybind11/stl.h>

namespace gr::ordept::bindings {
namespace {

using Offset = std::optional<Array<uint8_t>>;
//! The fields of BchTraits.
using Bch = std::optional<std::tuple<uint32_t, int, bool>>;

Array<uint8_t> to_array(const BitMatrix& matrix)
{
    return Array<uint8_t>({ matrix.rows, matrix.columns }, matrix.bits.data());
}

CodeTraits to_traits(const std::string& name, int distance_bound, const Offset& offset)
{
    CodeTraits traits{ name, distance_bound, {} };
    if (offset) {
        traits.offset.assign(offset->data(), offset->data() + offset->size());
    }
    return traits;
}

template <Code::sptr (*factory)(const BitMatrix&, const CodeTraits&)>
Code::sptr from_matrix(const Array<uint8_t>& matrix,
                       const std::string& name,
                       int distance_bound,
                       const Offset& offset,
                       const Bch& bch,
                       bool merges_repeats)
{
    CodeTraits traits = to_traits(name, distance_bound, offset);
    traits.merges_repeats = merges_repeats;
    if (bch) {
        const auto& [field_polynomial, t, extended] = *bch;
        traits.bch = { field_polynomial, t, extended };
    }
    return factory(to_matrix(matrix), traits);
}

Code::sptr from_polynomial(int n,
                           int degree,
                           uint64_t low_terms,
                           bool extended,
                           const std::string& name,
                           int distance_bound,
                           const Offset& offset)
{
    return Code::from_polynomial(
        n, degree, low_terms, extended, to_traits(name, distance_bound, offset));
}

Code::sptr from_reed_solomon(int n,
                             uint32_t field_polynomial,
                             int check_symbols,
                             int first_root,
                             int root_step,
                             const std::vector<uint16_t>& basis,
                             const std::string& name)
{
    return Code::from_reed_solomon(
        n, { field_polynomial, check_symbols, first_root, root_step, basis }, { name, 1, {} });
}

} // namespace

void bind_code(py::module_& module)
{
    module.attr("MAX_LENGTH") = max_length;
    module.attr("MAX_REDUNDANCY") = max_redundancy;
    module.attr("MAX_LENGTH_AT_ANY_RATE") = max_length_at_any_rate;

    const auto name = py::arg("name") = "";
    const auto distance_bound = py::arg("distance_bound") = 1;
    const auto offset = py::arg("offset") = py::none();
    const auto bch = py::arg("bch") = py::none();
    const auto merges_repeats = py::arg("merges_repeats") = false;
    py::class_<Code, Code::sptr> bound(module, "Code");
    def_encoder(bound);
    bound.def(py::init<const Code&>())
        .def_static("from_parity_check",
                    &from_matrix<&Code::from_parity_check>,
                    py::arg("H"),
                    name,
                    distance_bound,
                    offset,
                    bch,
                    merges_repeats)
        .def_static("from_generator",
                    &from_matrix<&Code::from_generator>,
                    py::arg("G"),
                    name,
                    distance_bound,
                    offset,
                    bch,
                    merges_repeats)
        .def_static("from_polynomial",
                    &from_polynomial,
                    py::arg("n"),
                    py::arg("degree"),
                    py::arg("low_terms"),
                    py::arg("extended") = false,
                    name,
                    distance_bound,
                    offset)
        .def_static("from_reed_solomon",
                    &from_reed_solomon,
                    py::arg("n"),
                    py::arg("field_polynomial"),
                    py::arg("check_symbols"),
                    py::arg("first_root") = 1,
                    py::arg("root_step") = 1,
                    py::arg("basis") = std::vector<uint16_t>(),
                    name)
        .def_property_readonly("merged_length", &Code::merged_length)
        .def_property_readonly("distance", &Code::distance)
        .def_property_readonly("distance_is_exact", &Code::distance_is_exact)
        .def_property_readonly("is_even", &Code::is_even)
        .def_property_readonly(
            "offset",
            [](const Code& code) { return Array<uint8_t>(code.n(), code.offset().data()); })
        .def_property_readonly("message_positions", &Code::message_positions)
        .def("parity_check", [](const Code& code) { return to_array(code.parity_check()); })
        .def("generator", [](const Code& code) { return to_array(code.generator()); });
}

} // namespace gr::ordept::bindings
