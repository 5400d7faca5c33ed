// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::ordept {

/*!
 * Standard normal samples, with true tails out to 9 sigma.
 *
 * The sequence depends on the seed and the stream alone: not on how the calls are cut, and not on
 * the instruction set. Different streams of one seed are independent.
 */
class ORDEPT_API GaussianNoise
{
public:
    explicit GaussianNoise(uint64_t seed, uint64_t stream = 0);

    //! Writes the next `count` samples. `out` needs no alignment.
    void fill(float* out, std::size_t count);

private:
    void fill_blocks(float* out, std::size_t blocks);

    std::array<uint32_t, 64> d_state;
    //! The last block, of which the final d_spare samples are still to be handed out.
    std::array<float, 32> d_block{};
    std::size_t d_spare = 0;
};

} // namespace gr::ordept
