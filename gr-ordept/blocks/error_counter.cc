// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/error_counter.h>

#include "checks.h"
#include "signatures.h"

#include <algorithm>
#include <deque>
#include <mutex>

namespace gr::ordept {

namespace {

pmt::pmt_t as_dictionary(const ErrorCounts& counts)
{
    pmt::pmt_t report = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        report = pmt::dict_add(report, pmt::mp(key), value);
    };
    add("bits", pmt::from_uint64(counts.bits));
    add("bit_errors", pmt::from_uint64(counts.bit_errors));
    add("words", pmt::from_uint64(counts.words));
    add("word_errors", pmt::from_uint64(counts.word_errors));
    add("ber", pmt::from_double(counts.ber()));
    add("bler", pmt::from_double(counts.bler()));
    return report;
}

// It takes any number of bits, not whole words: as a sink that left a partial word unread, it
// would keep the flowgraph from ever finishing.
class error_counter_impl final : public error_counter_bf
{
public:
    error_counter_impl(int word_length, int window, int report_every)
        : gr::block("ordept_error_counter_bf",
                    io_signature::make(2, 2, 1),
                    io_signature::make(0, 2, sizeof(float))),
          d_word_length(word_length), d_window(window), d_report_every(report_every)
    {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(d_counts_port);
        message_port_register_in(pmt::mp("reset"));
        set_msg_handler(pmt::mp("reset"), [this](const pmt::pmt_t& /*message*/) { reset(); });
    }

    ErrorCounts counts() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counts = {};
        d_recent_errors.clear();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 1);
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::lock_guard lock(d_mutex);
        const auto* first = static_cast<const uint8_t*>(inputs[0]);
        const auto* second = static_cast<const uint8_t*>(inputs[1]);
        const int available = std::min(ninput_items[0], ninput_items[1]);
        int done = 0;
        int words = 0;
        while (done < available && words < noutput_items) {
            const int run = std::min(available - done, d_word_length - d_bits_in_word);
            uint32_t errors = 0;
            for (int i = done; i < done + run; ++i) {
                errors += (first[i] ^ second[i]) & 1;
            }
            done += run;
            d_errors_in_word += errors;
            d_bits_in_word += run;
            if (d_bits_in_word == d_word_length) {
                finish_word();
                for (std::size_t port = 0; port < outputs.size(); ++port) {
                    static_cast<float*>(outputs[port])[words] =
                        static_cast<float>(port == 0 ? d_counts.ber() : d_counts.bler());
                }
                ++words;
            }
        }
        consume_each(done);
        return words;
    }

private:
    void finish_word()
    {
        d_counts.words += 1;
        d_counts.bit_errors += d_errors_in_word;
        d_counts.word_errors += d_errors_in_word > 0;
        if (d_window > 0) {
            d_recent_errors.push_back(d_errors_in_word);
            if (d_recent_errors.size() > d_window) {
                d_counts.words -= 1;
                d_counts.bit_errors -= d_recent_errors.front();
                d_counts.word_errors -= d_recent_errors.front() > 0;
                d_recent_errors.pop_front();
            }
        }
        d_counts.bits = d_counts.words * d_word_length;
        d_bits_in_word = 0;
        d_errors_in_word = 0;
        if (d_report_every > 0 && ++d_words_since_report == d_report_every) {
            d_words_since_report = 0;
            message_port_pub(d_counts_port, as_dictionary(d_counts));
        }
    }

    const int d_word_length;
    const std::size_t d_window;
    const int d_report_every;
    const pmt::pmt_t d_counts_port = pmt::mp("counts");
    int d_bits_in_word = 0;
    uint32_t d_errors_in_word = 0;
    int d_words_since_report = 0;

    mutable std::mutex d_mutex; // Guards the next two.
    ErrorCounts d_counts;
    std::deque<uint32_t> d_recent_errors;
};

} // namespace

error_counter_bf::sptr error_counter_bf::make(int word_length, int window, int report_every)
{
    require(word_length > 0, "word_length must be a positive number of bits");
    require(window >= 0 && window <= max_window,
            "window must be from 0 (all) to " + std::to_string(max_window) + " words");
    require(report_every >= 0, "report_every must be 0 (never) or a positive number of words");
    return gnuradio::make_block_sptr<error_counter_impl>(word_length, window, report_every);
}

} // namespace gr::ordept
