// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/silence.h"

namespace gr::ordept {

//! Words that are still in the cache. The pointers last until the next piece is made.
struct Piece {
    const uint8_t* messages;
    const uint8_t* codewords;
    const float* llrs;
    std::size_t words;
    //! Only a biased transmission has these.
    const Lot* lots = nullptr;
};

/*!
 * Calls receive(piece) until the transmission is over. `silence` carries out its bias, if any.
 *
 * Each piece has random streams of its own, so a word is the same however it is reached. Stored
 * simulations rely on that: a change to these words needs a new version of their format.
 */
void send_pieces(const SimulatedCode& code,
                 const Transmission& sent,
                 const std::function<void(const Piece&)>& receive,
                 Silence* silence = nullptr);

} // namespace gr::ordept
