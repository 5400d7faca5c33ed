// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/own_basis.h"
#include "core/soft/unlisted.h"

namespace gr::ordept {

/*!
 * For soft output: lists the candidates that come close to the best, and estimates the rest.
 *
 * Each pattern of free flips gives one codeword. Where that was not weighed, its flips among the
 * pivots are taken as random.
 */
class RivalList
{
public:
    RivalList(const Word& word, OwnBasis& basis, Coverage& coverage);

    void start();
    //! Lists a candidate that another search has found, and that this one may meet again.
    void begin_with(const Correction& candidate);

    //! Candidates this much heavier than the best are not worth listing.
    float margin() const { return d_margin; }
    void add(const Correction& candidate);

    double odds(int index) const { return d_odds[index]; }
    //! A pattern of this mass was completed with each free position from `first` on.
    void cover(double mass, int first) { d_covered += mass * d_tails[first]; }

    //! The mass of the codewords that no query reached, as a share of those listed. It errs on the
    //! high side for a code of many light codewords, which the first queries find.
    double unreached_share() const
    {
        return d_excess * unreached_mass() / d_coverage.listed_mass();
    }
    //! Call this once, when the best candidate is final.
    Unlisted finish(const Correction& best, Estimate estimate);

private:
    bool may_have_close_rival(const Correction& best) const;
    void list_neighbours(const Correction& best);
    void try_neighbour(const Correction& best, int index, unsigned others);
    float cost_of(Key key) const;
    double unreached_mass() const
    {
        return std::max(d_all_patterns - d_covered, 0.0) * d_pivot_mass;
    }

    const Word& d_word;
    OwnBasis& d_basis;
    Coverage& d_coverage;
    const double d_excess;
    const float d_distance;
    float d_margin = 0;
    std::optional<Correction> d_known;
    //! By the index of a free position: its odds, and the sum of those from it on.
    std::vector<double> d_odds;
    std::vector<double> d_tails;
    //! The mass of all patterns of free flips but the empty one, and of those that were weighed.
    double d_all_patterns = 0;
    double d_covered = 0;
    //! The mean mass of random flips among the pivots.
    double d_pivot_mass = 0;

    //! The workspace of list_neighbours(). The marks go by position, and are zero between calls.
    std::vector<uint8_t> d_is_flipped;
    std::vector<float> d_pivot_costs;
    Correction d_neighbour;
};

} // namespace gr::ordept
