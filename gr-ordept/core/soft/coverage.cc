// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft/coverage.h"

namespace gr::ordept {

Coverage::Coverage(const Word& word)
    : d_word(word), d_kernels(kernels::odds_kernels()),
      d_codeword_share(std::ldexp(word.code().syndromes.parity_bit() != 0 ? 2.0 : 1.0,
                                  -word.code().redundancy())),
      d_columns_may_repeat(word.code().distance.bound <= 2),
      d_odds(kernels::padded_length(word.n())), d_next_odds(d_odds.size()), d_by_rank(word.n() + 1),
      d_table_masses(PatternTable::capacity, 1.0)
{
}

void Coverage::start(uint64_t syndrome)
{
    d_odds.swap(d_next_odds);
    d_totals = d_next_totals;
    d_by_rank[0] = { 1, d_totals.singles };
    d_known_ranks = 0;

    const uint64_t parity_bit = d_word.code().syndromes.parity_bit();
    const bool may_be_odd = parity_bit == 0 || (syndrome & parity_bit) != 0;
    const bool may_be_even = (syndrome & parity_bit) == 0;
    d_possible = (may_be_odd ? d_totals.odd : 0.0) + (may_be_even ? d_totals.even : 0.0);
    // A long word of noise overflows float.
    d_possible = std::isfinite(d_possible) ? d_possible : 1e60;
    d_counts = { may_be_odd ? 1.0 : 0.0, may_be_even ? 1.0 : 0.0 };
    d_covered = {};
    clear_list();
}

// A query covers all of its completions, though the search takes only the lightest.
void Coverage::list_repeated_columns(const Correction& candidate)
{
    const int size = candidate.size;
    const int last = candidate.positions[size - 1];
    const Key top = size > 1 ? d_word.key_of(candidate.positions[size - 2]) : -1;
    Correction twin = candidate;
    d_word.for_each_completion(d_word.columns()[last], top, [&](int position) {
        if (position != last && d_word.magnitude(position) < INFINITY) {
            twin.clear();
            std::for_each_n(candidate.begin(), size - 1, [&](int flip) { twin.add(d_word, flip); });
            twin.add(d_word, position);
            list(twin);
        }
    });
}

bool Coverage::has_listed(const Correction& candidate) const
{
    return std::any_of(d_candidates.begin(), d_candidates.end(), [&](const Candidate& listed) {
        // Most differ in weight by far more than rounding, which is quicker to see.
        return !(std::fabs(listed.weight - candidate.weight) > 1e-4F * candidate.weight) &&
               candidate.flips_same_as(flips(listed), flips(listed) + listed.size);
    });
}

} // namespace gr::ordept
