// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/rival_list.h"

#include "core/algorithms/elimination/allowance.h"

namespace gr::ordept {
namespace {

constexpr float widest_margin = 12;
//! The margin narrows by one after this many candidates, which bounds the list where all are alike.
constexpr std::size_t candidates_a_step = 256;

} // namespace

RivalList::RivalList(const CodeTables& code, const OwnBasis& basis, Coverage& coverage)
    : d_basis(basis), d_coverage(coverage),
      d_excess(std::exp(static_cast<double>(code.shared_table<LightCodewords>().log_excess))),
      d_distance(static_cast<float>(code.distance.bound)), d_odds(code.k), d_tails(code.k + 1)
{
}

void RivalList::start()
{
    const auto odds_of = [&](Key key) { return d_coverage.odds()[d_basis.position(key)]; };
    d_margin = widest_margin;
    d_known.reset();
    d_covered = 0;
    d_all_patterns = 0;
    d_tails[d_basis.free_count()] = 0;
    for (int index = d_basis.free_count() - 1; index >= 0; --index) {
        const double odds = d_odds[index] = odds_of(d_basis.free_keys()[index]);
        d_tails[index] = d_tails[index + 1] + odds;
        d_all_patterns = d_all_patterns * (1 + odds) + odds;
    }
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

Unlisted RivalList::unlisted(const Correction& best) const
{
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
