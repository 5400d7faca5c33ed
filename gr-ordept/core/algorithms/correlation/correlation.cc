// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/correlation.h"

#include "core/algorithms/correlation/correlator.h"
#include "core/algorithms/table.h"

namespace gr::ordept {
namespace {

class CorrelationSearch : public Search
{
public:
    CorrelationSearch(const SearchParts& parts, std::unique_ptr<Search> short_search)
        : d_parts(parts), d_wants_proof(entry_for(parts.options).has(gives_proofs)),
          d_short_search(std::move(short_search)), d_correlators(parts.word.code().k + 1)
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        Findings& findings = d_parts.findings;
        // The word may be clean, or the bound on false accepts may rule out every correction.
        if (findings.proven || findings.ceiling() == 0) {
            return;
        }
        if (d_short_search) {
            d_short_search->run(request, observer);
            if (findings.proven || !(findings.in_doubt || d_wants_proof)) {
                return;
            }
        }
        // The short search's sums are too coarse to decide a near tie.
        findings.drop_best();
        observer.count(correlator().find_lightest(findings.draft()));
        findings.offer_draft();
        ++findings.queries;
        findings.proven = true;
        findings.in_doubt = false;
    }

private:
    Correlator& correlator()
    {
        std::unique_ptr<Correlator>& own = d_correlators[d_parts.word.shortened_by()];
        if (!own) {
            own = std::make_unique<Correlator>(d_parts.word, d_parts.interrupter);
        }
        return *own;
    }

    const SearchParts d_parts;
    const bool d_wants_proof;
    std::unique_ptr<Search> d_short_search;
    //! By how many positions a word is shortened. Each is made when it is first needed.
    std::vector<std::unique_ptr<Correlator>> d_correlators;
};

} // namespace

std::unique_ptr<Search> make_correlation(const SearchParts& parts,
                                         std::unique_ptr<Search> short_search)
{
    return std::make_unique<ObservedSearch<CorrelationSearch>>(parts, std::move(short_search));
}

} // namespace gr::ordept
