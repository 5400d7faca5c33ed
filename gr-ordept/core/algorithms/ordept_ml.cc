// SPDX-License-Identifier: GPL-3.0-or-later
// Maximum likelihood: ORDEPT finds a first candidate, and a tree search rules out lighter ones.
#include "core/algorithms/ordept_ml.h"

#include "core/algorithms/ml_tree.h"
#include "core/algorithms/ordept_search.h"

namespace gr::ordept {
namespace {

//! Under a ceiling, the walk for a first candidate leaves most queries to the tree, which makes
//! only those that can succeed.
constexpr uint32_t walk_divisor_under_ceiling = 16;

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
        // The tree needs a weight to stay below. A ceiling is one, and may have no codeword under
        // it.
        const bool has_ceiling = findings.ceiling() < INFINITY;
        const uint32_t left = max_queries - spent;
        plan_walk(has_ceiling ? std::min(left, left / walk_divisor_under_ceiling + 1) : left,
                  observer);
        if (d_plan.max_queries > 0 &&
            (request.head_start == nullptr || !(findings.any() || has_ceiling))) {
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
