// SPDX-License-Identifier: GPL-3.0-or-later
// Writes to the optional buffers of Outputs.
#pragma once

#include <gnuradio/ordept/decoder.h>

#include <algorithm>

namespace gr::ordept {

template <typename T>
void fill_if_wanted(T* buffer, std::size_t first, std::size_t count, T value)
{
    if (buffer != nullptr) {
        std::fill_n(buffer + first, count, value);
    }
}

template <typename T, typename Value>
void set_if_wanted(T* buffer, std::size_t index, Value value)
{
    if (buffer != nullptr) {
        buffer[index] = static_cast<T>(value);
    }
}

//! What became of one word, apart from its bits.
struct Details {
    Status status;
    uint32_t queries;
    float weight;
    int flips;
    bool proven;
};

inline bool wants_details(const Outputs& out)
{
    return out.status != nullptr || out.queries != nullptr || out.weight != nullptr ||
           out.flips != nullptr || out.proven != nullptr;
}

inline void write_details(const Outputs& out, std::size_t index, const Details& details)
{
    set_if_wanted(out.status, index, details.status);
    set_if_wanted(out.queries, index, details.queries);
    set_if_wanted(out.weight, index, details.weight);
    set_if_wanted(out.flips, index, details.flips);
    set_if_wanted(out.proven, index, details.proven);
}

inline bool wants_llrs(const Outputs& out)
{
    return out.posterior != nullptr || out.extrinsic != nullptr;
}

inline bool wants_candidates(const Outputs& out)
{
    return out.candidates != nullptr || out.candidate_weights != nullptr;
}

inline bool wants_soft_output(const Outputs& out)
{
    return out.confidence != nullptr || wants_llrs(out) || wants_candidates(out);
}

} // namespace gr::ordept
