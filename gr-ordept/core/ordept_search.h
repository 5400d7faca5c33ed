// SPDX-License-Identifier: GPL-3.0-or-later
// Algorithm 1 of Hadavian and Truhachev, and its stop rules.
#pragma once

#include "core/pattern_walk.h"

namespace gr::ordept {

//! A stop rule sees each candidate's weight, and says whether the search may end there.
struct LikelihoodThreshold {
    float threshold;

    bool operator()(float weight) const { return weight < threshold; }
};

//! Gives the same word, but saves the queries that cannot change it. For when nobody counts them.
struct ThresholdOrProof {
    float threshold;
    Word& word;
    const Findings& findings;

    bool operator()(float weight) const
    {
        const Correction& best = findings.best();
        return weight < threshold || (weight == best.weight && is_lightest(word, best));
    }
};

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

} // namespace gr::ordept
