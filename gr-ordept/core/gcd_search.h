// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/min_heap.h"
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

    void start();
    float parity_weight(uint64_t parity) const;
    void offer(uint32_t index, Findings& findings) const;
    //! Its key in the heap, or none if it is too heavy.
    uint64_t add_guess(uint32_t parent, std::size_t top, float best_weight);
    bool has_free(std::size_t index) { return index < d_free.size() || find_free(index); }
    bool find_free(std::size_t index);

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
    //! A guess's weight, then its index.
    MinHeap d_heap;
};

inline float GcdSearch::parity_weight(uint64_t parity) const
{
    float weight = 0;
    for (const auto& weights : d_nibble_weights) {
        weight += weights[parity % 16];
        parity /= 16;
    }
    return weight;
}

inline uint64_t GcdSearch::add_guess(uint32_t parent, std::size_t top, float best_weight)
{
    const Guess& base = d_guesses[parent];
    const float weight = base.weight + d_free[top].weight;
    const int size = base.size + 1;
    if (!(weight < best_weight) || size > largest_pattern) {
        return MinHeap::none;
    }
    const uint64_t parity = base.parity ^ d_free[top].parity;
    Guess& guess = d_guesses.emplace_back();
    guess.parent = parent;
    guess.top = static_cast<uint16_t>(top);
    guess.size = static_cast<uint16_t>(size);
    guess.weight = weight;
    guess.parity = parity;
    return static_cast<uint64_t>(bits_of(weight)) << 32 | (d_guesses.size() - 1);
}

template <typename Observer>
void GcdSearch::run(uint32_t max_queries, Observer& observer, Findings& findings)
{
    start();
    while (d_heap.top() >> 32 < static_cast<uint64_t>(bits_of(findings.best().weight))) {
        // Each query queues up to two guesses, and their indices have 32 bits.
        if (findings.queries == std::min<uint32_t>(max_queries, INT32_MAX)) {
            return;
        }
        ++findings.queries;
        const auto index = static_cast<uint32_t>(d_heap.top());
        const Guess guess = d_guesses[index];
        observer.count(guess.size + __builtin_popcountll(guess.parity));
        if (guess.weight + parity_weight(guess.parity) < findings.best().weight) {
            offer(index, findings);
        }
        // Every guess has one way of being reached: by adding the next flip, or moving to it.
        const std::size_t next = index == 0 ? 0 : guess.top + 1;
        uint64_t moved = MinHeap::none;
        uint64_t added = MinHeap::none;
        if (has_free(next)) {
            moved = index == 0 ? moved : add_guess(guess.parent, next, findings.best().weight);
            added = add_guess(index, next, findings.best().weight);
        }
        if (moved == MinHeap::none) {
            d_heap.pop();
        } else {
            d_heap.replace_top(moved);
        }
        if (added != MinHeap::none) {
            d_heap.push(added);
        }
        d_interrupter.spend(16);
    }
    findings.proven = true;
}

} // namespace gr::ordept
