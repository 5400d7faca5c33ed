// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/gcd_search.h"

namespace gr::ordept {

GcdSearch::GcdSearch(Word& word, Interrupter& interrupter)
    : d_word(word), d_interrupter(interrupter), d_is_parity(word.n()),
      d_nibble_weights((word.code().redundancy() + 3) / 4)
{
    const SystematicForm& form = word.code().form;
    std::vector<uint64_t> parities(word.code().redundancy());
    for (std::size_t bit = 0; bit < parities.size(); ++bit) {
        parities[bit] = form.parity_columns.terms_of(uint64_t{ 1 } << bit);
        d_is_parity[form.parity_positions[bit]] = true;
    }
    d_syndrome_to_parity = LinearMap(parities);
    for (int position = 0; position < word.n(); ++position) {
        d_parity_of.push_back(form.parity_columns.terms_of(word.columns()[position]));
    }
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

} // namespace gr::ordept
