// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/reed_solomon/found_frames.h"

#include <algorithm>
#include <cmath>

namespace gr::ordept {

namespace {

//! Rivals share most of their symbols. A frame that only touches another is no rival of it, and nor
//! is one that lies within the other's data and agrees with it.
bool are_rivals(const FoundFrame& a, const FoundFrame& b)
{
    const uint64_t first = std::max(a.begin, b.begin);
    const uint64_t last = std::min(a.end(), b.end());
    const std::size_t shorter = std::min(a.sent.size(), b.sent.size());
    if (first + shorter / 2 >= last) {
        return false;
    }
    // A rotated codeword agrees with the true one wherever they overlap, but reaches past its end.
    return first + shorter > last || !std::equal(a.sent.begin() + (first - a.begin),
                                                 a.sent.begin() + (last - a.begin),
                                                 b.sent.begin() + (first - b.begin));
}

} // namespace

void FoundFrames::offer(FoundFrame found)
{
    const auto is_rival = [&](const FoundFrame& other) { return are_rivals(found, other); };
    const auto prevails = [&](const FoundFrame& other) {
        return is_rival(other) && (other.is_delivered || other.evidence >= found.evidence);
    };
    if (std::none_of(d_found.begin(), d_found.end(), prevails)) {
        d_found.erase(std::remove_if(d_found.begin(), d_found.end(), is_rival), d_found.end());
        d_found.push_back(std::move(found));
    }
}

void FoundFrames::deliver(const IsOpen& is_open, std::vector<RsFrame>& frames)
{
    for (FoundFrame& found : d_found) {
        if (!found.is_delivered) {
            if (is_open(found.end(), found.least_rival_start)) {
                break;
            }
            frames.push_back(std::move(found.frame));
            found.is_delivered = true;
        }
    }
    // A delivered frame stays while a weaker start could still give a second copy of it.
    while (!d_found.empty() && d_found.front().is_delivered &&
           !is_open(d_found.front().end(), -INFINITY)) {
        d_found.pop_front();
    }
}

} // namespace gr::ordept
