// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/packet_framer.h>

#include "pdu.h"
#include "signatures.h"

#include <gnuradio/block_registry.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace gr::ordept {

namespace {

//! Any symbol may complete a packet, so this limits the memory and the time of one call.
constexpr int max_framed_symbols_a_call = 1 << 11;
//! A reader that is behind has more work waiting than it can do in this time.
constexpr std::chrono::microseconds pause_for_readers{ 500 };

class packet_framer_impl final : public packet_framer
{
public:
    explicit packet_framer_impl(const SyncFormat& format)
        : gr::sync_block("ordept_packet_framer", one_stream(sizeof(float)), no_streams()),
          d_framer(format)
    {
        message_port_register_out(d_port);
    }

private:
    bool has_reader_behind()
    {
        for (pmt::pmt_t rest = message_subscribers(d_port); pmt::is_pair(rest);
             rest = pmt::cdr(rest)) {
            const auto reader = std::dynamic_pointer_cast<PduBlock>(
                global_block_registry.block_lookup(pmt::caar(rest)));
            if (reader && reader->is_behind()) {
                return true;
            }
        }
        return false;
    }

    int work(int available,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        if (has_reader_behind()) {
            std::this_thread::sleep_for(pause_for_readers);
            return 0;
        }
        const int count = std::min(available, max_framed_symbols_a_call);
        for (const SoftPacket& packet :
             d_framer.push(static_cast<const float*>(inputs[0]), count)) {
            pmt::pmt_t report = pmt::make_dict();
            report = pmt::dict_add(report, d_offset_key, pmt::from_uint64(packet.offset));
            report = pmt::dict_add(report, d_correlation_key, pmt::from_double(packet.correlation));
            report = pmt::dict_add(report, d_flips_key, pmt::from_long(packet.length_flips));
            message_port_pub(
                d_port, pmt::cons(report, pmt::init_f32vector(packet.soft.size(), packet.soft)));
        }
        return count;
    }

    SyncFramer d_framer;
    const pmt::pmt_t d_port = pmt::mp("out");
    const pmt::pmt_t d_offset_key = pmt::mp("offset");
    const pmt::pmt_t d_correlation_key = pmt::mp("correlation");
    const pmt::pmt_t d_flips_key = pmt::mp("length_flips");
};

} // namespace

packet_framer::sptr packet_framer::make(const SyncFormat& format)
{
    return gnuradio::make_block_sptr<packet_framer_impl>(format);
}

} // namespace gr::ordept
