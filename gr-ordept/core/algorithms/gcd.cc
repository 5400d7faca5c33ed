// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/search.h"
#include "core/support/min_heap.h"
#include "core/support/row_space.h"

namespace gr::ordept {
namespace {

/*!
 * Guessing codeword decoding: flips information bits by rising weight and re-encodes. It stops
 * when a guess alone weighs as much as the best codeword, which is then the most likely one.
 */
class GcdSearch : public Search
{
public:
    explicit GcdSearch(const SearchParts& parts);

    template <typename Observer>
    void search(const Request& request, Observer& observer);

private:
    //! An information position, with the parity bits that flip with it. d_free lists these from the
    //! least reliable on.
    struct Free {
        int position;
        float weight;
        uint64_t parity;
    };
    //! A guess is a set of information bits to flip. It is stored as an earlier guess, its parent,
    //! and one more flip, which is its most reliable.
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
    //! Adds the flip of d_free[top] to a guess. Returns its entry for the heap, or `none` if it is
    //! too heavy.
    uint64_t add_guess(uint32_t parent, std::size_t top, float best_weight);
    bool has_free(std::size_t index) { return index < d_free.size() || find_free(index); }
    bool find_free(std::size_t index);

    Word& d_word;
    Findings& d_findings;
    Interrupter& d_interrupter;
    uint32_t d_max_queries;
    LinearMap d_syndrome_to_parity;
    std::vector<uint64_t> d_parity_of;
    std::vector<bool> d_is_parity;
    //! For each group of four parity bits, the weight of each of the 16 sets of flips among them.
    std::vector<std::array<float, 16>> d_nibble_weights;

    std::vector<Free> d_free;
    int d_next_rank = 1;
    std::vector<Guess> d_guesses;
    //! Each entry has a guess's weight in its high half, and its index in the low one.
    MinHeap d_heap;
};

GcdSearch::GcdSearch(const SearchParts& parts)
    : d_word(parts.word), d_findings(parts.findings), d_interrupter(parts.interrupter),
      d_max_queries(parts.options.max_queries), d_parity_of(d_word.n()), d_is_parity(d_word.n()),
      d_nibble_weights((d_word.code().redundancy() + 3) / 4)
{
    const Word& word = d_word;
    const SystematicForm& form = word.code().form;
    if (word.code().redundancy() > syndrome_bits) {
        throw std::invalid_argument("gcd needs n-k of at most " + std::to_string(syndrome_bits) +
                                    ", which " + word.code().name + " exceeds; try ordept or osd");
    }
    // The inverse of the parity positions' columns says which of them explain a syndrome.
    const std::size_t redundancy = form.parity_positions.size();
    RowSpace parity_columns(redundancy);
    for (const int position : form.parity_positions) {
        parity_columns.add(BitVector::from_limb(word.columns()[position]));
        d_is_parity[position] = true;
    }
    parity_columns.reduce();
    d_syndrome_to_parity = LinearMap(parity_columns.inverse(redundancy));
    d_syndrome_to_parity.apply(word.columns(), d_parity_of.size(), d_parity_of.data());
}

void GcdSearch::start()
{
    const auto& parity_positions = d_word.code().form.parity_positions;
    for (std::size_t bit = 0; bit < parity_positions.size(); ++bit) {
        auto& weights = d_nibble_weights[bit / 4];
        const float magnitude = d_word.magnitude(parity_positions[bit]);
        const std::size_t known = std::size_t{ 1 } << (bit % 4);
        for (std::size_t value = 0; value < known; ++value) {
            weights[known + value] = weights[value] + magnitude;
        }
    }
    const uint64_t syndrome = d_word.syndrome();
    uint64_t parity = 0;
    d_syndrome_to_parity.apply(&syndrome, 1, &parity);
    d_free.clear();
    d_next_rank = 1;
    d_guesses.assign(1, Guess{ 0, 0, 0, 0, parity });
    d_heap.clear();
    d_heap.push(0);
}

void GcdSearch::offer(uint32_t index, Findings& findings) const
{
    Correction& candidate = findings.draft();
    candidate.clear();
    for (uint64_t parity = d_guesses[index].parity; parity != 0; parity &= parity - 1) {
        candidate.add(d_word, d_word.code().form.parity_positions[lowest_bit(parity)]);
    }
    for (; index != 0; index = d_guesses[index].parent) {
        candidate.add(d_word, d_free[d_guesses[index].top].position);
    }
    findings.offer_draft();
}

bool GcdSearch::find_free(std::size_t index)
{
    for (; index >= d_free.size() && d_next_rank <= d_word.n(); ++d_next_rank) {
        d_word.rank_up_to(d_next_rank);
        const int position = d_word.position(d_next_rank);
        if (!d_is_parity[position]) {
            d_free.push_back(
                { position, d_word.ranked_magnitude(d_next_rank), d_parity_of[position] });
        }
    }
    return index < d_free.size();
}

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
void GcdSearch::search(const Request& /*request*/, Observer& observer)
{
    Findings& findings = d_findings;
    start();
    while (d_heap.top() >> 32 < static_cast<uint64_t>(bits_of(findings.best().weight))) {
        // Each query queues up to two guesses, and their indices have 32 bits.
        if (findings.queries == std::min<uint32_t>(d_max_queries, INT32_MAX)) {
            return;
        }
        ++findings.queries;
        const auto index = static_cast<uint32_t>(d_heap.top());
        const Guess guess = d_guesses[index];
        observer.count(guess.size + __builtin_popcountll(guess.parity));
        if (guess.weight + parity_weight(guess.parity) < findings.best().weight) {
            offer(index, findings);
        }
        // A guess has two successors: one adds the next flip, and one moves its top flip there.
        // That reaches every guess exactly once, and never before a lighter one.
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

} // namespace

std::unique_ptr<Search> make_gcd(const SearchParts& parts) { return make_search<GcdSearch>(parts); }

} // namespace gr::ordept
