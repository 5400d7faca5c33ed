// SPDX-License-Identifier: GPL-3.0-or-later
// How strongly received symbols speak for a frame. Evidence is the natural logarithm of a
// likelihood ratio.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ordept {

/*!
 * The evidence that given bits were sent, rather than random ones.
 *
 * Symbols outside a frame count as random bits, which adds nothing. So the evidence compares frames
 * of different starts and lengths over the same symbols.
 */
class Evidence
{
public:
    //! Adds symbols and the bits that are said to have been sent as them, in whole bytes if it can.
    void add(const float* llrs, const uint8_t* bits, std::size_t count);
    //! Pays for bits that could have been anything, as data can.
    void pay_for_free_bits(std::size_t count);

    double value() const;

private:
    //! The evidence if the channel has only white noise, and if bursts also ruin some bytes.
    double d_in_white_noise = 0;
    double d_in_bursts = 0;
};

//! The evidence for these bits against noise alone. It fits the levels of both to these symbols
//! only, so that a faded or noisy stretch says little.
double evidence_against_noise(const float* soft, const uint8_t* bits, std::size_t count);

//! Whether the bits are two or more rounds of one short pattern, as a carrier or a tone is.
bool is_periodic(const uint8_t* bits, std::size_t count);

} // namespace gr::ordept
