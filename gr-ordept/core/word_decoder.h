// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/gcd_search.h"
#include "core/ml_search.h"
#include "core/pattern_walk.h"
#include "core/soft_output.h"

#include <gnuradio/ordept/decoder.h>

#include <memory>

namespace gr::ordept {

//! How carefully soft output estimates the codewords that were not found.
enum class Estimate : uint8_t { calibrated, rough };

//! Runs the chosen algorithm on one word.
class WordDecoder
{
public:
    WordDecoder(const CodeTables& code,
                const DecoderOptions& options,
                Estimate estimate,
                Interrupter& interrupter,
                kernels::Prefetcher& prefetcher);

    Word& word() { return d_word; }
    //! If not, findings().queries may be lower than the algorithm's count.
    void set_counts_queries(bool counts) { d_counts_queries = counts; }
    void set_max_candidates(uint32_t limit) { d_options.max_candidates = limit; }

    //! Whether the options ask for more than the plain search.
    bool is_observed() const { return d_coverage != nullptr || d_options.count_operations; }
    //! Whether clean words need decode() too.
    bool is_soft() const { return d_soft_output != nullptr; }
    bool needs_mean_magnitude() const;

    //! Must see each word before it is decoded, and no sooner than the word before is started.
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
    void decode(float threshold);

    const Findings& findings() const { return d_findings; }
    bool accepted() const { return d_accepted; }
    //! Writes the operations and soft outputs of the word just decoded, whose hard bits are given.
    void report(const uint64_t* hard_bits, const Outputs& out, std::size_t index);

    static std::size_t list_size(const DecoderOptions& options);

private:
    class Monitor;

    template <typename Observer>
    [[gnu::noinline]] void search(float threshold, Observer& observer);
    template <typename Observer>
    void search_ml(float threshold, Observer& observer);
    void decode_observed(float threshold);
    void plan_walk(uint32_t max_queries);
    float prune_for_false_accepts();
    void report_llrs(const Outputs& out, std::size_t index);
    void report_candidates(const uint64_t* hard_bits, const Outputs& out, std::size_t index);

    DecoderOptions d_options;
    const Estimate d_estimate;
    Interrupter& d_interrupter;
    Word d_word;
    PatternWalk d_walk;
    WalkPlan d_plan{};
    Findings d_findings;
    bool d_counts_queries = true;
    bool d_accepted = false;
    uint64_t d_operations = 0;
    float d_confidence = 0;

    const BoundedDistanceDecoder* d_hard_decoder = nullptr;
    std::unique_ptr<MlSearch> d_ml;
    std::unique_ptr<GcdSearch> d_gcd;
    std::unique_ptr<Coverage> d_coverage;
    std::unique_ptr<SoftOutput> d_soft_output;
    std::vector<const Coverage::Candidate*> d_sorted_candidates;
};

} // namespace gr::ordept
