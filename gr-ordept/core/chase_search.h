// SPDX-License-Identifier: GPL-3.0-or-later
// Chase-II: bounded-distance decoding of every flip of the least reliable bits.
#pragma once

#include "core/search_state.h"

namespace gr::ordept {

//! Builds the candidate of a test pattern, one bit a rank, and the errors located after it.
inline void combine_flips(const Word& word,
                          uint32_t tested,
                          const uint16_t* located,
                          int count,
                          int flips,
                          Correction& candidate)
{
    candidate.clear();
    for (int i = 0; i < count; ++i) {
        if (word.is_above(located[i], flips)) {
            candidate.add(word, located[i]);
            continue;
        }
        int rank = 1;
        while (word.position(rank) != located[i]) {
            ++rank;
        }
        tested ^= 1U << (rank - 1);
    }
    for (; tested != 0; tested &= tested - 1) {
        candidate.add(word, word.position(lowest_bit(tested) + 1));
    }
}

template <typename Observer>
void search_chase(Word& word,
                  const BoundedDistanceDecoder& hard_decoder,
                  int flips,
                  Interrupter& interrupter,
                  Observer& observer,
                  Findings& findings)
{
    word.rank_up_to(flips);
    const uint32_t patterns = 1U << flips;
    uint64_t syndrome = word.syndrome();
    std::array<uint16_t, max_redundancy + 1> located;
    // In Gray code order each test pattern is one flip from the last.
    for (uint32_t step = 0; step < patterns; ++step) {
        syndrome ^= step == 0 ? 0 : word.columns()[word.position(lowest_bit(step) + 1)];
        const int count = hard_decoder.locate(syndrome, located.data());
        if (count >= 0) {
            combine_flips(word, step ^ (step >> 1), located.data(), count, flips, findings.draft());
            observer.found(findings.draft());
            findings.offer_draft();
        }
        interrupter.spend(16);
    }
    findings.queries = patterns;
}

} // namespace gr::ordept
