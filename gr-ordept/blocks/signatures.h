// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/io_signature.h>

#include <cstddef>
#include <type_traits>

namespace gr::ordept {

inline io_signature::sptr one_stream(std::size_t item_size)
{
    return io_signature::make(1, 1, static_cast<int>(item_size));
}

inline io_signature::sptr no_streams() { return io_signature::make(0, 0, 0); }

//! As in the suffix of a block's name.
template <typename Item>
inline constexpr char type_letter = 'b';
template <>
inline constexpr char type_letter<float> = 'f';
template <>
inline constexpr char type_letter<gr_complex> = 'c';

template <typename Sample>
inline constexpr std::size_t axes_per_sample = std::is_same_v<Sample, gr_complex> ? 2 : 1;

} // namespace gr::ordept
