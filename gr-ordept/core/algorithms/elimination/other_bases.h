// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/allowance.h"
#include "core/algorithms/elimination/basis_shaker.h"
#include "core/algorithms/elimination/free_patterns.h"

namespace gr::ordept {

/*!
 * Takes over a word that its most reliable basis would settle only after too many queries, and
 * gives it a short search in one shaken basis after another.
 *
 * The best candidate decides how many. One that is no lighter than chance allows is probably
 * wrong, and gets the whole limit of queries. One that is far lighter is right unless it has a
 * lighter neighbour, and a few bases around it find those.
 */
class OtherBases
{
public:
    OtherBases(const SearchParts& parts,
               OwnBasis& basis,
               const Allowance& allowance,
               FreePatterns& patterns);

    //! Whether the first basis should be left, after so many queries of its patterns.
    bool are_quicker(uint32_t queries) const;
    //! The queries that a word deserves of the `limit`, once its first basis has had every pattern
    //! below `tried`.
    float deserved_queries(float tried, uint32_t limit) const;
    /*!
     * Goes on from the first basis, and returns the count of operations. The word's queries are a
     * share of `limit`. `limits` may cut that short.
     */
    uint64_t run(FreePatterns::Limits limits, uint32_t limit);

private:
    Findings& d_findings;
    Interrupter& d_interrupter;
    OwnBasis& d_basis;
    const Allowance& d_allowance;
    FreePatterns& d_patterns;
    //! The shaker is made when a word first needs it.
    std::optional<BasisShaker> d_shaker;
    //! The first basis is kept if it is expected to settle the word within so many queries.
    const float d_patience;
};

} // namespace gr::ordept
