// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/rs_frames.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

namespace gr::ordept {

//! A frame that is right unless another reading of the same symbols is likelier.
struct FoundFrame {
    uint64_t end() const { return begin + sent.size(); }

    RsFrame frame;
    //! Where the sync word begins, and all the bits from there on as they were sent.
    uint64_t begin;
    std::vector<uint8_t> sent;
    //! The evidence for all of those bits, against random ones.
    double evidence;
    //! The frame waits for any start within it that has this much evidence against noise.
    double least_rival_start;
    bool is_delivered = false;
};

//! Holds frames while they may have rivals, and keeps the likeliest of those that are.
class FoundFrames
{
public:
    //! Whether a start that begins before `place`, with at least this evidence, is undecided.
    using IsOpen = std::function<bool(uint64_t place, double least_evidence)>;

    void offer(FoundFrame found);
    //! Appends the frames that need wait no longer, in the order found.
    void deliver(const IsOpen& is_open, std::vector<RsFrame>& frames);

private:
    std::deque<FoundFrame> d_found;
};

} // namespace gr::ordept
