// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "symbol_clock.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace gr::ordept {

/*!
 * A block that gives its stream of floats to a deframer, and publishes the frames on "out".
 *
 * The scheduler does not tell a block that its input has ended, and a frame may be waiting for
 * that. So the last symbol, though read, stays in the buffer until the block before is done.
 *
 * Where the demodulator tags its symbols with their time, each frame gets its "time". The port
 * "progress" then tells how far the block has read, so that several deframers' frames can be
 * put in order.
 */
template <typename Deframer>
class DeframerBlock : virtual public gr::block
{
protected:
    using Frames = decltype(std::declval<Deframer>().flush());

    explicit DeframerBlock(Deframer deframer) : d_deframer(std::move(deframer))
    {
        message_port_register_out(d_port);
        message_port_register_out(d_progress_port);
    }

    virtual pmt::pmt_t pdu_of(const typename Frames::value_type& frame) const = 0;

    Deframer d_deframer;

private:
    //! The scheduler can stop the block between calls, so each is short.
    static constexpr int max_symbols_a_call = 1 << 13;

    void forecast(int /*noutput_items*/, gr_vector_int& required) final
    {
        required[0] = detail()->input(0)->done() ? 1 : held_symbols() + 1;
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& /*outputs*/) final
    {
        const int count = std::min(available[0], max_symbols_a_call);
        const int held = held_symbols();
        const bool is_last = input_ends_after(count);
        d_read = nitems_read(0) + count;
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, held, count);
        d_clock.advance(tags, nitems_read(0) + held, count - held);
        try {
            publish(d_deframer.push(static_cast<const float*>(inputs[0]) + held, count - held));
            if (is_last) {
                publish(d_deframer.flush());
            }
        } catch (...) {
            // The flowgraph is stopping. If it starts again, these symbols must not come twice.
            consume_each(count - 1);
            throw;
        }
        if (const std::optional<double> time = d_clock.now()) {
            message_port_pub(d_progress_port, pmt::from_double(*time));
        }
        consume_each(is_last ? count : count - 1);
        return 0;
    }

    int held_symbols() { return d_read == nitems_read(0) + 1 ? 1 : 0; }

    bool input_ends_after(int count)
    {
        const buffer_reader_sptr input = detail()->input(0);
        const gr::thread::scoped_lock lock(*input->mutex());
        return input->done() && input->items_available() == count;
    }

    void publish(const Frames& frames)
    {
        for (const auto& frame : frames) {
            const pmt::pmt_t pdu = pdu_of(frame);
            if (const std::optional<double> time = d_clock.time_of(frame.offset)) {
                pmt::set_car(
                    pdu, pmt::dict_add(pmt::car(pdu), pmt::mp("time"), pmt::from_double(*time)));
            }
            message_port_pub(d_port, pdu);
        }
    }

    //! The count of input items up to the last that the deframer has seen.
    uint64_t d_read = 0;
    SymbolClock d_clock;
    const pmt::pmt_t d_port = pmt::mp("out");
    const pmt::pmt_t d_progress_port = pmt::mp("progress");
};

} // namespace gr::ordept
