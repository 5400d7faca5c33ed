// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/word_decoder.h"

#include "core/chase_search.h"
#include "core/orbgrand_search.h"
#include "core/ordept_search.h"

#include <cfloat>

namespace gr::ordept {
namespace {

constexpr std::size_t longest_reported_list = 1024;

// With soft output, ordept-ml gathers its list as ordept does, but with a lower threshold: the
// estimate for unlisted codewords does not know that none of them is lighter than the best.
constexpr float ml_list_threshold_share = 0.7F;
constexpr uint32_t ml_list_candidates = 8;
constexpr uint32_t ml_list_queries = 4096;

} // namespace

//! Counts real-valued operations by the paper's rules, and feeds the coverage if there is one.
class WordDecoder::Monitor
{
public:
    Monitor(Coverage* coverage, bool is_sogrand) : d_coverage(coverage), d_is_sogrand(is_sogrand) {}

    void ranks_grew()
    {
        if (d_coverage != nullptr) {
            d_coverage->ranks_grew();
        }
    }
    void queried(const PatternTable& table, std::size_t index)
    {
        count(d_is_sogrand ? table.patterns[index].size + 1 : 0);
        if (d_coverage != nullptr) {
            d_coverage->queried(table, index);
        }
    }
    void queried(const Pattern& pattern)
    {
        count(d_is_sogrand ? pattern.size + 1 : 0);
        if (d_coverage != nullptr) {
            d_coverage->queried(pattern);
        }
    }
    void found(const Correction& candidate)
    {
        count(d_is_sogrand ? 2 : candidate.size);
        if (d_coverage != nullptr) {
            d_coverage->found(candidate);
        }
    }
    void count(uint64_t amount) { operations += amount; }

    uint64_t operations = 0;

private:
    Coverage* d_coverage;
    bool d_is_sogrand;
};

WordDecoder::WordDecoder(const CodeTables& code,
                         const DecoderOptions& options,
                         Estimate estimate,
                         Interrupter& interrupter,
                         kernels::Prefetcher& prefetcher)
    : d_options(options), d_estimate(estimate), d_interrupter(interrupter),
      d_word(code, prefetcher), d_walk(d_word, interrupter)
{
    if (options.algorithm == Algorithm::chase2) {
        d_options.flips = std::min<uint32_t>(options.flips, code.n);
        d_hard_decoder = &code.bounded_distance.get([&] { return BoundedDistanceDecoder(code); });
    }
    if (options.algorithm == Algorithm::gcd) {
        d_gcd = std::make_unique<GcdSearch>(d_word, interrupter);
    }
    const bool soft = options.soft_output || options.min_confidence > 0;
    if (soft || options.max_false_accept > 0 || options.algorithm == Algorithm::ordept_sogrand) {
        d_coverage = std::make_unique<Coverage>(d_word);
    }
    if (soft) {
        d_soft_output = std::make_unique<SoftOutput>(d_word, *d_coverage);
    }
    if (options.algorithm == Algorithm::ordept_ml) {
        const MlSearch::Listener add_to_list = [this](const Correction& candidate) {
            d_coverage->found(candidate);
        };
        d_ml = std::make_unique<MlSearch>(
            d_word, interrupter, d_findings, soft ? add_to_list : nullptr);
    }
}

std::size_t WordDecoder::list_size(const DecoderOptions& options)
{
    const bool is_ml = options.algorithm == Algorithm::ordept_ml;
    return std::min<std::size_t>(is_ml ? ml_list_candidates : options.max_candidates,
                                 longest_reported_list);
}

bool WordDecoder::needs_mean_magnitude() const
{
    return d_options.algorithm == Algorithm::ordept
               ? !d_options.threshold
               : d_options.algorithm == Algorithm::ordept_ml && is_soft();
}

void WordDecoder::plan_walk(uint32_t max_queries)
{
    const bool completes = d_options.algorithm != Algorithm::orbgrand;
    const uint64_t parity_bit = d_word.code().syndromes.parity_bit();
    const Sizes sizes =
        sizes_to_try(d_options.parity_skip ? parity_bit : 0, d_word.syndrome(), completes);
    d_plan = { sizes, completes, max_queries, false, { d_word.n() } };
}

//! Narrows the plan to the patterns that the bound can accept, and returns the weight ceiling.
float WordDecoder::prune_for_false_accepts()
{
    const auto bound =
        static_cast<float>(d_coverage->false_accept_bound(d_options.max_false_accept));
    // A clean word is accepted whatever the bound, so its ceiling stays above 0.
    if (!(bound > 0)) {
        d_plan.max_queries = 0;
        return d_word.syndrome() == 0 ? FLT_MIN : 0;
    }
    // A pattern's completion weighs at least as much as its top rank.
    d_plan.pruned = true;
    d_plan.limits = { d_word.count_up_to(bound / 2), 0 };
    float lightest = 0;
    for (int flips = 1;
         flips <= std::min({ d_plan.limits.rank + 1, d_word.n(), largest_pattern + 1 });
         ++flips) {
        d_word.rank_up_to(flips);
        lightest += d_word.ranked_magnitude(flips);
        if (lightest > bound) {
            break;
        }
        d_plan.limits.size = flips - 1;
    }
    return bound;
}

template <typename Observer>
void WordDecoder::search_ml(float threshold, Observer& observer)
{
    if (d_plan.max_queries > 0) {
        uint32_t candidates = 1;
        if (is_soft()) {
            candidates = ml_list_candidates;
            threshold *= ml_list_threshold_share;
            d_plan.max_queries = std::min(ml_list_queries, d_options.max_queries / 2 + 1);
        }
        d_walk.start(d_plan);
        search_ordept(
            d_word, d_walk, LikelihoodThreshold{ threshold }, candidates, observer, d_findings);
    }
    observer.count(d_ml->run(d_plan.sizes, d_options.max_queries));
}

template <typename Observer>
void WordDecoder::search(float threshold, Observer& observer)
{
    // A clean word that is searched for its rivals is its own first candidate.
    const uint32_t max_candidates = d_options.max_candidates - (d_findings.any() ? 1 : 0);
    switch (d_options.algorithm) {
    case Algorithm::ordept:
        d_walk.start(d_plan);
        if constexpr (std::is_same_v<Observer, Unobserved>) {
            if (!d_counts_queries) {
                const ThresholdOrProof rule{ threshold, d_word, d_findings };
                return search_ordept(d_word, d_walk, rule, max_candidates, observer, d_findings);
            }
        }
        return search_ordept(
            d_word, d_walk, LikelihoodThreshold{ threshold }, max_candidates, observer, d_findings);
    case Algorithm::ordept_ml:
        return search_ml(threshold, observer);
    case Algorithm::ordept_sogrand:
        if constexpr (!std::is_same_v<Observer, Unobserved>) {
            d_walk.start(d_plan);
            search_ordept(d_word,
                          d_walk,
                          NotInListProbability{ *d_coverage, d_options.theta },
                          max_candidates,
                          observer,
                          d_findings);
        }
        return;
    case Algorithm::orbgrand:
        d_walk.start(d_plan);
        return search_orbgrand(d_walk, max_candidates, observer, d_findings);
    case Algorithm::chase2:
        return search_chase(d_word,
                            *d_hard_decoder,
                            static_cast<int>(d_options.flips),
                            d_interrupter,
                            observer,
                            d_findings);
    case Algorithm::gcd:
        return d_gcd->run(d_options.max_queries, observer, d_findings);
    }
}

void WordDecoder::decode(float threshold)
{
    plan_walk(d_options.max_queries);
    if (is_observed()) {
        return decode_observed(threshold);
    }
    d_findings.start(INFINITY);
    Unobserved observer;
    search(threshold, observer);
    d_accepted = d_findings.any();
}

void WordDecoder::decode_observed(float threshold)
{
    const bool is_sogrand = d_options.algorithm == Algorithm::ordept_sogrand;

    d_findings.start(d_options.max_false_accept > 0 ? prune_for_false_accepts() : INFINITY);

    bool searches = true;
    if (d_word.syndrome() == 0) {
        d_findings.draft().clear();
        d_coverage->found(d_findings.draft());
        d_findings.offer_draft();
        d_findings.proven = true;
        const bool good_enough = is_sogrand
                                     ? NotInListProbability{ *d_coverage, d_options.theta }(0)
                                     : LikelihoodThreshold{ threshold }(0);
        searches = !good_enough && d_options.max_candidates > 1 &&
                   d_options.algorithm != Algorithm::ordept_ml;
    }
    if (searches && d_coverage) {
        d_coverage->ranks_grew();
    }
    d_operations = 0;
    if (searches && d_options.count_operations) {
        Monitor monitor(d_coverage.get(), is_sogrand);
        monitor.count(is_sogrand || needs_mean_magnitude() ? d_word.n() : 0);
        search(threshold, monitor);
        d_operations = monitor.operations;
    } else if (searches) {
        search(threshold, *d_coverage);
    }

    d_accepted = d_findings.any();
    d_confidence = 0;
    if (d_soft_output && d_accepted) {
        if (d_estimate == Estimate::rough) {
            d_soft_output->weigh_roughly(d_findings.best());
        } else {
            d_plan.max_queries = searches && d_plan.max_queries > 0 ? d_walk.queries() : 0;
            d_soft_output->weigh(d_findings.best(), d_walk, d_plan);
        }
        d_confidence = d_soft_output->confidence();
        d_accepted = d_confidence >= d_options.min_confidence;
    }
}

void WordDecoder::report(const uint64_t* hard_bits, const Outputs& out, std::size_t index)
{
    if (out.operations != nullptr) {
        out.operations[index] = d_operations;
    }
    if (out.confidence != nullptr) {
        out.confidence[index] = d_confidence;
    }
    if (out.posterior != nullptr || out.extrinsic != nullptr) {
        report_llrs(out, index);
    }
    if (out.candidates != nullptr || out.candidate_weights != nullptr) {
        report_candidates(hard_bits, out, index);
    }
}

void WordDecoder::report_llrs(const Outputs& out, std::size_t index)
{
    const std::size_t n = d_word.n();
    const float sign = d_options.positive_bit == 1 ? 1 : -1;
    // Without a candidate the code has told us nothing.
    const float* extrinsic =
        d_findings.any() ? d_soft_output->extrinsic(d_findings.best()) : nullptr;
    const auto write_extrinsic = [&](float* llrs) {
        if (extrinsic == nullptr) {
            std::fill_n(llrs, n, 0.0F);
        } else {
            std::transform(extrinsic, extrinsic + n, llrs, [=](float llr) { return sign * llr; });
        }
    };
    if (out.extrinsic != nullptr) {
        write_extrinsic(out.extrinsic + index * n);
    }
    if (out.posterior != nullptr) {
        float* posterior = out.posterior + index * n;
        write_extrinsic(posterior);
        std::transform(
            posterior, posterior + n, d_word.soft(), posterior, [=](float llr, float input) {
                return llr + (std::isnan(input) ? 0 : sign * input);
            });
    }
}

void WordDecoder::report_candidates(const uint64_t* hard_bits,
                                    const Outputs& out,
                                    std::size_t index)
{
    d_sorted_candidates.clear();
    for (const auto& candidate : d_coverage->candidates()) {
        d_sorted_candidates.push_back(&candidate);
    }
    std::sort(
        d_sorted_candidates.begin(), d_sorted_candidates.end(), [](const auto* a, const auto* b) {
            return std::pair(a->weight, a) < std::pair(b->weight, b);
        });
    const std::size_t n = d_word.n();
    const std::size_t rows = list_size(d_options);
    for (std::size_t row = 0; row < rows; ++row) {
        const auto* candidate =
            row < d_sorted_candidates.size() ? d_sorted_candidates[row] : nullptr;
        if (out.candidate_weights != nullptr) {
            out.candidate_weights[index * rows + row] =
                candidate != nullptr ? candidate->weight : INFINITY;
        }
        if (out.candidates == nullptr) {
            continue;
        }
        uint8_t* codeword = out.candidates + (index * rows + row) * n;
        if (candidate == nullptr) {
            std::fill_n(codeword, n, 0);
            continue;
        }
        kernels::bit_kernels().unpack(hard_bits, 0, 1, n, codeword);
        const uint16_t* flips = d_coverage->flips(*candidate);
        std::for_each(
            flips, flips + candidate->size, [&](int position) { codeword[position] ^= 1; });
    }
}

} // namespace gr::ordept
