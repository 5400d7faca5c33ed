// SPDX-License-Identifier: GPL-3.0-or-later
// A pattern is a string such as "1110", repeated along the stream, with a 1 for each item that is
// sent. Both blocks work on whole patterns, so let its length divide n.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/framing.h>

#include <cstdint>
#include <string>

namespace gr::ordept {

//! Removes the items where the pattern has a 0.
template <typename Item>
class ORDEPT_API puncture : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<puncture>;

    static sptr make(const std::string& pattern, const Framing& framing = {});
};

//! Inserts an erasure, the soft value 0, where the pattern has a 0.
template <typename Item>
class ORDEPT_API depuncture : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<depuncture>;

    static sptr make(const std::string& pattern, const Framing& framing = {});
};

using puncture_bb = puncture<uint8_t>;
using puncture_ff = puncture<float>;
using depuncture_bb = depuncture<int8_t>;
using depuncture_ff = depuncture<float>;

} // namespace gr::ordept
