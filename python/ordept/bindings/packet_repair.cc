// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/packet_repairer.h>
#include <gnuradio/ordept/rs_repairer.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <type_traits>

namespace gr::ordept::bindings {

namespace {

//! Repairs many packets of one length in a call, as SharedDecoder expects.
template <typename Repairer>
class RowRepairer : public Repairer
{
public:
    using Repairer::Repairer;

    template <typename Value, typename Store>
    void decode(const Value* rows, std::size_t packets, std::size_t length, Store store)
    {
        for (std::size_t row = 0; row < packets; ++row) {
            store(row, this->repair(rows + row * length, length));
        }
    }
};

template <typename Repairer>
using PythonRepairer = SharedDecoder<RowRepairer<Repairer>>;

//! The values are soft bits, or else hard decisions with a symbol in each byte.
template <typename Repairer, typename Value>
py::dict repair_rows(PythonRepairer<Repairer>& shared, const Converted<Value>& rows)
{
    constexpr bool counts_bytes = std::is_same_v<Repairer, RsRepairer>;
    const py::ssize_t packets = rows.shape(0);
    const py::ssize_t length = rows.shape(1);
    std::size_t bits = length;
    if constexpr (std::is_same_v<Value, uint8_t>) {
        bits *= shared.decoder.symbol_bits();
    }
    const auto size = static_cast<py::ssize_t>(shared.decoder.output_bytes(bits));
    py::array_t<uint8_t> bytes({ packets, size });
    py::array_t<uint8_t> status(packets);
    py::array_t<uint32_t> corrected_bits(packets);
    py::array_t<uint32_t> corrected_bytes(counts_bytes ? packets : 0);
    py::array_t<double> false_accept(packets);
    // This runs without the GIL, so it holds plain pointers.
    const auto store = [bytes = bytes.mutable_data(),
                        status = status.mutable_data(),
                        corrected_bits = corrected_bits.mutable_data(),
                        corrected_bytes = corrected_bytes.mutable_data(),
                        false_accept = false_accept.mutable_data(),
                        size](std::size_t row, const auto& packet) {
        std::copy(packet.bytes.begin(), packet.bytes.end(), bytes + row * size);
        status[row] = static_cast<uint8_t>(packet.status);
        corrected_bits[row] = packet.corrected_bits;
        false_accept[row] = packet.false_accept;
        if constexpr (counts_bytes) {
            corrected_bytes[row] = packet.corrected_bytes;
        }
    };
    shared.decode(rows.data(), packets, length, store);
    py::dict result(py::arg("packet") = bytes,
                    py::arg("status") = status,
                    py::arg("corrected_bits") = corrected_bits,
                    py::arg("false_accept") = false_accept);
    if (counts_bytes) {
        result["corrected_bytes"] = corrected_bytes;
    }
    return result;
}

} // namespace

void bind_packet_repair(py::module_& module)
{
    py::class_<PacketFormat>(module, "PacketFormat")
        .def(py::init<unsigned,
                      uint64_t,
                      uint64_t,
                      uint64_t,
                      bool,
                      bool,
                      bool,
                      bool,
                      unsigned,
                      bool>());

    py::class_<RepairSettings>(module, "RepairSettings")
        .def(py::init<>())
        .def_readwrite("decoder", &RepairSettings::decoder)
        .def_readwrite("llr_scale", &RepairSettings::llr_scale);

    py::class_<PythonRepairer<PacketRepairer>>(module, "PacketRepairer")
        .def(py::init<const PacketFormat&, const RepairSettings&>())
        .def("repair_rows", &repair_rows<PacketRepairer, float>);

    py::class_<RsFormat>(module, "RsFormat").def(py::init<Code::sptr, std::size_t>());

    py::class_<PythonRepairer<RsRepairer>>(module, "RsRepairer")
        .def(py::init<const RsFormat&, const RepairSettings&>())
        .def("repair_rows", &repair_rows<RsRepairer, float>)
        .def("repair_byte_rows", &repair_rows<RsRepairer, uint8_t>);
}

} // namespace gr::ordept::bindings
