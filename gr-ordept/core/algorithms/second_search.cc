// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/second_search.h"

namespace gr::ordept {
namespace {

class SecondSearch : public Search
{
public:
    SecondSearch(const SearchParts& parts,
                 std::unique_ptr<Search> listing,
                 const DecoderOptions& second_options,
                 const std::function<MakeSearch>& make_second)
        : d_parts(parts), d_listing(std::move(listing)),
          d_second(make_second({ second_options, parts.word, d_found, parts.interrupter, nullptr }))
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        d_listing->run(request, observer);
        Findings& findings = d_parts.findings;
        const std::optional<float> threshold = d_parts.options.threshold;
        if (findings.proven || (findings.any() && findings.best().weight < threshold)) {
            return;
        }
        d_found.start(findings.ceiling());
        OperationCounter counter(nullptr, false);
        d_second->run({ threshold.value_or(INFINITY),
                        request.max_candidates,
                        true,
                        nullptr,
                        request.share_of_queries },
                      counter);
        observer.count(counter.operations);
        if (d_found.any() && d_found.best().weight < surely_lighter * findings.best().weight) {
            d_parts.coverage().list(d_found.best());
            findings.draft() = d_found.best();
            findings.offer_draft();
        }
        findings.proven = d_found.proven;
        findings.queries = std::max(findings.queries, d_found.queries);
    }

    Unlisted finish_list(Estimate estimate) override { return d_listing->finish_list(estimate); }

private:
    const SearchParts d_parts;
    Findings d_found;
    std::unique_ptr<Search> d_listing;
    std::unique_ptr<Search> d_second;
};

} // namespace

std::unique_ptr<Search> with_second_search(const SearchParts& parts,
                                           std::unique_ptr<Search> listing,
                                           const DecoderOptions& second_options,
                                           const std::function<MakeSearch>& make_second)
{
    return std::make_unique<ObservedSearch<SecondSearch>>(
        parts, std::move(listing), second_options, make_second);
}

} // namespace gr::ordept
