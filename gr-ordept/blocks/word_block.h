// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/framing.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ordept {

/*!
 * The work loop of every block that turns words of one length into words of another: it finds
 * the words, hands process() as many as it can at once, and moves the tags.
 *
 * The derived class constructs gr::block, with one input and all of its outputs required.
 */
class WordBlock : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int& required) final;
    int fixed_rate_ninput_to_noutput(int ninput) final;
    int fixed_rate_noutput_to_ninput(int noutput) final;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final;

protected:
    //! Lengths are in items. Outputs after the first take one item a word.
    WordBlock(int input_length, int output_length, const Framing& framing);

    //! If it throws, as it may when the flowgraph stops, the same words are offered again.
    virtual void process(const void* input, std::size_t words, void* const* outputs) = 0;

private:
    //! Takes note of a framing tag on the next input item.
    void start_frame(const tag_t& tag);
    //! Consumes items that belong to no whole word.
    void drop(uint64_t items);
    //! Consumes processed words, and publishes their output with its tags.
    void commit(std::size_t words);
    void place_tag(tag_t tag, uint64_t word, uint64_t position);
    void hold_tag(const tag_t& tag);
    bool is_framing(const tag_t& tag) const;
    uint64_t items_per_word(std::size_t port) const { return port == 0 ? d_output_length : 1; }

    const uint64_t d_input_length;
    const uint64_t d_output_length;
    const bool d_has_lengths;
    const pmt::pmt_t d_framing_key; // PMT_NIL if words are only counted off.
    uint64_t d_words_left;          // In this frame: 0 between frames.
    uint64_t d_frame_start = 0;

    std::vector<tag_t> d_tags; // On this call's input, in order.
    std::size_t d_next_tag = 0;
    std::vector<tag_t> d_held_tags; // From dropped items, for the next word.
    gr_vector_void_star d_cursors;
};

} // namespace gr::ordept
