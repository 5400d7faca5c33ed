// SPDX-License-Identifier: GPL-3.0-or-later
// Maximum likelihood: ORDEPT finds a first candidate, and a tree search rules out lighter ones.
#include "core/algorithms/ordept_ml.h"

#include "core/algorithms/ml_tree.h"
#include "core/algorithms/ordept_search.h"

namespace gr::ordept {
namespace {

class OrdeptMl : public PartialPatternSearch
{
public:
    explicit OrdeptMl(const SearchParts& parts)
        : PartialPatternSearch(parts),
          d_tree(parts.word, parts.interrupter, parts.findings, uses_lanes_and_pairs(parts.options))
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        if (d_parts.word.syndrome() == 0) {
            return;
        }
        Findings& findings = d_parts.findings;
        const uint32_t max_queries = query_limit(request);
        const uint32_t spent = request.head_start != nullptr ? take_over(*request.head_start) : 0;
        if (spent > max_queries) {
            findings.queries = max_queries;
            return;
        }
        plan_walk(max_queries - spent, observer);
        if (d_plan.max_queries > 0 && (request.head_start == nullptr || !findings.any())) {
            d_walk.start(d_plan);
            search_ordept(
                d_parts.word, d_walk, [](float /*weight*/) { return true; }, 1, observer, findings);
        }
        findings.queries += spent;
        observer.count(d_tree.run(max_queries, request.head_start != nullptr));
    }

private:
    //! Returns the queries spent so far.
    uint32_t take_over(const HeadStart& head_start)
    {
        if (head_start.size > 0) {
            Correction& candidate = d_parts.findings.draft();
            candidate.clear();
            std::for_each_n(head_start.positions.begin(), head_start.size, [&](int position) {
                candidate.add(d_parts.word, position);
            });
            d_parts.findings.offer_draft();
        }
        return head_start.queries;
    }

    MlTree d_tree;
};

} // namespace

std::unique_ptr<Search> make_ordept_ml(const SearchParts& parts)
{
    return make_search<OrdeptMl>(parts);
}

} // namespace gr::ordept
