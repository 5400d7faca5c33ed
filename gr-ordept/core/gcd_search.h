// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/search_state.h"

namespace gr::ordept {

/*!
 * Guessing codeword decoding: flips information bits by rising weight and re-encodes. It stops
 * when a guess alone weighs as much as the best codeword, which is then the most likely one.
 */
class GcdSearch
{
public:
    GcdSearch(Word& word, Interrupter& interrupter);

    template <typename Observer>
    void run(uint32_t max_queries, Observer& observer, Findings& findings);

private:
    //! An information position, in the order of reliability.
    struct Free {
        int position;
        float weight;
        uint64_t parity;
    };
    //! A guess, as an earlier one and its most reliable flip.
    struct Guess {
        uint32_t parent;
        uint16_t top;
        uint16_t size;
        float weight;
        uint64_t parity;
    };
    struct Pending {
        float weight;
        uint32_t guess;

        bool operator<(const Pending& other) const { return weight > other.weight; }
    };

    void start();
    float parity_weight(uint64_t parity) const;
    void offer(uint32_t index, Findings& findings) const;
    void queue(uint32_t parent, std::size_t top, float best_weight);
    bool has_free(std::size_t index);

    Word& d_word;
    Interrupter& d_interrupter;
    LinearMap d_syndrome_to_parity;
    std::vector<uint64_t> d_parity_of;
    std::vector<bool> d_is_parity;
    //! The weight of each value of each four parity bits.
    std::vector<std::array<float, 16>> d_nibble_weights;

    std::vector<Free> d_free;
    int d_next_rank = 1;
    std::vector<Guess> d_guesses;
    std::vector<Pending> d_heap;
};

template <typename Observer>
void GcdSearch::run(uint32_t max_queries, Observer& observer, Findings& findings)
{
    start();
    while (!d_heap.empty() && d_heap.front().weight < findings.best().weight) {
        // Each query queues up to two guesses, and their indices have 32 bits.
        if (findings.queries == std::min<uint32_t>(max_queries, INT32_MAX)) {
            return;
        }
        ++findings.queries;
        std::pop_heap(d_heap.begin(), d_heap.end());
        const uint32_t index = d_heap.back().guess;
        d_heap.pop_back();
        const Guess guess = d_guesses[index];
        observer.count(guess.size + __builtin_popcountll(guess.parity));
        if (guess.weight + parity_weight(guess.parity) < findings.best().weight) {
            offer(index, findings);
        }
        // Every guess has one way of being reached: by adding the next flip, or moving to it.
        const std::size_t next = index == 0 ? 0 : guess.top + 1;
        if (has_free(next)) {
            queue(index, next, findings.best().weight);
            if (index != 0) {
                queue(guess.parent, next, findings.best().weight);
            }
        }
        d_interrupter.spend(32);
    }
    findings.proven = true;
}

} // namespace gr::ordept
