// SPDX-License-Identifier: GPL-3.0-or-later
// The floor: slicing soft values to one bit a byte, with no decoding, as fast as we know how.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ordept::bench {

struct Slicer {
    const char* name;
    //! `count` is a multiple of 64 and `bits` is aligned to 64 bytes.
    void (*slice)(const float* soft, std::size_t count, uint8_t* bits);
};

//! Which one is the fastest depends on the machine and the buffer, so the benchmark tries all.
std::vector<Slicer> slicers();

} // namespace gr::ordept::bench
