// SPDX-License-Identifier: GPL-3.0-or-later
// numpy arrays to and from the core's plain buffers.
#pragma once

#include "bindings.h"

#include <gnuradio/ordept/decoder.h>
#include <pybind11/numpy.h>

#include <chrono>
#include <mutex>

namespace gr::ordept::bindings {

//! The caller must hold the GIL.
inline void raise_pending_signals()
{
    if (PyErr_CheckSignals() != 0) {
        throw py::error_already_set();
    }
}

//! Lets Ctrl-C end work that runs without the GIL.
class SignalCheck
{
public:
    // Taking the GIL can mean waiting for another thread, so it is done rarely.
    void operator()()
    {
        if (Clock::now() - d_last_check < std::chrono::milliseconds(100)) {
            return;
        }
        const py::gil_scoped_acquire acquire;
        raise_pending_signals();
        d_last_check = Clock::now();
    }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point d_last_check = Clock::now();
};

template <typename T>
using Array = py::array_t<T, py::array::c_style>;

//! An argument that numpy converts from any other type, even where that loses precision.
template <typename T>
using Converted = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <typename T>
Array<T> array_of(const std::vector<T>& values)
{
    return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

template <typename T>
std::vector<T> vector_of(const Converted<T>& array)
{
    return { array.data(), array.data() + array.size() };
}

template <typename Work>
auto without_gil(Work work)
{
    const py::gil_scoped_release release;
    return work();
}

inline std::size_t count_rows(const py::array& array, py::ssize_t columns)
{
    if (array.ndim() != 2 || array.shape(1) != columns) {
        throw std::invalid_argument("expected an array of shape (words, " +
                                    std::to_string(columns) + ")");
    }
    return array.shape(0);
}

inline BitMatrix to_matrix(const Array<uint8_t>& array)
{
    if (array.ndim() != 2) {
        throw std::invalid_argument("a matrix must have two dimensions");
    }
    return { static_cast<std::size_t>(array.shape(0)),
             static_cast<std::size_t>(array.shape(1)),
             { array.data(), array.data() + array.size() } };
}

//! Calls convert(in, words, out) without the GIL, on rows of bits.
template <typename Convert>
Array<uint8_t>
convert_rows(const Array<uint8_t>& rows, int columns_in, int columns_out, Convert convert)
{
    const std::size_t words = count_rows(rows, columns_in);
    Array<uint8_t> result({ words, static_cast<std::size_t>(columns_out) });
    uint8_t* out = result.mutable_data();
    without_gil([&] { convert(rows.data(), words, out); });
    return result;
}

//! What a code and a product code have in common.
template <typename Native>
void def_encoder(py::class_<Native, std::shared_ptr<Native>>& bound)
{
    bound.def_property_readonly("n", &Native::n)
        .def_property_readonly("k", &Native::k)
        .def_property_readonly("name", &Native::name)
        .def("encode_words",
             [](const Native& code, const Array<uint8_t>& messages) {
                 return convert_rows(messages, code.k(), code.n(), [&](auto... arguments) {
                     code.encode(arguments...);
                 });
             })
        .def("extract_messages", [](const Native& code, const Array<uint8_t>& codewords) {
            return convert_rows(codewords, code.n(), code.k(), [&](auto... arguments) {
                code.extract_messages(arguments...);
            });
        });
}

//! Allocates the outputs that the caller names, and gathers them in a dict.
class OutputArrays
{
public:
    OutputArrays(py::sequence wanted, std::size_t words)
        : d_wanted(std::move(wanted)), d_words(words)
    {
    }

    template <typename T>
    void offer(const char* name, T*& buffer, std::vector<std::size_t> shape = {})
    {
        if (d_wanted.contains(name)) {
            shape.insert(shape.begin(), d_words);
            Array<T> array(shape);
            buffer = array.mutable_data();
            arrays[name] = array;
        }
    }

    //! The outputs that every decoder has.
    Outputs offer_decisions(std::size_t n, std::size_t k)
    {
        Outputs out;
        offer("message", out.message, { k });
        offer("codeword", out.codeword, { n });
        offer("status", out.status);
        offer("queries", out.queries);
        offer("weight", out.weight);
        offer("flips", out.flips);
        offer("operations", out.operations);
        return out;
    }

    py::dict arrays;

private:
    py::sequence d_wanted;
    std::size_t d_words;
};

//! A decoder that Python threads may share, and that Ctrl-C interrupts.
template <typename Native>
class SharedDecoder
{
public:
    template <typename Code, typename Options>
    SharedDecoder(const Code& code, const Options& options) : decoder(code, options)
    {
        decoder.set_interrupt_check([this] { d_check_signals(); });
    }

    template <typename... Arguments>
    void decode(Arguments... arguments)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(d_mutex);
        d_check_signals = {};
        decoder.decode(arguments...);
    }

    Native decoder;

private:
    std::mutex d_mutex;
    SignalCheck d_check_signals;
};

} // namespace gr::ordept::bindings
