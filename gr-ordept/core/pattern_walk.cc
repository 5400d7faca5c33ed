// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/pattern_walk.h"

namespace gr::ordept {

bool PatternWalk::move_stop()
{
    if (queries() == d_plan.max_queries) {
        return false;
    }
    if (d_next < d_stage_end) {
        d_word.rank_up_to(d_table->links[d_next].top);
    } else if (d_stage == Stage::common) {
        leave_common_patterns();
    } else {
        d_order = d_table->rest;
        d_order.set_rank_limit(d_word.n());
        d_stage = Stage::generated;
    }
    set_stop();
    return true;
}

void PatternWalk::leave_common_patterns()
{
    const int intercept = d_word.intercept();
    if (d_is_tabulated && intercept < PatternTables::intercepts) {
        d_table = &d_word.code().patterns.get(d_plan.sizes, intercept);
        d_stage_end = d_table->patterns.size();
        d_stage = Stage::tabulated;
        return;
    }
    d_order = PatternOrder(d_plan.sizes, intercept, d_plan.limits);
    for (std::size_t done = d_plan.sizes == Sizes::odd ? 1 : 0; done < d_next; ++done) {
        d_order.next();
    }
    d_stage = Stage::generated;
}

} // namespace gr::ordept
