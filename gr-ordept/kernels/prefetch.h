// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

/*!
 * Keeps memory busy with the input that is still to come while the processor searches.
 *
 * Every step of decoding reports the time that it takes, and input is requested a little more
 * slowly than memory delivers it. Some processors drop the requests that come too fast, and input
 * with such holes loads no faster than input that was never requested.
 */
class Prefetcher
{
public:
    //! Prefetches within [first, end) from now on.
    void set_window(const void* first, const void* end)
    {
        const auto start = reinterpret_cast<uintptr_t>(first);
        d_end = reinterpret_cast<uintptr_t>(end);
        d_next = d_next < start || d_next > d_end + longest_step ? start : d_next;
    }

    //! The input before `reader` needs no prefetch any more.
    void skip_to(const void* reader)
    {
        d_next = std::max(d_next, reinterpret_cast<uintptr_t>(reader));
    }

    template <std::size_t cycles>
    void pass()
    {
        constexpr std::size_t bytes = (cycles + cycles_a_line - 1) / cycles_a_line * line;
        static_assert(bytes <= longest_step);
        if (d_next < d_end) {
#pragma GCC unroll 16
            for (std::size_t i = 0; i < bytes; i += line) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the input
                __builtin_prefetch(reinterpret_cast<const void*>(d_next + i));
            }
            d_next += bytes;
        }
    }

private:
    static constexpr std::size_t line = 64;
    static constexpr std::size_t cycles_a_line = 8;
    static constexpr std::size_t longest_step = 2048;

    uintptr_t d_next = 0;
    uintptr_t d_end = 0;
};

} // namespace gr::ordept::kernels
