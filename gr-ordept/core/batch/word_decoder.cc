// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/word_decoder.h"

#include "core/algorithms/algebra/algebra_first.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! A word is unlikely to be corrected if its ceiling needs this many times the scale of its LLRs.
//! A word that a code can just correct needs about 1, and noise in a word of rs(255,223) needs 2.4.
constexpr float unlikely_scale_ratio = 1.5F;
//! Such a word is mostly noise. If it is a codeword in fast fading instead, its errors are among
//! its weakest values, where a short search finds them.
constexpr double share_of_queries_if_unlikely = 1.0 / 256;

} // namespace

WordDecoder::WordDecoder(const Plan& plan,
                         Interrupter& interrupter,
                         kernels::Prefetcher& prefetcher)
    : d_options(plan.options), d_algorithm(entry_for(d_options)),
      d_is_observed(ordept::is_observed(d_options)),
      d_starts_with_algebra(plan.starts_with_algebra),
      d_false_accept_scale(d_options.value("false_accept_scale")), d_estimate(plan.estimate),
      d_word(plan.code, prefetcher), d_request{ INFINITY, d_options.max_candidates, true }
{
    SearchParts parts{ d_options, d_word, d_findings, interrupter, nullptr };
    const bool soft = parts.gives_soft_output();
    if (soft || d_algorithm.has(needs_coverage)) {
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

ChanceBound WordDecoder::chance_bound() const
{
    return { d_word.soft(),
             static_cast<std::size_t>(d_word.n()),
             d_word.code().redundancy(),
             d_false_accept_scale };
}

float WordDecoder::log_false_accept() const
{
    if (!d_accepted) {
        return 0;
    }
    const Correction& best = d_findings.best();
    const double least =
        std::min(chance_bound().log_chance(best.weight), std::log(d_findings.chance));
    // A correction has met the bound, though its best scale is found only within a tolerance.
    const double most = best.size > 0 ? std::log(d_options.max_false_accept) : 0;
    return static_cast<float>(std::min(least - std::log(false_accept_share()), most));
}

void WordDecoder::start_below_ceiling()
{
    const bool is_clean = d_word.syndrome() == 0;
    // A clean word passes whatever the bound is, and only a list of its rivals needs a ceiling.
    if (is_clean && !d_coverage) {
        d_request.share_of_queries = 1;
        return d_findings.start(FLT_MIN);
    }
    const ChanceBound bound = chance_bound();
    const auto [weight, scale] = bound.ceiling(d_options.max_false_accept * false_accept_share());
    d_findings.start(std::max(weight, is_clean ? FLT_MIN : 0));
    // The values may be true LLRs as they are, or else raw symbols.
    const bool is_unlikely = scale > unlikely_scale_ratio * std::max(bound.apparent_scale(), 1.0F);
    d_request.share_of_queries = is_unlikely ? share_of_queries_if_unlikely : 1;
}

void WordDecoder::skip()
{
    d_findings.start(INFINITY);
    d_accepted = false;
    d_operations = 0;
    d_confidence = 0;
}

void WordDecoder::decode_observed()
{
    if (d_options.max_false_accept > 0) {
        start_below_ceiling();
    } else {
        d_findings.start(INFINITY);
    }
    if (d_word.syndrome() == 0) {
        d_findings.draft().clear();
        if (d_coverage) {
            d_coverage->found(d_findings.draft());
        }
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
    } else if (d_coverage) {
        d_search->run(d_request, *d_coverage);
    } else {
        Unobserved observer;
        d_search->run(d_request, observer);
    }

    d_accepted = d_findings.any();
    d_confidence = 0;
    // Codewords above the ceiling are listed only as the rivals of one below it.
    if (d_coverage && !d_accepted) {
        d_coverage->clear_list();
    }
    if (d_soft_output && d_accepted) {
        d_unlisted = d_search->finish_list(d_estimate);
        d_soft_output->weigh(d_findings.best(), d_unlisted);
        d_confidence = d_soft_output->confidence();
        if (d_estimate == Estimate::calibrated) {
            d_confidence = std::min(d_confidence, d_soft_output->share_of_tie(d_findings.best()));
        }
        d_accepted = d_confidence >= d_options.min_confidence;
    }
}

} // namespace gr::ordept
