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
    struct Queries {
        //! A word gets a share of these, by how doubtful it is.
        uint32_t shared;
        //! So many of those are above the usual limit. They are shared even by the words that the
        //! allowance has settled, so that a higher limit makes any kind of error rarer.
        uint32_t spare;
    };

    OtherBases(const SearchParts& parts,
               OwnBasis& basis,
               const Allowance& allowance,
               FreePatterns& patterns,
               Queries queries);

    //! Whether the first basis should be left, after so many queries of its patterns.
    bool are_quicker(uint32_t queries) const { return needs_more_than(d_patience, queries); }
    //! The queries that an unsettled word deserves, once its first basis has had every pattern
    //! below `tried`.
    float deserved_queries(float tried) const;
    bool has_spare_queries() const { return d_queries.spare > 0; }
    //! Goes on from the first basis, whose `limits` may cut it short. Returns the count of
    //! operations.
    uint64_t run(FreePatterns::Limits limits);

private:
    //! Whether the patterns, which have had `queries`, are expected to outlast `patience`.
    bool needs_more_than(float patience, uint32_t queries) const;
    uint32_t usual_queries() const { return d_queries.shared - d_queries.spare; }
    float share_of_queries(float tried) const;
    float deserved_of(uint32_t shared, float tried) const;
    uint64_t search_basis(const FreePatterns::Limits& limits);
    uint64_t seek_proof(FreePatterns::Limits limits);
    uint64_t finish_basis(const FreePatterns::Limits& limits, uint32_t earlier);

    Findings& d_findings;
    Interrupter& d_interrupter;
    OwnBasis& d_basis;
    const Allowance& d_allowance;
    FreePatterns& d_patterns;
    const Queries d_queries;
    const float d_threshold;
    //! The shaker is made when a word first needs it.
    std::optional<BasisShaker> d_shaker;
    //! The first basis is kept if it is expected to settle the word within so many queries.
    const float d_patience;
    //! The logarithm of how much likelier a light wrong candidate is than in a random code.
    const float d_log_excess;
    const uint32_t d_neighbour_queries;
};

} // namespace gr::ordept
