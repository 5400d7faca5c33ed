// SPDX-License-Identifier: GPL-3.0-or-later
// Maximum likelihood for a code of few message bits, by trying every codeword.
#pragma once

#include "core/algorithms/search.h"

namespace gr::ordept {

/*!
 * Correlates a word with every codeword, which counts as one query and proves the result. Its soft
 * output is exact.
 *
 * If `short_search` is not null, it goes first. Then only the words that it leaves in doubt are
 * correlated, or all that it leaves unproven if the algorithm gives proofs. With soft output, a
 * word is in doubt once that search has made `short_limit` queries.
 */
std::unique_ptr<Search> make_correlation(const SearchParts& parts,
                                         std::unique_ptr<Search> short_search,
                                         uint32_t short_limit);

} // namespace gr::ordept
