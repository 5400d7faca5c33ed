// SPDX-License-Identifier: GPL-3.0-or-later
// Times the C++ decoders on buffers that the caller has already touched.
#include "floor.h"

#include <gnuradio/ordept/product.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <malloc.h>

#include <chrono>
#include <map>

namespace py = pybind11;

namespace gr::ordept::bench {
namespace {

template <typename T>
using Array = py::array_t<T, py::array::c_style>;

template <typename Work>
double seconds_for(Work work)
{
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void require(bool holds)
{
    if (!holds) {
        throw std::invalid_argument("the buffers do not fit");
    }
}

std::map<std::string, double> time_slicers(const Array<float>& soft, Array<uint8_t>& bits)
{
    require(soft.size() % 64 == 0 && bits.size() >= soft.size() &&
            reinterpret_cast<uintptr_t>(bits.data()) % 64 == 0);
    std::map<std::string, double> times;
    for (const Slicer& slicer : slicers()) {
        times[slicer.name] =
            seconds_for([&] { slicer.slice(soft.data(), soft.size(), bits.mutable_data()); });
    }
    return times;
}

template <typename AnyDecoder, typename Soft>
double time_batch(AnyDecoder& decoder, const Array<Soft>& soft, Array<uint8_t>& messages)
{
    const std::size_t words = soft.size() / decoder.code()->n();
    require(static_cast<std::size_t>(messages.size()) >= words * decoder.code()->k());
    Outputs out;
    out.message = messages.mutable_data();
    return seconds_for([&] { decoder.decode(soft.data(), words, out); });
}

std::vector<double> time_each_word(Decoder& decoder, const Array<float>& soft)
{
    const std::size_t n = decoder.code()->n();
    std::vector<uint8_t> message(n);
    std::vector<double> times(soft.size() / n);
    Outputs out;
    out.message = message.data();
    for (std::size_t word = 0; word < times.size(); ++word) {
        times[word] = seconds_for([&] { decoder.decode(soft.data() + word * n, 1, out); });
    }
    return times;
}

//! Calls libfec's decode_rs_8(), given by its address so that building needs no libfec.
double time_libfec(uintptr_t address, Array<uint8_t>& words)
{
    constexpr std::size_t length = 255;
    require(words.size() % length == 0);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): ctypes gives the address as a number
    const auto decode = reinterpret_cast<int (*)(uint8_t*, int*, int, int)>(address);
    uint8_t* const first = words.mutable_data();
    return seconds_for([&] {
        for (uint8_t* word = first; word < first + words.size(); word += length) {
            decode(word, nullptr, 0, 0);
        }
    });
}

std::size_t heap_bytes()
{
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

} // namespace
} // namespace gr::ordept::bench

PYBIND11_MODULE(ordept_bench, module)
{
    using namespace gr::ordept;
    using namespace gr::ordept::bench;

    py::module_::import("ordept");
    module.def("time_slicers", &time_slicers);
    module.def("time_libfec", &time_libfec);
    module.def("heap_bytes", &heap_bytes);
    py::class_<Decoder>(module, "Decoder")
        .def(py::init<const Code::sptr&, const DecoderOptions&>())
        .def("time_batch", &time_batch<Decoder, float>)
        .def("time_batch", &time_batch<Decoder, int8_t>)
        .def("time_each_word", &time_each_word);
    py::class_<ProductDecoder>(module, "ProductDecoder")
        .def(py::init<const ProductCode::sptr&, const ProductOptions&>())
        .def("time_batch", &time_batch<ProductDecoder, float>);
}
