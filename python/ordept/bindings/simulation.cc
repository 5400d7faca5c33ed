// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/ordept/noise.h>
#include <gnuradio/ordept/simulation.h>
#include <pybind11/stl.h>

namespace gr::ordept::bindings {
namespace {

using namespace py::literals;

template <typename T>
Array<T> copy_of_words(const T* values, std::size_t words, int length)
{
    return Array<T>({ static_cast<py::ssize_t>(words), py::ssize_t{ length } }, values);
}

template <typename T>
void copy_result(const py::handle& result, std::size_t count, T* out)
{
    const auto array = result.cast<Array<T>>();
    if (static_cast<std::size_t>(array.size()) != count) {
        throw std::invalid_argument("a Python function returned an array of the wrong size");
    }
    std::copy_n(array.data(), count, out);
}

// The simulator copies its functions without the GIL. So the next two capture the Python function
// as a handle, which has no reference count to change.

//! `decode` maps LLRs to messages, statuses and queries.
SimulatedDecoder python_decoder(const SimulatedCode& code, py::handle decode)
{
    return [&code, decode](const float* llrs, std::size_t words, const Outputs& out) {
        const py::gil_scoped_acquire acquire;
        const py::tuple result = decode(copy_of_words(llrs, words, code.n()));
        copy_result(result[0], words * code.k(), out.message);
        copy_result(result[1], words, out.status);
        copy_result(result[2], words, out.queries);
    };
}

//! `send` maps codewords and the number of their piece to LLRs.
SimulatedChannel python_channel(const SimulatedCode& code, py::handle send)
{
    return [&code, send](const uint8_t* codewords, std::size_t words, uint64_t piece, float* llrs) {
        const py::gil_scoped_acquire acquire;
        copy_result(send(copy_of_words(codewords, words, code.n()), piece), words * code.n(), llrs);
    };
}

py::list as_list(const WeightedCount& count)
{
    return py::make_tuple(
        count.capped, count.capped_squares, count.uncapped, count.uncapped_squares, count.doubt);
}

//! Each decoder is a text or a function.
py::list simulate_words(const SimulatedCode& code,
                        const py::list& decoders,
                        Transmission sent,
                        bool count_operations,
                        const py::object& own_channel)
{
    std::vector<SimulatedDecoder> timed;
    std::vector<SimulatedDecoder> counters(decoders.size());
    for (const py::handle decoder : decoders) {
        if (!py::isinstance<py::str>(decoder)) {
            timed.push_back(python_decoder(code, decoder));
            continue;
        }
        if (count_operations) {
            counters[timed.size()] = code.make_decoder(decoder.cast<std::string>(), true);
        }
        timed.push_back(code.make_decoder(decoder.cast<std::string>(), false));
    }
    if (!own_channel.is_none()) {
        sent.own_channel = python_channel(code, own_channel);
    }
    const auto tallies = without_gil([&] { return simulate(code, sent, timed, counters); });
    py::list results;
    for (const Tally& tally : tallies) {
        results.append(py::dict("words"_a = tally.words,
                                "word_errors"_a = tally.word_errors,
                                "failures"_a = tally.failures,
                                "bit_errors"_a = tally.bit_errors,
                                "squared_bit_errors"_a = tally.squared_bit_errors,
                                "queries"_a = tally.queries,
                                "operations"_a = tally.operations,
                                "seconds"_a = tally.seconds,
                                "query_histogram"_a = tally.query_histogram,
                                "channel_errors"_a = tally.channel_errors,
                                "ml_errors"_a = tally.ml_errors,
                                "weighted_word_errors"_a = as_list(tally.weighted_word_errors),
                                "weighted_bit_errors"_a = as_list(tally.weighted_bit_errors),
                                "weighted_ml_errors"_a = as_list(tally.weighted_ml_errors)));
    }
    return results;
}

void set_bias(Transmission& sent,
              const std::vector<float>& silent_shares,
              const std::vector<double>& least_weights,
              const std::vector<std::shared_ptr<WeightClass>>& aims)
{
    sent.bias = { silent_shares, least_weights, { aims.begin(), aims.end() } };
}

py::tuple transmit_words(const Code::sptr& code, const Transmission& sent)
{
    const auto words = static_cast<py::ssize_t>(sent.words);
    Array<uint8_t> messages({ words, py::ssize_t{ code->k() } });
    Array<float> llrs({ words, py::ssize_t{ code->n() } });
    transmit(code, sent, messages.mutable_data(), llrs.mutable_data());
    return py::make_tuple(messages, llrs);
}

} // namespace

void bind_simulation(py::module_& module)
{
    py::class_<GaussianNoise>(module, "GaussianNoise")
        .def(py::init<uint64_t, uint64_t>(), "seed"_a, "stream"_a = 0)
        .def(
            "fill",
            [](GaussianNoise& noise, Array<float>& out) {
                noise.fill(out.mutable_data(), out.size());
            },
            "out"_a.noconvert());

    py::enum_<Modulation>(module, "Modulation")
        .value("bpsk", Modulation::bpsk)
        .value("qpsk", Modulation::qpsk)
        .value("16qam", Modulation::qam16);
    py::enum_<ChannelModel>(module, "ChannelModel")
        .value("awgn", ChannelModel::awgn)
        .value("rayleigh", ChannelModel::rayleigh)
        .value("bsc", ChannelModel::bsc)
        .value("bec", ChannelModel::bec);
    py::class_<WeightClass, std::shared_ptr<WeightClass>>(module, "WeightClass")
        .def(py::init<std::vector<std::vector<int>>, double, double>());
    py::class_<Transmission>(module, "Transmission")
        .def(py::init<uint64_t, float, uint64_t, uint64_t, Modulation, ChannelModel>(),
             "seed"_a,
             "sigma"_a,
             "first_word"_a,
             "words"_a,
             "modulation"_a = Modulation::bpsk,
             "channel"_a = ChannelModel::awgn)
        .def("set_bias", &set_bias);
    module.def("words_per_piece", &words_per_piece);
    module.def("transmit", &transmit_words);
    py::class_<SimulatedCode, SimulatedCode::sptr>(module, "SimulatedCode")
        .def_property_readonly("n", &SimulatedCode::n)
        .def_property_readonly("k", &SimulatedCode::k);
    module.def("simulated", py::overload_cast<const Code::sptr&>(&simulated));
    module.def("simulated", py::overload_cast<const ProductCode::sptr&>(&simulated));
    module.def("simulated", py::overload_cast<const OfecLayout&>(&simulated));
    module.def("simulate",
               &simulate_words,
               "code"_a,
               "decoders"_a,
               "sent"_a,
               "count_operations"_a,
               "own_channel"_a = py::none());
}

} // namespace gr::ordept::bindings
