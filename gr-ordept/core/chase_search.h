// SPDX-License-Identifier: GPL-3.0-or-later
// Chase-II: bounded-distance decoding of every flip of the least reliable bits.
#pragma once

#include "core/search_state.h"

namespace gr::ordept {

//! The least reliable positions of a word, which Chase-II tries all flips of.
class TestPositions
{
public:
    TestPositions(Word& word, int count) : d_word(word), d_count(count)
    {
        word.rank_up_to(count);
        for (int index = 0; index < count; ++index) {
            d_columns[index] = word.columns()[word.position(index + 1)];
        }
    }

    uint64_t column(int index) const { return d_columns[index]; }

    //! Whether a candidate with these located errors is also reached with fewer of them.
    bool holds_any(const uint16_t* located, int count) const
    {
        return std::any_of(located, located + count, [&](int position) {
            return !d_word.is_above(position, d_count);
        });
    }

private:
    const Word& d_word;
    int d_count;
    std::array<uint64_t, 32> d_columns;
};

template <typename Observer>
void search_chase(Word& word,
                  const BoundedDistanceDecoder& hard_decoder,
                  int flips,
                  Interrupter& interrupter,
                  Observer& observer,
                  Findings& findings)
{
    const TestPositions tested(word, flips);
    const uint32_t patterns = 1U << flips;
    uint64_t syndrome = word.syndrome();
    std::array<uint16_t, max_redundancy + 1> located;
    // In Gray code order each test pattern is one flip from the last.
    for (uint32_t step = 0; step < patterns; ++step) {
        syndrome ^= step == 0 ? 0 : tested.column(lowest_bit(step));
        const int count = hard_decoder.locate(syndrome, located.data());
        // An error among the test positions belongs to the test pattern that flips it.
        if (count >= 0 && !tested.holds_any(located.data(), count)) {
            Correction& candidate = findings.draft();
            candidate.clear();
            for (uint32_t gray = step ^ (step >> 1); gray != 0; gray &= gray - 1) {
                candidate.add(word, word.position(lowest_bit(gray) + 1));
            }
            std::for_each_n(
                located.begin(), count, [&](int position) { candidate.add(word, position); });
            observer.found(candidate);
            findings.offer_draft();
        }
        interrupter.spend(16);
    }
    findings.queries = patterns;
}

} // namespace gr::ordept
