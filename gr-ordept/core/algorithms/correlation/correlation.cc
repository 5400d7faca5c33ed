// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/correlation.h"

#include "core/algorithms/correlation/exact_soft_output.h"
#include "core/algorithms/table.h"

namespace gr::ordept {
namespace {

class CorrelationSearch : public Search
{
public:
    CorrelationSearch(const SearchParts& parts,
                      std::unique_ptr<Search> short_search,
                      uint32_t short_limit)
        : d_parts(parts), d_wants_proof(entry_for(parts.options).has(gives_proofs)),
          d_short_search(std::move(short_search)), d_short_limit(short_limit),
          d_lengths(parts.word.code().k + 1)
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        Findings& findings = d_parts.findings;
        d_exact.reset();
        // The bound on false accepts may rule out every correction.
        if (findings.ceiling() == 0) {
            return;
        }
        const bool is_soft = d_parts.gives_soft_output();
        const bool is_clean = d_parts.word.syndrome() == 0;
        if (is_clean && !is_soft) {
            return;
        }
        if (d_short_search) {
            d_short_search->run(request, observer);
            // A list that its limit has cut short is a poor one, even if its best is proven.
            const bool is_done =
                !findings.in_doubt && !(is_soft && findings.queries >= d_short_limit);
            if (is_done && (findings.proven || !d_wants_proof)) {
                return;
            }
        }
        ForLength& own = for_this_length();
        // The short search's sums are too coarse to decide a near tie.
        findings.drop_best();
        const uint64_t operations = own.correlator.find_lightest(findings.draft());
        if (is_clean) {
            // Where bits are erased, another codeword may weigh nothing too.
            findings.draft().clear();
        }
        findings.offer_draft();
        observer.count(operations);
        if (own.soft_output && findings.any()) {
            d_exact = own.soft_output->weigh(findings.best(), d_parts.coverage());
            // It scores the codewords again, and for LLRs it goes back through the transform twice.
            observer.count(operations * (d_parts.options.soft_output ? 3 : 1));
        }
        ++findings.queries;
        findings.proven = true;
        findings.in_doubt = false;
    }

    Unlisted finish_list(Estimate estimate) override
    {
        return d_exact          ? *d_exact
               : d_short_search ? d_short_search->finish_list(estimate)
                                : Unlisted{};
    }

private:
    struct ForLength {
        explicit ForLength(const SearchParts& parts) : correlator(parts.word, parts.interrupter)
        {
            if (parts.gives_soft_output()) {
                soft_output.emplace(parts.word,
                                    correlator,
                                    parts.options.soft_output ? list_size(parts.options) : 0);
            }
        }

        Correlator correlator;
        std::optional<ExactSoftOutput> soft_output;
    };

    ForLength& for_this_length()
    {
        std::unique_ptr<ForLength>& own = d_lengths[d_parts.word.shortened_by()];
        if (!own) {
            own = std::make_unique<ForLength>(d_parts);
        }
        return *own;
    }

    const SearchParts d_parts;
    const bool d_wants_proof;
    std::unique_ptr<Search> d_short_search;
    const uint32_t d_short_limit;
    //! By how many positions a word is shortened. Each is made when it is first needed.
    std::vector<std::unique_ptr<ForLength>> d_lengths;
    std::optional<Unlisted> d_exact;
};

} // namespace

std::unique_ptr<Search> make_correlation(const SearchParts& parts,
                                         std::unique_ptr<Search> short_search,
                                         uint32_t short_limit)
{
    return std::make_unique<ObservedSearch<CorrelationSearch>>(
        parts, std::move(short_search), short_limit);
}

} // namespace gr::ordept
