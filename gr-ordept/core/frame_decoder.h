// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/tile_decoder.h"

#include <gnuradio/ordept/product.h>

namespace gr::ordept {

//! Iterates over the rows and columns of one frame of a product of linear codes.
class FrameDecoder
{
public:
    struct Outcome {
        bool checks;
        uint32_t half_iterations;
        uint64_t queries;
        uint64_t operations;
    };

    FrameDecoder(const CodeTables& row_code,
                 const CodeTables& column_code,
                 const ProductOptions& options);

    void set_interrupt_check(const std::function<void()>& check);

    //! The frame's LLRs go here, row by row, without NaN.
    float* channel() { return d_directions[0].channel.data(); }

    Outcome decode(uint8_t* codeword);

private:
    //! The frame as a batch of words: its rows, or its columns.
    struct Direction {
        Direction(const CodeTables& code, std::size_t count, const DecoderOptions& options);

        const CodeTables& code;
        std::size_t words;
        TileDecoder decoder;
        std::vector<float> channel;
    };

    void run_pass(Direction& direction, Outcome& outcome);
    bool all_check(const Direction& direction, const Direction& other);

    ProductOptions d_options;
    const kernels::BitKernels& d_kernels;
    std::array<Direction, 2> d_directions;
    //! These are laid out as the direction at work has it.
    std::vector<float> d_input;
    std::vector<float> d_extrinsic;
    std::vector<uint8_t> d_decisions;
    std::vector<uint64_t> d_packed;
    std::vector<uint8_t> d_statuses;
    std::vector<uint32_t> d_queries;
    std::vector<uint64_t> d_operations;
};

} // namespace gr::ordept
