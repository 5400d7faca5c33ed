// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/elimination.h"

#include "core/algorithms/algebra/hard_errors.h"
#include "core/algorithms/elimination/allowance.h"
#include "core/algorithms/elimination/band_search.h"
#include "core/algorithms/table.h"

#include <utility>

namespace gr::ordept {
namespace {

//! Soft output searches on until the codewords not reached are at most this share of the list.
constexpr double unreached_share_for_soft_output = 1e-4;
//! It ends sooner after this many times the queries that the word would get without soft output.
constexpr float listing_patience = 16;
//! However small its share of the limit, a word gets these queries, which solve most words.
constexpr uint32_t least_shared_queries = 1024;

/*!
 * Errors among the least reliable positions need no guessing, since elimination solves for them.
 * What is left to guess is a few errors among reliable positions, which ORDEPT is good at.
 */
class Elimination : public Search
{
public:
    Elimination(const SearchParts& parts, const EliminationSettings& settings);

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        // The bound on false accepts may rule out every correction.
        d_skipped_word = d_findings.ceiling() == 0;
        if (d_skipped_word) {
            return;
        }
        if (d_plain_attempt && d_plain_attempt->settles(request, observer)) {
            return;
        }
        d_max_queries =
            std::max(static_cast<uint32_t>(d_query_limit * request.share_of_queries),
                     std::min(d_query_limit, d_findings.queries + least_shared_queries));
        d_tried_hard_errors = request.groundwork.is_far;
        request.groundwork.basis != nullptr ? d_basis.adopt(*request.groundwork.basis)
                                            : d_basis.eliminate();
        observer.count(d_sorting_operations +
                       search_own_basis(d_parts.options.threshold ? request.threshold : 0));
        d_findings.in_doubt = !d_findings.proven && d_findings.queries >= d_max_queries;
    }

    Unlisted finish_list(Estimate estimate) override
    {
        if (!d_rivals) {
            return {};
        }
        // Algebra may accept a word that was not searched, and the basis is then an earlier word's.
        return d_skipped_word ? Unlisted{ d_parts.coverage().unlisted_mass(),
                                          static_cast<float>(d_parts.word.code().distance.bound) }
                              : d_rivals->finish(d_findings.best(), estimate);
    }

private:
    uint64_t search_own_basis(float threshold);
    uint64_t weigh_patterns(uint32_t max_queries, float threshold);
    bool wants_only_the_word() const { return !d_wants_proof && !d_rivals; }
    float allowance() const { return d_wants_proof ? 0 : d_allowance.value(); }
    FreePatterns::Limits limits_for(uint32_t max_queries, float threshold) const;
    bool is_settled();
    bool corrects_hard_errors();
    bool distance_proves_best();

    const SearchParts d_parts;
    Findings& d_findings;
    const uint32_t d_query_limit;
    const bool d_wants_proof;
    const bool d_stops_by_probability;
    const uint64_t d_sorting_operations;

    OwnBasis d_basis;
    Allowance d_allowance;
    std::unique_ptr<RivalList> d_rivals;
    FreePatterns d_patterns;
    OtherBases d_other_bases;
    std::optional<BandSearch> d_band_search;
    std::optional<PlainAttempt> d_plain_attempt;
    std::optional<HardErrors> d_hard_errors;

    uint32_t d_max_queries = 0;
    bool d_skipped_word = false;
    bool d_tried_hard_errors = false;
    //! The weight of the last candidate that the distance could not prove.
    float d_unproven_weight = 0;
};

std::unique_ptr<RivalList> rivals_if_needed(const SearchParts& parts, OwnBasis& basis)
{
    return lists_rivals(parts.options)
               ? std::make_unique<RivalList>(parts.word, basis, parts.coverage())
               : nullptr;
}

Elimination::Elimination(const SearchParts& parts, const EliminationSettings& settings)
    : d_parts(parts), d_findings(parts.findings), d_query_limit(settings.max_queries),
      d_wants_proof(entry_for(parts.options).has(gives_proofs)),
      d_stops_by_probability(entry_for(parts.options).has(needs_coverage)),
      d_sorting_operations(static_cast<uint64_t>(parts.word.n() * std::log2(parts.word.n()))),
      d_basis(parts.word, false), d_allowance(parts.word.code(), d_basis),
      d_rivals(rivals_if_needed(parts, d_basis)), d_patterns(parts, d_basis, d_rivals.get()),
      d_other_bases(parts, d_basis, d_allowance, d_patterns, settings.queries_to_share)
{
    if (!d_rivals) {
        d_plain_attempt.emplace(parts, settings.attempt);
    }
    if (parts.word.code().is_large()) {
        d_band_search.emplace(parts, d_basis, d_allowance);
    }
    if (settings.corrects_hard_errors) {
        d_hard_errors.emplace(parts);
    }
}

//! Returns the count of operations, as weigh_patterns() does.
uint64_t Elimination::search_own_basis(float threshold)
{
    d_allowance.start();
    if (d_rivals) {
        d_rivals->start();
    }
    if (!d_band_search) {
        return weigh_patterns(d_max_queries, threshold);
    }
    const bool is_found = d_band_search->run(d_max_queries, threshold);
    const uint64_t operations = d_band_search->operations();
    if (d_rivals && is_found) {
        d_rivals->begin_with(d_findings.best());
    }
    if (!is_found || (!d_rivals && !d_wants_proof) || d_findings.queries >= d_max_queries) {
        return operations;
    }
    // A list of rivals or a proof needs every completion weighed. On a large code, such a query
    // costs as much as one for each 64 columns and 64 rows.
    const auto cost = static_cast<uint32_t>(limbs_for(d_basis.free_count() + 1) * d_basis.limbs());
    if (d_band_search->changed_basis()) {
        d_basis.eliminate();
    }
    d_basis.reduce_columns(d_basis.free_count());
    return operations +
           weigh_patterns(d_findings.queries + (d_max_queries - d_findings.queries) / cost,
                          threshold);
}

FreePatterns::Limits Elimination::limits_for(uint32_t max_queries, float threshold) const
{
    return { INT32_MAX,
             max_queries,
             allowance(),
             std::max(threshold, wants_only_the_word() ? d_allowance.threshold() : 0) };
}

uint64_t Elimination::weigh_patterns(uint32_t max_queries, float threshold)
{
    FreePatterns::Limits limits = limits_for(max_queries, threshold);
    d_patterns.start(limits);
    d_unproven_weight = INFINITY;
    const uint32_t earlier_queries = d_findings.queries;

    bool is_proven = false;
    bool changes_basis = false;
    // The cheap rounds come first: most words never need a proof, algebra or a better allowance.
    constexpr int cheap_rounds = 2;
    for (int round = 0; d_patterns.can_go_on() && !is_settled(); ++round) {
        if ((round >= cheap_rounds || d_wants_proof) && !d_rivals) {
            if (corrects_hard_errors()) {
                d_patterns.follow_best();
            }
            if (is_proven = distance_proves_best(); is_proven) {
                break;
            }
        }
        if (round == cheap_rounds && !d_wants_proof) {
            d_allowance.refine();
            limits = limits_for(max_queries, threshold);
            d_patterns.tighten(limits);
        }
        if (round >= cheap_rounds && wants_only_the_word()) {
            changes_basis = d_patterns.can_go_on() &&
                            d_other_bases.are_quicker(d_findings.queries - earlier_queries);
            if (changes_basis || !d_patterns.can_go_on()) {
                break;
            }
        }
        d_patterns.run_round();
    }
    is_proven = is_proven || d_patterns.has_proof();
    uint64_t operations = d_patterns.operations();
    if (changes_basis ||
        (d_other_bases.has_spare_queries() && !is_proven && wants_only_the_word())) {
        operations += d_other_bases.run(limits);
    }
    if (!is_proven && !(d_findings.any() && d_findings.best().weight < threshold) &&
        corrects_hard_errors() && d_rivals) {
        d_rivals->add(d_findings.best());
    }
    d_findings.proven = d_findings.proven || is_proven || (d_wants_proof && distance_proves_best());
    return operations;
}

//! Whether a search that lists rivals has done enough. It is false for any other search.
bool Elimination::is_settled()
{
    if (!d_rivals) {
        return false;
    }
    const float reach = reach_of_search(d_findings, allowance());
    if (!d_findings.any()) {
        return d_patterns.next_weight() >= reach;
    }
    if (d_stops_by_probability) {
        return d_findings.queries > 0 && d_rivals->unreached_share() <= d_parts.options.theta;
    }
    if (!d_wants_proof &&
        static_cast<float>(d_findings.queries) >=
            listing_patience * d_other_bases.deserved_queries(d_patterns.next_weight())) {
        return true;
    }
    return d_findings.queries > 0 &&
           d_rivals->unreached_share() <= unreached_share_for_soft_output &&
           (d_patterns.next_weight() >= reach || distance_proves_best());
}

//! Runs the algebraic decoder once for a word, and says whether it found a lighter candidate.
bool Elimination::corrects_hard_errors()
{
    return d_hard_errors && !std::exchange(d_tried_hard_errors, true) && d_hard_errors->offer();
}

bool Elimination::distance_proves_best()
{
    const Correction& best = d_findings.best();
    if (!d_findings.any() || best.weight == d_unproven_weight) {
        return false;
    }
    const bool is_proven = d_basis.proves_lightest(best);
    d_unproven_weight = is_proven ? d_unproven_weight : best.weight;
    return is_proven;
}

} // namespace

std::unique_ptr<Search> make_elimination(const SearchParts& parts,
                                         const EliminationSettings& settings)
{
    return std::make_unique<ObservedSearch<Elimination>>(parts, settings);
}

} // namespace gr::ordept
