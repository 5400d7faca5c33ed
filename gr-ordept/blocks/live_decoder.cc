// SPDX-License-Identifier: GPL-3.0-or-later
#include "live_decoder.h"

#include "checks.h"

#include <boost/thread/thread_only.hpp>

#include <algorithm>

namespace gr::ordept {

void check_flowgraph_stop() { boost::this_thread::interruption_point(); }

LiveDecoder::LiveDecoder(const Code::sptr& code, const DecoderOptions& options, bool soft_output)
    : d_code(code), d_soft_output(soft_output), d_current(build(options)),
      d_options(d_current.options())
{
}

DecoderOptions LiveDecoder::options() const
{
    const std::lock_guard lock(d_mutex);
    return d_options;
}

void LiveDecoder::change_options(const std::function<void(DecoderOptions&)>& change)
{
    const std::lock_guard lock(d_mutex);
    DecoderOptions changed = d_options;
    change(changed);
    d_next = build(changed);
    d_options = d_next->options();
    d_changed = true;
}

Decoder LiveDecoder::build(DecoderOptions options)
{
    if (d_soft_output) {
        const std::vector<std::string> names = options.option_names();
        require(std::find(names.begin(), names.end(), "soft_output") != names.end(),
                "confidence and soft output need an ORDEPT algorithm, not " +
                    options.algorithm_name());
        options.soft_output = true;
    }
    Decoder decoder(d_code, options);
    decoder.set_interrupt_check([this, limit = options.max_queries] {
        check_flowgraph_stop();
        if (d_changed && this->options().max_queries < limit) {
            throw QueryLimitLowered();
        }
    });
    return decoder;
}

Decoder& LiveDecoder::current()
{
    if (d_changed) {
        const std::lock_guard lock(d_mutex);
        d_current = std::move(*d_next); // NOLINT(bugprone-unchecked-optional-access): d_changed
        d_changed = false;
    }
    return d_current;
}

} // namespace gr::ordept
