// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/plan/plan.h"
#include "core/soft/chance.h"
#include "core/soft/soft_output.h"

namespace gr::ordept {

//! Runs the chosen algorithm's search on one word, and decides whether to accept the result.
class WordDecoder
{
public:
    WordDecoder(const Plan& plan, Interrupter& interrupter, kernels::Prefetcher& prefetcher);

    Word& word() { return d_word; }
    //! Where nobody counts the queries, the search may skip those that cannot change its result.
    void set_counts_queries(bool counts) { d_request.counts_queries = counts || is_observed(); }
    void set_groundwork(const Groundwork& groundwork) { d_request.groundwork = groundwork; }
    void set_max_candidates(uint32_t limit) { d_request.max_candidates = limit; }

    bool is_observed() const { return d_is_observed; }

    //! Call this for each word before start(), but after the word before it has been started.
    void prepare(const float* soft)
    {
        if (d_coverage) {
            d_coverage->prepare(soft);
        }
    }
    //! Starts on the word that was prepared last.
    void
    start(const float* soft, uint64_t syndrome, const kernels::FirstRanks& ranks, std::size_t slot)
    {
        if (d_coverage) {
            d_coverage->start(syndrome);
        }
        d_word.start(soft, syndrome, ranks, slot);
    }

    //! Searches word(), which must be started. `threshold` is for the algorithms that have one.
    void decode(float threshold, const HeadStart* head_start)
    {
        d_request.head_start = head_start;
        d_request.threshold = threshold;
        if (is_observed()) {
            return decode_observed();
        }
        d_findings.start(INFINITY);
        Unobserved observer;
        d_search->run(d_request, observer);
        d_accepted = d_findings.any();
    }

    //! Takes the place of decode() for a word that says nothing, and so gets no codeword.
    void skip();

    //! The accessors from here on describe the word that was decoded last.
    const Findings& findings() const { return d_findings; }
    bool accepted() const { return d_accepted; }
    uint64_t operations() const { return d_operations; }
    float confidence() const { return d_confidence; }
    //! As Outputs::log_false_accept.
    float log_false_accept() const;
    //! The list and the extrinsic LLRs need soft output. Without a candidate, the LLRs are null.
    const Coverage& candidate_list() const { return *d_coverage; }
    Unlisted unlisted() const { return d_unlisted; }
    const float* extrinsic()
    {
        return d_findings.any() ? d_soft_output->extrinsic(d_findings.best()) : nullptr;
    }

private:
    void decode_observed();
    double false_accept_share() const;
    ChanceBound chance_bound() const;
    //! Starts the findings under the ceiling that max_false_accept sets.
    void start_below_ceiling();

    const DecoderOptions& d_options;
    const AlgorithmEntry& d_algorithm;
    const bool d_is_observed;
    const bool d_starts_with_algebra;
    const std::optional<float> d_false_accept_scale;
    const Estimate d_estimate;
    Word d_word;
    Findings d_findings;
    Request d_request;
    bool d_accepted = false;
    uint64_t d_operations = 0;
    float d_confidence = 0;
    Unlisted d_unlisted{};

    std::unique_ptr<Coverage> d_coverage;
    std::unique_ptr<SoftOutput> d_soft_output;
    std::unique_ptr<Search> d_search;
};

} // namespace gr::ordept
