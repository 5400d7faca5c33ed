// SPDX-License-Identifier: GPL-3.0-or-later
// What the blocks that handle PDUs have in common.
#pragma once

#include <gnuradio/block.h>

#include "checks.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

namespace gr::ordept {

inline std::size_t bytes_for(std::size_t bits) { return (bits + 7) / 8; }

//! The first bit is the highest of its byte. Zeros fill the last byte.
inline std::vector<uint8_t> pack_bits(const std::vector<uint8_t>& bits)
{
    std::vector<uint8_t> bytes(bytes_for(bits.size()));
    for (std::size_t i = 0; i < bits.size(); ++i) {
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    }
    return bytes;
}

inline std::vector<uint8_t> unpack_bits(const std::vector<uint8_t>& bytes)
{
    std::vector<uint8_t> bits(8 * bytes.size());
    for (std::size_t i = 0; i < bits.size(); ++i) {
        bits[i] = (bytes[i / 8] >> (7 - i % 8)) & 1;
    }
    return bits;
}

//! A PDU of bytes, whose metadata is `metadata` with the entries added.
inline pmt::pmt_t byte_pdu(const std::vector<uint8_t>& bytes,
                           std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries,
                           pmt::pmt_t metadata = pmt::make_dict())
{
    for (const auto& [key, value] : entries) {
        metadata = pmt::dict_add(metadata, pmt::mp(key), value);
    }
    return pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes));
}

inline bool holds_soft_bits(const pmt::pmt_t& vector)
{
    return pmt::is_f32vector(vector) || pmt::is_s8vector(vector);
}

//! Gives a repairer the vector's soft bits as floats, and returns its result.
template <typename Repairer>
const auto& repair_soft_bits(Repairer& repairer, const pmt::pmt_t& vector)
{
    std::size_t length = 0;
    if (pmt::is_f32vector(vector)) {
        const float* soft = pmt::f32vector_elements(vector, length);
        return repairer.repair(soft, length);
    }
    const int8_t* soft = pmt::s8vector_elements(vector, length);
    return repairer.repair(std::vector<float>(soft, soft + length).data(), length);
}

/*!
 * A block with message ports "in", "fail" and one for success, which outlives any bad message.
 *
 * An exception that left a message handler would end the block's thread for good.
 *
 * GNU Radio's message queues have no limit. So our own framer waits while is_behind(), and the PDUs
 * of any other source are dropped once too many wait.
 */
class PduBlock : virtual public gr::block
{
public:
    //! Whether a source that can wait should do so. Any thread may ask.
    bool is_behind() { return !d_has_stopped && nmsgs(d_in_port) > most_pdus_before_waiting; }

    bool start() override
    {
        d_has_stopped = false;
        return true;
    }
    bool stop() override
    {
        d_has_stopped = true;
        return true;
    }

protected:
    explicit PduBlock(const char* success_port = "out") : d_success_port(pmt::mp(success_port))
    {
        message_port_register_in(d_in_port);
        message_port_register_out(d_success_port);
        message_port_register_out(d_fail_port);
        set_msg_handler(d_in_port, [this](const pmt::pmt_t& message) { receive(message); });
        // The scheduler may come to the end-of-stream notice before the last PDUs.
        set_msg_handler(pmt::mp("system"), [this](const pmt::pmt_t& notice) {
            while (const pmt::pmt_t message = delete_head_nowait(d_in_port)) {
                receive(message);
            }
            system_handler(notice);
        });
    }

    //! If it throws, the cause is logged and the message goes to "fail" as it came.
    virtual void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) = 0;

    const pmt::pmt_t d_success_port;
    const pmt::pmt_t d_fail_port = pmt::mp("fail");

private:
    static constexpr std::size_t most_pdus_before_waiting = 256;
    static constexpr std::size_t most_waiting_bytes = std::size_t{ 64 } << 20;
    //! About what a PDU's metadata and its place in the queue take.
    static constexpr std::size_t bytes_beside_vector = 512;

    //! Drops the oldest PDUs if those that wait would be too many bytes at the usual size.
    void limit_backlog(const pmt::pmt_t& vector)
    {
        const std::size_t bytes =
            bytes_beside_vector + pmt::length(vector) * pmt::uniform_vector_itemsize(vector);
        d_usual_bytes += (static_cast<double>(bytes) - d_usual_bytes) / 16;
        const std::size_t most =
            std::max(static_cast<std::size_t>(most_waiting_bytes / d_usual_bytes),
                     4 * most_pdus_before_waiting);
        // GNU Radio counts without its lock, so a single count may be wrong.
        const bool is_too_long = nmsgs(d_in_port) > most;
        if (!std::exchange(d_was_too_long, is_too_long) || !is_too_long) {
            return;
        }
        // Dropping half at once keeps the log short.
        std::size_t count = 0;
        while (nmsgs(d_in_port) > most / 2 && delete_head_nowait(d_in_port)) {
            ++count;
        }
        d_dropped += count;
        d_logger->warn("dropped {} PDUs, {} in all, as they come faster than they are handled",
                       count,
                       d_dropped);
    }

    void receive(const pmt::pmt_t& message)
    {
        try {
            require(pmt::is_pair(message) && pmt::is_dict(pmt::car(message)) &&
                        pmt::is_uniform_vector(pmt::cdr(message)),
                    "it is not a pair of a dictionary and a uniform vector");
            limit_backlog(pmt::cdr(message));
            handle_pdu(pmt::car(message), pmt::cdr(message));
        } catch (const std::exception& error) {
            d_logger->warn("refused a PDU: {}", error.what());
            message_port_pub(d_fail_port, message);
        } catch (...) {
            // The flowgraph is stopping, perhaps only to be reconfigured.
            message_port_pub(d_fail_port, message);
            throw;
        }
    }

    const pmt::pmt_t d_in_port = pmt::mp("in");
    std::atomic<bool> d_has_stopped = false;
    double d_usual_bytes = bytes_beside_vector;
    bool d_was_too_long = false;
    uint64_t d_dropped = 0;
};

} // namespace gr::ordept
