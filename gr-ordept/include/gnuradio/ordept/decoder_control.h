// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/options.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace gr::ordept {

/*!
 * The setters of a decoding block, safe to call from any thread while it runs.
 *
 * They never wait for a decode and take effect between words. A bad value throws
 * std::invalid_argument and changes nothing.
 */
class ORDEPT_API DecoderControl
{
public:
    virtual ~DecoderControl() = default;

    virtual DecoderOptions options() const = 0;
    //! Applies `change` to the current options, as one step.
    virtual void change_options(const std::function<void(DecoderOptions&)>& change) = 0;

    //! Replaces all options, and with them the algorithm.
    void set_options(const DecoderOptions& replacement)
    {
        change_options([&](DecoderOptions& current) { current = replacement; });
    }

    //! Sets any option from text, as DecoderOptions::set() does.
    void set_option(const std::string& name, const std::string& value)
    {
        change_options([&](DecoderOptions& current) { current.set(name, value); });
    }

    //! No value means the automatic threshold.
    void set_threshold(std::optional<float> threshold)
    {
        change_options([&](DecoderOptions& current) {
            current.set("threshold", "auto"); // Throws if the algorithm has no threshold.
            current.threshold = threshold;
        });
    }

    void set_max_candidates(uint32_t count) { set_option("max_candidates", std::to_string(count)); }
    void set_max_queries(uint32_t count) { set_option("max_queries", std::to_string(count)); }
};

} // namespace gr::ordept
