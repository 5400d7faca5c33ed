// SPDX-License-Identifier: GPL-3.0-or-later
// 1-line ORBGRAND, and its list form.
#pragma once

#include "core/pattern_walk.h"

namespace gr::ordept {

template <typename Observer>
void search_orbgrand(PatternWalk& patterns,
                     uint32_t max_candidates,
                     Observer& observer,
                     Findings& findings)
{
    const bool compares_weights = max_candidates > 1;
    while (patterns.find([](uint32_t syndrome) { return syndrome == 0; }, observer)) {
        if (patterns.syndrome() != 0) {
            continue;
        }
        Correction& candidate = findings.draft();
        patterns.write_pattern(candidate);
        if (!(candidate.weight < findings.ceiling())) {
            continue;
        }
        if (compares_weights) {
            observer.found(candidate);
        }
        findings.offer_draft();
        if (--max_candidates == 0) {
            break;
        }
    }
    findings.queries = patterns.queries();
}

} // namespace gr::ordept
