// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <vector>

namespace gr::ordept {

/*!
 * Tells each symbol's time in seconds from a demodulator's tags.
 *
 * A tag "symbol_time" holds a pair: that symbol's time, and the length of the symbols after it.
 * A tag "pause" says that the demodulator's input has paused after that symbol.
 */
class SymbolClock
{
public:
    //! Takes the tags of the next `count` symbols, of which the first has the offset `first`.
    void advance(const std::vector<tag_t>& tags, uint64_t first, uint64_t count)
    {
        d_has_paused = d_has_paused && count == 0;
        for (const tag_t& tag : tags) {
            if (pmt::eq(tag.key, d_pause_key)) {
                d_has_paused = tag.offset + 1 == first + count;
            } else if (pmt::eq(tag.key, d_time_key) && is_pair_of_reals(tag.value)) {
                d_marks.push_back({ d_symbols + tag.offset - first,
                                    pmt::to_double(pmt::car(tag.value)),
                                    pmt::to_double(pmt::cdr(tag.value)) });
            }
        }
        while (d_marks.size() > 1 && d_marks[1].symbol + longest_frame_symbols < d_symbols) {
            d_marks.pop_front();
        }
        d_symbols += count;
    }

    std::optional<double> time_of(uint64_t symbol) const
    {
        const auto mark = std::find_if(d_marks.rbegin(), d_marks.rend(), [=](const Mark& each) {
            return each.symbol <= symbol;
        });
        if (mark == d_marks.rend()) {
            return std::nullopt;
        }
        return mark->time + static_cast<double>(symbol - mark->symbol) * mark->period;
    }

    //! The time up to which all symbols have come. In a pause, none is awaited.
    std::optional<double> now() const { return d_has_paused ? HUGE_VAL : time_of(d_symbols); }

private:
    struct Mark {
        uint64_t symbol;
        double time;
        double period;
    };

    static constexpr uint64_t longest_frame_symbols = 1 << 20;

    static bool is_pair_of_reals(const pmt::pmt_t& value)
    {
        return pmt::is_pair(value) && pmt::is_real(pmt::car(value)) &&
               pmt::is_real(pmt::cdr(value));
    }

    std::deque<Mark> d_marks;
    uint64_t d_symbols = 0;
    bool d_has_paused = false;
    const pmt::pmt_t d_time_key = pmt::mp("symbol_time");
    const pmt::pmt_t d_pause_key = pmt::mp("pause");
};

} // namespace gr::ordept
