// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/rs_repairer.h>
#include <gnuradio/ordept/sync_framer.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace gr::ordept {

//! A link on which a frame of a Reed-Solomon code over GF(256) follows each sync word.
struct RsLink {
    //! The frames have a fixed length, or a coded header that gives it.
    SyncFormat framing;
    RsFormat coding;
    //! Noise offers many thousands of frames an hour, so the bound is far lower than for PDUs.
    RepairSettings repair{ "ordept", 1e-9 };
};

struct RsFrame {
    //! The data, without the check bytes.
    std::vector<uint8_t> bytes;
    //! The number of symbols in the stream before the data's first.
    uint64_t offset = 0;
    //! That of the sync word. It is negative if the frame came inverted.
    float correlation = 0;
    uint32_t corrected_bits = 0;
    uint32_t corrected_bytes = 0;
    //! The least max_false_accept that accepts this frame, and 0 if it is clean.
    double false_accept = 0;
};

/*!
 * Finds and decodes Reed-Solomon frames in a stream of soft symbols.
 *
 * It does what SyncFramer and RsRepairer do, and also what neither can do alone:
 *
 * - A codeword that is read with the wrong length or start is nearly a codeword too. So such
 *   readings are weighed against each other, and a frame comes once or, if in doubt, not at all.
 * - A carrier, a preamble or a tone can be a codeword. So a frame that repeats itself is dropped.
 *
 * The frames do not depend on how the stream is cut into calls. Use it from one thread at a time.
 */
class ORDEPT_API RsDeframer
{
public:
    //! Throws std::invalid_argument naming the setting at fault.
    explicit RsDeframer(const RsLink& link);
    ~RsDeframer();
    RsDeframer(RsDeframer&& other) noexcept;
    RsDeframer& operator=(RsDeframer&& other) noexcept;
    RsDeframer(const RsDeframer&) = delete;
    RsDeframer& operator=(const RsDeframer&) = delete;

    //! Takes the next symbols, and returns the frames that they settle.
    std::vector<RsFrame> push(const float* symbols, std::size_t count);

    //! Ends the stream, and returns the frames that were waiting. Symbols that a frame still lacks
    //! count as erasures.
    std::vector<RsFrame> flush();

    //! As Decoder::set_interrupt_check(). After the check has thrown, the symbols of that call
    //! have been taken, and the next call goes on with them.
    void set_interrupt_check(const std::function<void()>& check);

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::ordept
