// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_block.h"

#include "checks.h"

#include <algorithm>
#include <limits>

namespace gr::ordept {

namespace {

constexpr uint64_t endless = std::numeric_limits<uint64_t>::max();

pmt::pmt_t framing_key(const Framing& framing)
{
    require(framing.align_tag.empty() || framing.length_tag.empty(),
            "give align_tag or length_tag, not both: a length tag aligns the words too");
    const std::string& key = framing.align_tag.empty() ? framing.length_tag : framing.align_tag;
    return key.empty() ? pmt::PMT_NIL : pmt::intern(key);
}

//! Zero if the tag holds no length.
uint64_t packet_length(const tag_t& tag)
{
    if (pmt::is_uint64(tag.value)) {
        return pmt::to_uint64(tag.value);
    }
    return pmt::is_integer(tag.value) ? std::max(pmt::to_long(tag.value), 0L) : 0;
}

} // namespace

WordBlock::WordBlock(int input_length, int output_length, const Framing& framing)
    : d_input_length(input_length), d_output_length(output_length),
      d_has_lengths(!framing.length_tag.empty()), d_framing_key(framing_key(framing)),
      d_words_left(pmt::is_null(d_framing_key) ? endless : 0)
{
    // From these two the scheduler makes the buffers on both sides hold at least two words.
    set_output_multiple(output_length);
    set_relative_rate(d_output_length, d_input_length);
    // Only a fixed-rate block gets room for a word when max_noutput_items is less than one.
    set_fixed_rate(true);
    set_tag_propagation_policy(TPP_CUSTOM);
}

void WordBlock::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    required[0] = static_cast<int>(d_input_length);
}

int WordBlock::fixed_rate_ninput_to_noutput(int ninput)
{
    return static_cast<int>(ninput / d_input_length * d_output_length);
}

int WordBlock::fixed_rate_noutput_to_ninput(int noutput)
{
    return static_cast<int>((noutput + d_output_length - 1) / d_output_length * d_input_length);
}

int WordBlock::general_work(int noutput_items,
                            gr_vector_int& ninput_items,
                            gr_vector_const_void_star& inputs,
                            gr_vector_void_star& outputs)
{
    const uint64_t first = nitems_read(0);
    const uint64_t end = first + ninput_items[0];
    const std::size_t item_size = input_signature()->sizeof_stream_item(0);
    uint64_t room = noutput_items / d_output_length;
    get_tags_in_range(d_tags, 0, first, end);
    std::stable_sort(d_tags.begin(), d_tags.end());
    d_next_tag = 0;
    d_cursors = outputs;

    // Each turn takes one run of whole words, or of dropped items, up to the next framing tag.
    for (uint64_t position = first; room > 0 && position < end; position = nitems_read(0)) {
        uint64_t limit = end;
        for (std::size_t i = d_next_tag; i < d_tags.size() && limit == end; ++i) {
            if (!is_framing(d_tags[i])) {
                continue;
            }
            if (d_tags[i].offset == position) {
                start_frame(d_tags[i]);
            } else {
                limit = d_tags[i].offset;
            }
        }

        const uint64_t words =
            std::min({ (limit - position) / d_input_length, room, d_words_left });
        if (words > 0) {
            const char* input =
                static_cast<const char*>(inputs[0]) + (position - first) * item_size;
            process(input, words, d_cursors.data());
            commit(words);
            room -= words;
        } else if (limit < end || d_words_left == 0) {
            drop(limit - position);
        } else {
            break;
        }
    }
    return WORK_CALLED_PRODUCE;
}

bool WordBlock::is_framing(const tag_t& tag) const
{
    return !pmt::is_null(d_framing_key) && tag.key == d_framing_key;
}

void WordBlock::start_frame(const tag_t& tag)
{
    // The same tag comes again if its first word was not whole yet.
    if (d_has_lengths && d_words_left > 0 && tag.offset != d_frame_start) {
        d_logger->warn("the next length tag cut a packet {} words short", d_words_left);
    }
    d_frame_start = tag.offset;
    d_words_left = d_has_lengths ? packet_length(tag) / d_input_length : endless;
}

void WordBlock::drop(uint64_t items)
{
    const uint64_t end = nitems_read(0) + items;
    for (; d_next_tag < d_tags.size() && d_tags[d_next_tag].offset < end; ++d_next_tag) {
        const tag_t& tag = d_tags[d_next_tag];
        if (!is_framing(tag)) {
            hold_tag(tag);
        } else if (d_has_lengths) {
            d_logger->warn("dropped a packet with no whole word of {} items: its length tag is {}",
                           d_input_length,
                           pmt::write_string(tag.value));
        }
    }
    consume(0, static_cast<int>(items));
}

void WordBlock::hold_tag(const tag_t& tag)
{
    // One a key, so that a long wait for the first framing tag takes bounded memory.
    const auto same_key = [&](const tag_t& held) { return pmt::eqv(held.key, tag.key); };
    d_held_tags.erase(std::remove_if(d_held_tags.begin(), d_held_tags.end(), same_key),
                      d_held_tags.end());
    d_held_tags.push_back(tag);
}

void WordBlock::commit(std::size_t words)
{
    const uint64_t first = nitems_read(0);
    const uint64_t end = first + words * d_input_length;

    for (const tag_t& held : d_held_tags) {
        bool superseded = false;
        for (std::size_t i = d_next_tag; i < d_tags.size() && d_tags[i].offset == first; ++i) {
            superseded = superseded || pmt::eqv(d_tags[i].key, held.key);
        }
        if (!superseded) {
            place_tag(held, 0, 0);
        }
    }
    d_held_tags.clear();
    for (; d_next_tag < d_tags.size() && d_tags[d_next_tag].offset < end; ++d_next_tag) {
        const uint64_t distance = d_tags[d_next_tag].offset - first;
        place_tag(d_tags[d_next_tag], distance / d_input_length, distance % d_input_length);
    }

    if (d_has_lengths) {
        d_words_left -= words;
    }
    consume(0, static_cast<int>(end - first));
    for (std::size_t port = 0; port < d_cursors.size(); ++port) {
        const uint64_t items = words * items_per_word(port);
        const std::size_t item_size =
            output_signature()->sizeof_stream_item(static_cast<int>(port));
        d_cursors[port] = static_cast<char*>(d_cursors[port]) + items * item_size;
        produce(static_cast<int>(port), static_cast<int>(items));
    }
}

void WordBlock::place_tag(tag_t tag, uint64_t word, uint64_t position)
{
    const bool is_length = d_has_lengths && is_framing(tag);
    const uint64_t packet_items = is_length ? packet_length(tag) : 0;
    if (packet_items % d_input_length != 0) {
        d_logger->warn("a packet of {} items is no whole number of words of {}: dropping the rest",
                       packet_items,
                       d_input_length);
    }
    for (std::size_t port = 0; port < d_cursors.size(); ++port) {
        const uint64_t length = items_per_word(port);
        // First to first and last to last, which the tags that bracket a burst rely on.
        const uint64_t within = position == 0 ? 0 : position * (length - 1) / (d_input_length - 1);
        tag.offset = nitems_written(port) + word * length + within;
        if (is_length) {
            tag.value = pmt::from_long(static_cast<long>(packet_items / d_input_length * length));
        }
        add_item_tag(port, tag);
    }
}

} // namespace gr::ordept
