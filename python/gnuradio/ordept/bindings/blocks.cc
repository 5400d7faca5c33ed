// SPDX-License-Identifier: GPL-3.0-or-later
// Keywords, defaults and documentation are in the package `blocks`.
#include "stage_block.h"

#include <gnuradio/ordept/awgn_channel.h>
#include <gnuradio/ordept/crc_repair.h>
#include <gnuradio/ordept/demapper.h>
#include <gnuradio/ordept/error_counter.h>
#include <gnuradio/ordept/fec_coders.h>
#include <gnuradio/ordept/hdlc_deframer.h>
#include <gnuradio/ordept/ofec_blocks.h>
#include <gnuradio/ordept/packet_framer.h>
#include <gnuradio/ordept/pdu_coders.h>
#include <gnuradio/ordept/product_blocks.h>
#include <gnuradio/ordept/puncture.h>
#include <gnuradio/ordept/rs_deframer.h>
#include <gnuradio/ordept/rs_repair.h>
#include <gnuradio/ordept/stream_decoder.h>
#include <gnuradio/ordept/stream_encoder.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::ordept::bindings {

namespace {

//! This package registers the types of the FEC API. It is slow to import, and few programs need it.
struct ImportFec {
    ImportFec() { py::module_::import("gnuradio.fec"); }
};

template <typename Block>
auto bind_block(py::module_& module, const char* name)
{
    return py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>(module, name)
        .def(py::init(&Block::make));
}

template <typename Block>
void bind_decoding_block(py::module_& module, const char* name)
{
    bind_block<Block>(module, name)
        .def("options", [](const Block& block) { return block.options(); })
        .def("_replace_options",
             [](Block& block, const DecoderOptions& options) { block.set_options(options); });
}

template <typename Block>
void bind_demapper(py::module_& module, const char* name)
{
    bind_block<Block>(module, name)
        .def("_set_noise_power", &Block::set_noise_power)
        .def("noise_power", &Block::noise_power)
        .def("esn0_db", &Block::esn0_db);
}

template <typename Block>
void bind_channel(py::module_& module, const char* name)
{
    bind_block<Block>(module, name)
        .def("set_ebn0", &Block::set_ebn0, py::arg("ebn0"))
        .def("set_rate", &Block::set_rate, py::arg("rate"))
        .def("ebn0", &Block::ebn0)
        .def("noise_power", &Block::noise_power);
}

void bind_settings(py::module_& module)
{
    py::class_<Framing>(module, "Framing").def(py::init<std::string, std::string>());
    py::class_<WordReports>(module, "WordReports").def(py::init<bool, bool>());
    py::class_<PduDecoderSettings>(module, "PduDecoderSettings").def(py::init<bool, bool, bool>());
    py::class_<DemapperSettings>(module, "DemapperSettings")
        .def(py::init<std::optional<double>, int, bool>());
    py::class_<SignalFormat>(module, "SignalFormat")
        .def(py::init<double, double, double, double>());
    py::enum_<WordOutput>(module, "WordOutput")
        .value("message", WordOutput::message)
        .value("codeword", WordOutput::codeword)
        .value("posterior", WordOutput::posterior)
        .value("extrinsic", WordOutput::extrinsic);
}

void bind_error_counter(py::module_& module)
{
    py::class_<ErrorCounts>(module, "ErrorCounts")
        .def_readonly("bits", &ErrorCounts::bits)
        .def_readonly("bit_errors", &ErrorCounts::bit_errors)
        .def_readonly("words", &ErrorCounts::words)
        .def_readonly("word_errors", &ErrorCounts::word_errors)
        .def_property_readonly("ber", &ErrorCounts::ber)
        .def_property_readonly("bler", &ErrorCounts::bler);
    bind_block<error_counter_bf>(module, "error_counter_bf")
        .def("counts", &error_counter_bf::counts)
        .def("reset", &error_counter_bf::reset);
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    // These register the base classes of the blocks and the types of their arguments.
    py::module_::import("gnuradio.gr");
    py::module_::import("ordept");

    bind_settings(module);
    bind_stage_block(module);
    bind_block<encoder_bb>(module, "encoder_bb");
    bind_decoding_block<decoder_fb>(module, "decoder_fb");
    bind_decoding_block<decoder_bb>(module, "decoder_bb");
    bind_decoding_block<decoder_ff>(module, "decoder_ff");
    bind_block<product_encoder_bb>(module, "product_encoder_bb");
    bind_block<product_decoder_fb>(module, "product_decoder_fb");
    bind_block<pdu_encoder>(module, "pdu_encoder");
    bind_decoding_block<pdu_decoder>(module, "pdu_decoder");
    module.def("make_fec_encoder", &fec_encoder::make, py::call_guard<ImportFec>());
    module.def("make_fec_decoder", &fec_decoder::make, py::call_guard<ImportFec>());
    bind_demapper<demapper_cf>(module, "demapper_cf");
    bind_demapper<demapper_ff>(module, "demapper_ff");
    bind_channel<awgn_channel_cc>(module, "awgn_channel_cc");
    bind_channel<awgn_channel_ff>(module, "awgn_channel_ff");
    bind_error_counter(module);
    bind_block<puncture_bb>(module, "puncture_bb");
    bind_block<puncture_ff>(module, "puncture_ff");
    bind_block<depuncture_bb>(module, "depuncture_bb");
    bind_block<depuncture_ff>(module, "depuncture_ff");
    bind_block<ofec_encoder_bb>(module, "ofec_encoder_bb");
    bind_block<ofec_decoder_fb>(module, "ofec_decoder_fb").def("totals", &ofec_decoder_fb::totals);
    bind_block<crc_repair>(module, "crc_repair");
    bind_block<rs_repair>(module, "rs_repair");
    bind_block<rs_deframer>(module, "rs_deframer");
    bind_block<hdlc_deframer>(module, "hdlc_deframer");
    py::class_<packet_framer, gr::sync_block, gr::block, gr::basic_block, packet_framer::sptr>(
        module, "packet_framer")
        .def(py::init(&packet_framer::make));
}

} // namespace gr::ordept::bindings
