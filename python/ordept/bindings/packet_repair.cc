// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ordept/crc_repair.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>

namespace gr::ordept::bindings {

namespace {

using SoftPackets = py::array_t<float, py::array::c_style | py::array::forcecast>;

py::dict repair_rows(PacketRepairer& repairer, const SoftPackets& soft)
{
    const py::ssize_t packets = soft.shape(0);
    const py::ssize_t bits = soft.shape(1);
    const auto size = static_cast<py::ssize_t>(repairer.output_bytes(bits));
    py::array_t<uint8_t> bytes({ packets, size });
    py::array_t<uint8_t> status(packets);
    py::array_t<uint32_t> corrected_bits(packets);
    py::array_t<double> false_accept(packets);
    for (py::ssize_t row = 0; row < packets; ++row) {
        // Holding the GIL keeps other threads out of the repairer's workspace.
        const RepairedPacket& packet = repairer.repair(soft.data(row), bits);
        std::copy(packet.bytes.begin(), packet.bytes.end(), bytes.mutable_data(row));
        status.mutable_at(row) = static_cast<uint8_t>(packet.status);
        corrected_bits.mutable_at(row) = packet.corrected_bits;
        false_accept.mutable_at(row) = packet.false_accept;
        if (PyErr_CheckSignals() != 0) {
            throw py::error_already_set();
        }
    }
    return py::dict(py::arg("packet") = bytes,
                    py::arg("status") = status,
                    py::arg("corrected_bits") = corrected_bits,
                    py::arg("false_accept") = false_accept);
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

    py::class_<PacketRepairer>(module, "PacketRepairer")
        .def(py::init<const PacketFormat&, const RepairSettings&>())
        .def("repair_rows", &repair_rows);

    py::class_<crc_repair, gr::block, gr::basic_block, crc_repair::sptr>(module, "crc_repair")
        .def(py::init(&crc_repair::make));
}

} // namespace gr::ordept::bindings
