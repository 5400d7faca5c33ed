// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/hdlc.h>
#include <gnuradio/ordept/rs_frames.h>
#include <gnuradio/ordept/sync_framer.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <iterator>
#include <mutex>
#include <type_traits>

namespace gr::ordept::bindings {

namespace {

template <typename Frame>
py::bytes data_of(const Frame& frame)
{
    return std::string(frame.bytes.begin(), frame.bytes.end());
}

//! A framer that works without the GIL, and that Ctrl-C interrupts.
template <typename Framer>
class SharedFramer
{
public:
    template <typename Settings>
    explicit SharedFramer(const Settings& settings) : d_framer(settings)
    {
        // The options of its decoder may allow a search of any length.
        if constexpr (std::is_same_v<Framer, RsDeframer>) {
            d_framer.set_interrupt_check([] {
                const py::gil_scoped_acquire acquire;
                raise_pending_signals();
            });
        }
    }

    auto push(const Converted<float>& symbols)
    {
        constexpr py::ssize_t symbols_between_checks = 1 << 16;
        decltype(d_framer.push(nullptr, 0)) found;
        for (py::ssize_t done = 0; done < symbols.size(); done += symbols_between_checks) {
            const py::ssize_t count = std::min(symbols_between_checks, symbols.size() - done);
            auto more = call(&Framer::push, symbols.data() + done, count);
            std::move(more.begin(), more.end(), std::back_inserter(found));
            raise_pending_signals();
        }
        return found;
    }

    template <typename Method, typename... Arguments>
    auto call(Method method, Arguments... arguments)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(d_mutex);
        return (d_framer.*method)(arguments...);
    }

private:
    Framer d_framer;
    std::mutex d_mutex;
};

void bind_hdlc(py::module_& module)
{
    py::class_<HdlcSettings>(module, "HdlcSettings")
        .def(py::init<bool,
                      bool,
                      bool,
                      std::size_t,
                      std::size_t,
                      bool,
                      double,
                      std::optional<float>>());

    py::class_<HdlcFrame>(module, "HdlcFrame")
        .def_property_readonly("data", &data_of<HdlcFrame>)
        .def_readonly("offset", &HdlcFrame::offset)
        .def_readonly("corrected_bits", &HdlcFrame::corrected_bits)
        .def_readonly("false_accept", &HdlcFrame::false_accept)
        .def_readonly("snr", &HdlcFrame::snr);

    using Shared = SharedFramer<HdlcDeframer>;
    py::class_<Shared>(module, "HdlcDeframer")
        .def(py::init<const HdlcSettings&>())
        .def("push", &Shared::push)
        .def("flush", [](Shared& shared) { return shared.call(&HdlcDeframer::flush); });
}

void bind_sync_framer(py::module_& module)
{
    py::class_<SyncFormat>(module, "SyncFormat")
        .def(py::init<std::vector<uint8_t>,
                      std::vector<uint8_t>,
                      std::size_t,
                      std::vector<std::size_t>,
                      int,
                      std::size_t,
                      std::size_t,
                      std::optional<float>,
                      bool,
                      Code::sptr,
                      std::size_t>());

    py::class_<SoftPacket>(module, "SoftPacket")
        .def_property_readonly("soft",
                               [](const SoftPacket& packet) {
                                   return py::array_t<float>(packet.soft.size(),
                                                             packet.soft.data());
                               })
        .def_readonly("offset", &SoftPacket::offset)
        .def_readonly("correlation", &SoftPacket::correlation)
        .def_readonly("length_flips", &SoftPacket::length_flips);

    using Shared = SharedFramer<SyncFramer>;
    py::class_<Shared>(module, "SyncFramer")
        .def(py::init<const SyncFormat&>())
        .def("push", &Shared::push);
}

void bind_rs_deframer(py::module_& module)
{
    py::class_<RsLink>(module, "RsLink")
        .def(py::init<>())
        .def(py::init<SyncFormat, RsFormat, RepairSettings>())
        .def_readonly("repair", &RsLink::repair);

    py::class_<RsFrame>(module, "RsFrame")
        .def_property_readonly("data", &data_of<RsFrame>)
        .def_readonly("offset", &RsFrame::offset)
        .def_readonly("correlation", &RsFrame::correlation)
        .def_readonly("corrected_bits", &RsFrame::corrected_bits)
        .def_readonly("corrected_bytes", &RsFrame::corrected_bytes)
        .def_readonly("false_accept", &RsFrame::false_accept);

    using Shared = SharedFramer<RsDeframer>;
    py::class_<Shared>(module, "RsDeframer")
        .def(py::init<const RsLink&>())
        .def("push", &Shared::push)
        .def("flush", [](Shared& shared) { return shared.call(&RsDeframer::flush); });
}

} // namespace

void bind_framers(py::module_& module)
{
    bind_hdlc(module);
    bind_sync_framer(module);
    bind_rs_deframer(module);
}

} // namespace gr::ordept::bindings
