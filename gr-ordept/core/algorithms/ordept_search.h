// SPDX-License-Identifier: GPL-3.0-or-later
// Algorithm 1 of Hadavian and Truhachev, for any stop rule.
#pragma once

#include "core/algorithms/search.h"
#include "core/word/pattern_walk.h"

namespace gr::ordept {

//! Queries partial patterns in order, and completes each with the position that its syndrome names.
template <typename StopRule, typename Observer>
[[gnu::always_inline]] inline void search_ordept(const Word& word,
                                                 PatternWalk& patterns,
                                                 StopRule is_good_enough,
                                                 uint32_t max_candidates,
                                                 Observer& observer,
                                                 Findings& findings)
{
    const auto may_be_column = word.code().syndromes.filter();
    while (patterns.find(may_be_column, observer)) {
        const int last_position = word.completion(patterns.syndrome(), patterns.top_rank());
        if (last_position < 0) {
            continue;
        }
        Correction& candidate = findings.draft();
        patterns.write_pattern(candidate);
        candidate.add(word, last_position);
        if (!(candidate.weight < findings.ceiling())) {
            continue;
        }
        observer.found(candidate);
        findings.offer_draft();
        if (is_good_enough(candidate.weight) || --max_candidates == 0) {
            break;
        }
    }
    findings.queries = patterns.queries();
}

//! What the ORDEPT searches share: a walk through the partial patterns, and what it leaves out.
class PartialPatternSearch : public Search
{
public:
    explicit PartialPatternSearch(const SearchParts& parts)
        : d_parts(parts), d_walk(parts.word, parts.interrupter),
          d_parity_bit(parts.options.parity_skip ? parts.word.code().syndromes.parity_bit() : 0)
    {
    }

    Unlisted finish_list(Estimate /*estimate*/) override
    {
        return { d_parts.coverage().unlisted_mass(), 0 };
    }

protected:
    //! Under a ceiling, a word that is unlikely to be corrected gets only a share of the queries.
    uint32_t query_limit(const Request& request) const
    {
        constexpr uint32_t fewest_queries = 64;
        const uint32_t limit = d_parts.options.max_queries;
        if (d_parts.findings.ceiling() == INFINITY) {
            return limit;
        }
        return std::max(static_cast<uint32_t>(limit * request.share_of_queries),
                        std::min(limit, fewest_queries));
    }

    template <typename Observer>
    void plan_walk(uint32_t max_queries, Observer& observer)
    {
        Word& word = d_parts.word;
        const Sizes sizes = sizes_to_try(d_parity_bit, word.syndrome(), true);
        d_plan = { sizes, true, max_queries, false, { word.n() } };
        if (const float ceiling = d_parts.findings.ceiling(); ceiling < INFINITY) {
            prune(d_plan, word, ceiling);
        }
        observer.ranks_grew();
    }

    const SearchParts d_parts;
    PatternWalk d_walk;
    WalkPlan d_plan{};

private:
    uint64_t d_parity_bit;
};

/*!
 * ORDEPT with a stop rule. The rule is made for each word from (parts, request), is called with
 * each candidate's weight, and says whether the search may end there.
 */
template <typename StopRule>
class OrdeptSearch : public PartialPatternSearch
{
public:
    using PartialPatternSearch::PartialPatternSearch;

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        StopRule is_good_enough(d_parts, request);
        uint32_t max_candidates = request.max_candidates;
        // A clean word is its own first candidate.
        if (d_parts.word.syndrome() == 0 && (is_good_enough(0) || --max_candidates == 0)) {
            return;
        }
        // Both a probability and the automatic threshold start with a sum over the word.
        observer.count(d_parts.options.threshold ? 0 : d_parts.word.n());
        plan_walk(query_limit(request), observer);
        d_walk.start(d_plan);
        search_ordept(
            d_parts.word, d_walk, is_good_enough, max_candidates, observer, d_parts.findings);
    }
};

} // namespace gr::ordept
