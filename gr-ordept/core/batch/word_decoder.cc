// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/word_decoder.h"

#include "core/algorithms/algebra/algebra_first.h"

namespace gr::ordept {

WordDecoder::WordDecoder(const Plan& plan,
                         Estimate estimate,
                         Interrupter& interrupter,
                         kernels::Prefetcher& prefetcher)
    : d_options(plan.options), d_algorithm(entry_for(d_options)),
      d_is_observed(ordept::is_observed(d_options)),
      d_starts_with_algebra(plan.starts_with_algebra), d_estimate(estimate),
      d_word(plan.code, prefetcher), d_request{ INFINITY, d_options.max_candidates, true }
{
    SearchParts parts{ d_options, d_word, d_findings, interrupter, nullptr };
    const bool soft = parts.gives_soft_output();
    if (soft || d_options.max_false_accept > 0 || d_algorithm.has(needs_coverage)) {
        d_coverage = std::make_unique<Coverage>(d_word);
        parts.optional_coverage = d_coverage.get();
    }
    if (soft) {
        d_soft_output = std::make_unique<SoftOutput>(d_word, *d_coverage);
    }
    d_search = plan.make_search(parts);
}

double WordDecoder::false_accept_share() const
{
    return d_starts_with_algebra ? false_accept_share_a_way : 1;
}

float WordDecoder::log_false_accept() const
{
    const double least = std::min(d_coverage->log_false_accept(d_findings.best().weight),
                                  std::log(d_findings.chance));
    return d_accepted ? static_cast<float>(std::min(least - std::log(false_accept_share()), 0.0))
                      : 0;
}

void WordDecoder::decode_observed()
{
    const double alpha = d_options.max_false_accept * false_accept_share();
    d_findings.start(alpha > 0 ? d_coverage->false_accept_ceiling(alpha) : INFINITY);
    if (d_word.syndrome() == 0) {
        d_findings.draft().clear();
        d_coverage->found(d_findings.draft());
        d_findings.offer_draft();
        d_findings.proven = true;
    }
    // Without soft output, only algebra has anything to add about a clean word.
    if (d_word.syndrome() == 0 && !d_soft_output && !d_starts_with_algebra) {
        d_operations = 0;
    } else if (d_options.count_operations) {
        OperationCounter counter(d_coverage.get(), d_algorithm.has(needs_coverage));
        d_search->run(d_request, counter);
        d_operations = counter.operations;
    } else {
        d_search->run(d_request, *d_coverage);
    }

    d_accepted = d_findings.any();
    d_confidence = 0;
    if (d_soft_output && d_accepted) {
        d_soft_output->weigh(d_findings.best(), d_search->unlisted(d_estimate == Estimate::rough));
        d_confidence = d_soft_output->confidence();
        d_accepted = d_confidence >= d_options.min_confidence;
    }
}

} // namespace gr::ordept
