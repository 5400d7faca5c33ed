// SPDX-License-Identifier: GPL-3.0-or-later
// Ordered-statistics decoding (Fossorier and Lin): the lightest codeword among those with at most
// `order` flips in the most reliable information set.
#include "core/algorithms/elimination/free_patterns.h"

namespace gr::ordept {
namespace {

//! It has ORDEPT's kernels, and every shortcut that cannot change its result.
class OrderedStatistics : public Search
{
public:
    explicit OrderedStatistics(const SearchParts& parts)
        : d_findings(parts.findings),
          d_order(static_cast<int>(parts.options.value("order").value_or(0))),
          d_basis(parts.word, true), d_patterns(parts, d_basis, nullptr)
    {
    }

    template <typename Observer>
    void search(const Request& /*request*/, Observer& observer)
    {
        d_basis.eliminate();
        d_basis.reduce_columns(d_basis.free_count());
        d_patterns.start({ d_order, UINT32_MAX, 0, 0 });
        for (float tried = INFINITY; d_patterns.can_go_on(); d_patterns.run_round()) {
            const Correction& best = d_findings.best();
            if (best.weight < tried && d_basis.proves_lightest(best)) {
                break;
            }
            tried = best.weight;
        }
        observer.count(d_patterns.operations());
    }

private:
    Findings& d_findings;
    int d_order;
    OwnBasis d_basis;
    FreePatterns d_patterns;
};

} // namespace

std::unique_ptr<Search> make_osd(const SearchParts& parts)
{
    return make_search<OrderedStatistics>(parts);
}

} // namespace gr::ordept
