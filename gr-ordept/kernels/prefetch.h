// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::ordept::kernels {

//! These are rough costs of the steps of decoding, in processor cycles. They set the pace of
//! Prefetcher::during(), and affect no result.
namespace cycles {
inline constexpr std::size_t write_a_line = 16;
inline constexpr std::size_t find_least_keys = 56;
inline constexpr std::size_t grow_tree = 96;
inline constexpr std::size_t half_a_search = 128;
inline constexpr std::size_t find_intercept = 160;
inline constexpr std::size_t extract_messages = 160;
inline constexpr std::size_t rank_a_band = 192;
// The costs in this group are for one word, so a kernel multiplies them by its number of lanes.
inline constexpr std::size_t half_a_sort = 6;
inline constexpr std::size_t third_of_early_patterns = 9;
inline constexpr std::size_t single_error = 10;
inline constexpr std::size_t lane_query = 4;
inline constexpr std::size_t half_a_lane_stage = 8;
inline constexpr std::size_t lane_elimination_pass = 10;
inline constexpr std::size_t half_a_correlation = 12;

inline constexpr std::size_t survey_64_values = 32;
} // namespace cycles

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

    //! Stops prefetching the input before `reader`, which is about to be read anyway.
    void skip_to(const void* reader)
    {
        d_next = std::max(d_next, reinterpret_cast<uintptr_t>(reader));
    }

    //! Requests as much input as memory delivers while the caller works for this many cycles.
    template <std::size_t busy_cycles>
    void during()
    {
        constexpr std::size_t bytes = (busy_cycles + cycles_a_line - 1) / cycles_a_line * line;
        static_assert(bytes <= longest_step);
        if (d_next < d_end) {
#pragma GCC unroll 16
            for (std::size_t i = 0; i < bytes; i += line) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the input
                __builtin_prefetch(reinterpret_cast<const void*>(d_next + i), 0, into_l2);
            }
            d_next += bytes;
        }
    }

    //! Requests input for as long as it takes to slice this many values, at about four a cycle.
    template <std::size_t values>
    void while_slicing()
    {
        during<values / 4>();
        if (d_runs_ahead) {
            during<values / 8>();
        }
    }

private:
    //! AMD's processors gain from requests that outrun the slicer, and Intel's lose 6% by them.
    static bool is_amd()
    {
#ifdef __x86_64__
        return __builtin_cpu_is("amd");
#else
        return false;
#endif
    }

    //! Input is prefetched only into the L2 cache, because requests for L1 would hold the buffers
    //! that the decoder's own loads wait for.
    static constexpr int into_l2 = 2;
    static constexpr std::size_t line = 64;
    //! This pace of requests is a little slower than memory delivers cache lines.
    static constexpr std::size_t cycles_a_line = 8;
    static constexpr std::size_t longest_step = 2048;

    uintptr_t d_next = 0;
    uintptr_t d_end = 0;
    bool d_runs_ahead = is_amd();
};

} // namespace gr::ordept::kernels
