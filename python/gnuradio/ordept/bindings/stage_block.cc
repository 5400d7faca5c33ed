// SPDX-License-Identifier: GPL-3.0-or-later
// The block that runs a Python stage; receivers/adapter.py is its other half.
//
// GNU Radio's own Python blocks do not keep their Python object alive, are not told when their
// input ends, and call Python for every step of the scheduler. This block does better on all three.
#include "stage_block.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>
#include <climits>
#include <cstring>
#include <utility>

namespace py = pybind11;

namespace gr::ordept::bindings {

namespace {

using Bytes = std::vector<char>;
using Tag = std::tuple<uint64_t, pmt::pmt_t, pmt::pmt_t>;

io_signature::sptr signature_of(const std::vector<int>& item_sizes)
{
    const auto count = static_cast<int>(item_sizes.size());
    return count == 0 ? io_signature::make(0, 0, 0) : io_signature::makev(count, count, item_sizes);
}

template <typename Value>
py::object to_python(const Value& value)
{
    return py::cast(value);
}

//! Gives views, which hold only until the runner returns.
py::list to_python(const std::vector<Bytes>& streams)
{
    py::list views;
    for (const Bytes& bytes : streams) {
        views.append(
            py::memoryview::from_memory(bytes.data(), static_cast<py::ssize_t>(bytes.size())));
    }
    return views;
}

/*!
 * Gathers the input into steps, and writes out what the runner makes of each.
 *
 * Input is counted in units, of which each has `ratios` items on each port.
 *
 * The scheduler ends a block as soon as its input is used up. So the last unit, though gathered,
 * stays in the buffer until the runner has finished and all its output is written.
 */
class StageBlock final : public gr::block
{
public:
    StageBlock(const std::string& name,
               py::object runner,
               const std::vector<int>& input_sizes,
               const std::vector<int>& output_sizes,
               std::vector<int> ratios,
               std::size_t step,
               double pause_seconds,
               const std::string& in_port,
               const std::string& out_port)
        : gr::block(name, signature_of(input_sizes), signature_of(output_sizes)),
          d_runner(std::move(runner)), d_input_sizes(input_sizes), d_output_sizes(output_sizes),
          d_ratios(std::move(ratios)), d_step(step), d_patience(pause_seconds),
          d_in_port(pmt::mp(in_port)),
          d_out_port(out_port.empty() ? pmt::PMT_NIL : pmt::mp(out_port))
    {
        set_tag_propagation_policy(TPP_DONT);
        d_run.gathered.resize(input_sizes.size());
        if (!in_port.empty()) {
            message_port_register_in(d_in_port);
            set_msg_handler(d_in_port, [this](const pmt::pmt_t& message) { handle(message); });
        }
        if (!out_port.empty()) {
            message_port_register_out(d_out_port);
        }
    }

    ~StageBlock() override
    {
        const PyGILState_STATE state = PyGILState_Ensure();
        d_streams.release().dec_ref();
        d_runner.release().dec_ref();
        PyGILState_Release(state);
    }

    StageBlock(const StageBlock&) = delete;
    StageBlock& operator=(const StageBlock&) = delete;

    void handle(const pmt::pmt_t& message) { call("handle", message); }

    //! A message is handled in its sender's thread, so none can pile up or be left at the end.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (pmt::eq(port, d_in_port)) {
            handle(message);
        } else {
            gr::block::post(port, message);
        }
    }

    //! A new run gives the block a new detail. Unlocking a flowgraph does not, and keeps the stage.
    bool start() override
    {
        if (d_has_started && (d_detail.lock() != detail() || d_run.has_finished)) {
            d_run = {};
            d_run.gathered.resize(d_input_sizes.size());
            call("restart");
        }
        // Unlocking moves each reader on to an aligned item, which is usually past the held one.
        d_run.held_units = 0;
        d_has_started = true;
        d_detail = detail();
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const bool has_work =
            d_run.has_finished || has_output() || input_has_ended() || input_has_paused();
        for (std::size_t port = 0; port < required.size(); ++port) {
            required[port] = d_ratios[port] * (d_run.held_units + (has_work ? 0 : 1));
        }
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (!has_output() && !d_run.has_finished) {
            advance(available, inputs);
        }
        if (!has_output() && d_run.has_finished) {
            consume_units(std::exchange(d_run.held_units, 0));
            return WORK_DONE;
        }
        return write(room, outputs);
    }

private:
    using Clock = std::chrono::steady_clock;

    struct Run {
        std::vector<Bytes> gathered;
        std::size_t gathered_units = 0;
        std::vector<Tag> tags;
        int held_units = 0;
        std::vector<const char*> unwritten;
        std::size_t unwritten_items = 0;
        Clock::time_point busy_at;
        bool awaits_pause = false;
        bool has_finished = false;
    };

    void advance(const gr_vector_int& available, const gr_vector_const_void_star& inputs)
    {
        int units = INT_MAX;
        for (std::size_t port = 0; port < inputs.size(); ++port) {
            units = std::min(units, available[port] / d_ratios[port]);
        }
        if (inputs.empty()) {
            push();
        } else if (const int fresh = units - d_run.held_units; fresh > 0) {
            gather(fresh, inputs);
            if (d_run.gathered_units >= d_step) {
                push();
            }
            d_run.busy_at = Clock::now();
        } else if (input_has_ended() || input_has_paused()) {
            if (d_run.gathered_units > 0) {
                push();
            } else if (input_has_ended()) {
                call("finish");
                d_run.has_finished = true;
            } else {
                call("pause");
                d_run.awaits_pause = false;
            }
        }
    }

    void gather(std::size_t fresh, const gr_vector_const_void_star& inputs)
    {
        const std::size_t held = d_run.held_units;
        const std::size_t count =
            d_step == 0 ? fresh : std::min(fresh, d_step - d_run.gathered_units);
        for (std::size_t port = 0; port < inputs.size(); ++port) {
            const std::size_t size = d_input_sizes[port] * static_cast<std::size_t>(d_ratios[port]);
            const char* first = static_cast<const char*>(inputs[port]) + held * size;
            d_run.gathered[port].insert(d_run.gathered[port].end(), first, first + count * size);
        }
        const uint64_t start = nitems_read(0) + held * d_ratios[0];
        d_run.held_units = 1;
        std::vector<tag_t> tags;
        get_tags_in_range(tags, 0, start, start + count * d_ratios[0]);
        for (const tag_t& tag : tags) {
            d_run.tags.emplace_back(
                d_run.gathered_units + (tag.offset - start) / d_ratios[0], tag.key, tag.value);
        }
        d_run.gathered_units += count;
        d_run.awaits_pause = d_patience.count() > 0;
        consume_units(static_cast<int>(held + count - 1));
    }

    void consume_units(int units)
    {
        for (std::size_t port = 0; port < d_ratios.size(); ++port) {
            consume(static_cast<int>(port), units * d_ratios[port]);
        }
    }

    void push()
    {
        call("push", d_run.gathered, d_run.tags);
        for (Bytes& gathered : d_run.gathered) {
            gathered.clear();
        }
        d_run.gathered_units = 0;
        d_run.tags.clear();
    }

    //! The runner returns the streams, the tags and the PDUs to write, or None to end the block.
    template <typename... Arguments>
    void call(const char* method, const Arguments&... arguments)
    {
        const bool is_heard =
            !pmt::is_null(d_out_port) && !pmt::is_null(message_subscribers(d_out_port));
        std::vector<pmt::pmt_t> pdus;
        {
            const py::gil_scoped_acquire acquire;
            const py::object result = d_runner(method, is_heard, to_python(arguments)...);
            if (result.is_none()) {
                d_run.has_finished = true;
                return;
            }
            const py::tuple parts = result;
            pdus = parts[2].cast<std::vector<pmt::pmt_t>>();
            if (py::len(parts[0]) > 0) {
                queue(parts[0], parts[1].cast<std::vector<Tag>>());
            }
        }
        for (const pmt::pmt_t& pdu : pdus) {
            message_port_pub(d_out_port, pdu);
        }
    }

    void queue(const py::list& streams, const std::vector<Tag>& tags)
    {
        d_streams = streams;
        d_run.unwritten.clear();
        for (const py::handle stream : streams) {
            d_run.unwritten.push_back(static_cast<const char*>(stream.cast<py::array>().data()));
        }
        d_run.unwritten_items = py::len(streams[0]);
        for (const auto& [index, key, value] : tags) {
            add_item_tag(0, nitems_written(0) + index, key, value);
        }
    }

    int write(std::size_t room, gr_vector_void_star& outputs)
    {
        const std::size_t count = std::min(room, d_run.unwritten_items);
        for (std::size_t port = 0; count > 0 && port < outputs.size(); ++port) {
            std::memcpy(outputs[port], d_run.unwritten[port], count * d_output_sizes[port]);
            d_run.unwritten[port] += count * d_output_sizes[port];
        }
        d_run.unwritten_items -= count;
        return static_cast<int>(count);
    }

    bool has_output() const { return d_run.unwritten_items > 0; }

    bool input_has_ended()
    {
        for (std::size_t port = 0; port < d_input_sizes.size(); ++port) {
            const buffer_reader_sptr input = detail()->input(port);
            const gr::thread::scoped_lock lock(*input->mutex());
            if (input->done() && input->items_available() / d_ratios[port] == d_run.held_units) {
                return true;
            }
        }
        return false;
    }

    //! While a block waits for input, the scheduler calls forecast() four times a second.
    bool input_has_paused() const
    {
        return d_run.awaits_pause && Clock::now() - d_run.busy_at > d_patience;
    }

    py::object d_runner;
    //! These arrays own the unwritten items.
    py::object d_streams;
    const std::vector<int> d_input_sizes;
    const std::vector<int> d_output_sizes;
    const std::vector<int> d_ratios;
    const std::size_t d_step;
    const std::chrono::duration<double> d_patience;
    const pmt::pmt_t d_in_port;
    const pmt::pmt_t d_out_port;
    Run d_run;
    bool d_has_started = false;
    std::weak_ptr<block_detail> d_detail;
};

} // namespace

void bind_stage_block(py::module_& module)
{
    py::class_<StageBlock, gr::block, gr::basic_block, std::shared_ptr<StageBlock>>(module,
                                                                                    "StageBlock")
        .def(py::init(&gnuradio::make_block_sptr<StageBlock,
                                                 const std::string&,
                                                 py::object,
                                                 const std::vector<int>&,
                                                 const std::vector<int>&,
                                                 std::vector<int>,
                                                 std::size_t,
                                                 double,
                                                 const std::string&,
                                                 const std::string&>))
        .def("_handle", &StageBlock::handle, py::call_guard<py::gil_scoped_release>());
}

} // namespace gr::ordept::bindings
