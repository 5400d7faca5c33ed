// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/rival_list.h"

#include "core/algorithms/elimination/light_codewords.h"
#include "core/soft/rivals.h"

namespace gr::ordept {
namespace {

constexpr float widest_margin = 12;
//! The margin narrows by one after this many candidates, which bounds the list where all are alike.
constexpr std::size_t candidates_a_step = 256;
//! A basis may leave a few very faint positions free that could have been pivots. So up to this
//! many free positions below this magnitude are also flipped together, in every way.
constexpr int most_flipped_together = 5;
constexpr float faint_magnitude = 0.5F;

} // namespace

RivalList::RivalList(const Word& word, OwnBasis& basis, Coverage& coverage)
    : d_word(word), d_basis(basis), d_coverage(coverage),
      d_excess(
          std::exp(static_cast<double>(word.code().shared_table<LightCodewords>().log_excess))),
      d_distance(static_cast<float>(word.code().distance.bound)), d_odds(word.code().k),
      d_tails(word.code().k + 1), d_is_flipped(word.code().n), d_pivot_costs(basis.rows())
{
}

void RivalList::start()
{
    const auto odds_of = [&](Key key) { return d_coverage.odds()[d_basis.position(key)]; };
    d_margin = widest_margin;
    d_known.reset();
    d_covered = 0;
    // The sums are local, or each would wait for the stores to the arrays.
    double all_patterns = 0;
    double tail = d_tails[d_basis.free_count()] = 0;
    for (int index = d_basis.free_count() - 1; index >= 0; --index) {
        const double odds = d_odds[index] = odds_of(d_basis.free_keys()[index]);
        d_tails[index] = tail += odds;
        all_patterns = all_patterns * (1 + odds) + odds;
    }
    d_all_patterns = all_patterns;
    double mass = 1;
    std::for_each_n(
        d_basis.pivot_keys(), d_basis.rows(), [&](Key key) { mass *= 0.5 + 0.5 * odds_of(key); });
    d_pivot_mass = mass;
}

void RivalList::begin_with(const Correction& candidate)
{
    d_known = candidate;
    if (!d_coverage.has_listed(candidate)) {
        d_coverage.list(candidate);
    }
}

void RivalList::add(const Correction& candidate)
{
    if (d_known && d_known->flips_same_as(candidate)) {
        return;
    }
    d_coverage.list(candidate);
    if (d_coverage.candidates().size() % candidates_a_step == 0) {
        d_margin = std::max(d_margin - 1, 0.0F);
    }
}

//! A rival flips at least as many other bits as the distance exceeds the best's flips by.
bool RivalList::may_have_close_rival(const Correction& best) const
{
    // The search of a large code may have left the ranks of other magnitudes.
    const int others = d_word.code().is_large()
                           ? 0
                           : std::min(d_word.code().distance.bound, d_word.n()) - best.size;
    float least_weight = 0;
    for (int rank = 0; rank < others; ++rank) {
        least_weight += d_basis.ranked_magnitude(rank);
    }
    return least_weight < best.weight + rival_margin;
}

// A search may stop before it has tried the best with one more free flip, or one fewer. Yet if the
// positions of a codeword are all erased or faint, just such a neighbour is as likely as the best.
void RivalList::list_neighbours(const Correction& best)
{
    // Until a query has weighed them, the columns of a large code are unknown, and its search may
    // have left another basis. Elimination takes long, so only a faint free position is worth it.
    const bool lacks_columns = d_word.code().is_large() && d_covered == 0;
    if (lacks_columns) {
        if (d_basis.free_count() == 0 || d_basis.free_magnitude(0) >= faint_magnitude) {
            return;
        }
        d_basis.eliminate();
    }
    int close = 0;
    while (close < d_basis.free_count() && d_basis.free_magnitude(close) < rival_margin) {
        ++close;
    }
    if (lacks_columns) {
        d_basis.reduce_columns(close);
    }
    std::for_each(best.begin(), best.end(), [&](int position) { d_is_flipped[position] = 1; });
    std::transform(d_basis.pivot_keys(),
                   d_basis.pivot_keys() + d_basis.rows(),
                   d_pivot_costs.begin(),
                   [&](Key key) { return cost_of(key); });
    for (int index = 0; index < close; ++index) {
        const bool joins_others =
            index < most_flipped_together && d_basis.free_magnitude(index) < faint_magnitude;
        for (unsigned others = 0; others < (joins_others ? 1U << index : 1); ++others) {
            try_neighbour(best, index, others);
        }
    }
    std::for_each(best.begin(), best.end(), [&](int position) { d_is_flipped[position] = 0; });
}

//! What a codeword gains in weight by differing from the best at this position.
float RivalList::cost_of(Key key) const
{
    return (d_is_flipped[d_basis.position(key)] != 0 ? -1.0F : 1.0F) * d_basis.magnitude(key);
}

//! Lists a codeword if it is close and new. Of the free positions, it differs from the best at
//! `index`, and at the lower indices that are the bits of `others`.
void RivalList::try_neighbour(const Correction& best, int index, unsigned others)
{
    const Key* const free_keys = d_basis.free_keys();
    float cost = cost_of(free_keys[index]);
    for (unsigned left = others; left != 0; left &= left - 1) {
        cost += cost_of(free_keys[lowest_bit(left)]);
    }
    for (int limb = 0; limb < d_basis.limbs(); ++limb) {
        uint64_t rows = d_basis.columns(limb)[index];
        for (unsigned left = others; left != 0; left &= left - 1) {
            rows ^= d_basis.columns(limb)[lowest_bit(left)];
        }
        for (; rows != 0 && cost < rival_margin + best.weight; rows &= rows - 1) {
            cost += d_pivot_costs[limb * 64 + lowest_bit(rows)];
        }
    }
    if (!(cost < rival_margin)) {
        return;
    }
    std::array<uint16_t, largest_pattern> indices;
    std::size_t count = 0;
    for (int each = 0; each < d_basis.free_count(); ++each) {
        const bool differs =
            each == index || (each < most_flipped_together && ((others >> each) & 1) != 0);
        if ((d_is_flipped[d_basis.position(free_keys[each])] != 0) != differs) {
            if (count == indices.size()) {
                return;
            }
            indices[count++] = static_cast<uint16_t>(each);
        }
    }
    d_basis.write_candidate(indices.data(), static_cast<int>(count), d_neighbour);
    if (!d_coverage.has_listed(d_neighbour)) {
        d_coverage.list(d_neighbour);
    }
}

Unlisted RivalList::finish(const Correction& best, Estimate estimate)
{
    if (estimate == Estimate::calibrated && may_have_close_rival(best)) {
        list_neighbours(best);
    }
    // Codewords grow in number nearly as fast as they fall in mass. So those past the margin have
    // about the mass of those in its last two units.
    const float end = best.weight + d_margin;
    double past_margin = std::exp(-static_cast<double>(end));
    for (const Coverage::Candidate& listed : d_coverage.candidates()) {
        past_margin += listed.weight > end - 2 && listed.weight <= end ? listed.mass : 0;
    }
    return { unreached_mass() + std::min(d_covered * d_pivot_mass, past_margin), d_distance };
}

} // namespace gr::ordept
