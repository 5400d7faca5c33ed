// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/coverage.h"

namespace gr::ordept {

Coverage::Coverage(const Word& word)
    : d_word(word), d_kernels(kernels::odds_kernels()),
      d_codeword_share(std::ldexp(word.code().syndromes.parity_bit() != 0 ? 2.0 : 1.0,
                                  -word.code().redundancy())),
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
    d_candidates.clear();
    d_flips.clear();
    d_listed = 0;
}

// Markov's inequality: at most exp(bound) times the total mass of errors are this light, and on
// noise each of them has the word's syndrome with probability 2^(k-n).
double Coverage::false_accept_bound(double alpha) const
{
    return d_word.code().redundancy() * std::log(2.0) + std::log(alpha) - d_totals.log_total();
}

} // namespace gr::ordept
