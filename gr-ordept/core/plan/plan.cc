// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/plan/plan.h"

#include "core/algorithms/algebra/algebra_first.h"
#include "core/algorithms/algebra/hard_errors.h"
#include "core/algorithms/correlation/codebook.h"
#include "core/algorithms/correlation/correlation.h"
#include "core/algorithms/elimination/elimination.h"
#include "core/algorithms/ordept_ml.h"
#include "core/algorithms/second_search.h"
#include "core/plan/crossovers.h"
#include "kernels/lane_elimination.h"

namespace gr::ordept {

using namespace crossovers;

namespace {

//! The plain search finds a codeword about once in 2^(n-k) / n queries, and needs several.
bool guesses_easily(const CodeTables& code)
{
    const int free_bits = code.redundancy() - (code.syndromes.parity_bit() != 0 ? 1 : 0);
    const bool is_long = code.n > max_length_at_any_rate;
    return free_bits - std::log2(code.n) <=
           (is_long ? most_bits_to_guess_when_long : most_bits_to_guess);
}

uint32_t usual_max_queries(const CodeTables& code)
{
    return code.n > longest_short_code ? queries_when_long : queries_when_short;
}

//! The option `elimination`. An algorithm that lacks it, such as ordept-paper, never eliminates.
std::optional<bool> elimination_asked(const DecoderOptions& options)
{
    return options.takes("elimination") ? options.elimination : false;
}

//! Whether this is the default. Only a numeric threshold or elimination=false turns it into the
//! paper's algorithm; limits and soft output never do.
bool seeks_likeliest(const DecoderOptions& options)
{
    return options.algorithm == Algorithm::ordept && !options.threshold &&
           options.elimination.value_or(true);
}

bool chooses_elimination(const CodeTables& code, const DecoderOptions& options)
{
    return elimination_asked(options).value_or(!guesses_easily(code) || seeks_likeliest(options));
}

//! A search for the likeliest codeword has no use for a list of candidates. Algorithm 1 has one.
bool has_own_list(const DecoderOptions& options)
{
    return !seeks_likeliest(options) && !entry_for(options).has(stops_at_proof);
}

//! Where guessing is easy, the rivals of a word are found several times sooner without elimination.
bool eliminates_for_rivals(const CodeTables& code, const DecoderOptions& options)
{
    return elimination_asked(options).value_or(!guesses_easily(code));
}

//! No candidate is below such a threshold, so the search goes on to its limits.
bool lists_to_its_limits(const DecoderOptions& options)
{
    return options.threshold && *options.threshold <= 0;
}

//! Whether elimination lists the rivals as it searches, and so needs no confidence pass.
bool lists_while_eliminating(const CodeTables& code, const DecoderOptions& options)
{
    // Only the search can judge algebra's result.
    if (code.reed_solomon || code.is_large()) {
        return true;
    }
    // A search that ends at a threshold may not have met even a tie.
    if (options.threshold) {
        return lists_to_its_limits(options);
    }
    // A correlation may follow the search, and gives exact probabilities.
    return has_own_list(options) || code.k <= most_correlated_message_bits ||
           code.k < least_rate_to_survey * code.n;
}

bool chooses_confidence_pass(const CodeTables& code, const DecoderOptions& options)
{
    return needs_probabilities(options) &&
           !(eliminates_for_rivals(code, options) && lists_while_eliminating(code, options));
}

DecoderOptions before_confidence_pass(const CodeTables& code, DecoderOptions options)
{
    const bool writes_candidates =
        options.soft_output && has_own_list(options) && !eliminates_for_rivals(code, options);
    options.soft_output = writes_candidates || lists_to_its_limits(options);
    options.min_confidence = 0;
    return options;
}

//! Past a few errors, algebra is far quicker than any search. Only it can correct bursts of
//! symbols. Algorithm 1 stays as the paper has it, unless it is given bits.
bool chooses_algebra_first(const CodeTables& code, const DecoderOptions& options)
{
    return entry_for(options).has(backed_by_algebra) &&
           (code.reed_solomon || (code.bch && code.is_large())) &&
           (options.hard_input || elimination_asked(options).value_or(true));
}

bool chooses_algebra(const CodeTables& code, const DecoderOptions& options, bool eliminates)
{
    if (!code.bch || code.is_large() || !entry_for(options).has(backed_by_algebra)) {
        return false;
    }
    const bool may_miss_errors =
        code.bch->t > most_errors_surely_guessed || code.n > longest_surely_guessed;
    return eliminates || options.hard_input || (may_miss_errors && !elimination_asked(options));
}

//! How many scores a correlation with every codeword computes.
std::size_t transform_points(const CodeTables& code)
{
    return std::size_t{ 1 } << (code.k - (holds_all_ones(code) ? 1 : 0));
}

//! The limit of the search that goes before a correlation, and takes about as long.
uint32_t queries_before_correlation(const CodeTables& code, const DecoderOptions& options)
{
    const std::size_t cost = needs_probabilities(options) ? cost_of_exact_probabilities : 1;
    return std::max<uint32_t>(cost * transform_points(code) /
                                  (points_a_query_and_position * code.n),
                              least_queries_before_correlation);
}

//! Elimination in lanes knows no threshold, reports no single queries, and rounds its weights, so
//! that it can prove nothing.
bool suits_lanes(const Plan& plan)
{
    const DecoderOptions& options = plan.options;
    return plan.eliminates && !options.threshold && !is_observed(options) &&
           !entry_for(options).has(gives_proofs) && !options.hard_input &&
           plan.correlates != Plan::Correlates::all && !guesses_easily(plan.code) &&
           plan.code.n <= int{ kernels::LaneCode::most_positions } &&
           plan.code.redundancy() <= int{ kernels::LaneCode::most_rows };
}

//! The facts about a code and its options on which the table of stages depends.
struct Situation {
    explicit Situation(const Plan& plan) : code(plan.code), options(plan.options)
    {
        // A proof, a probability or a bound needs the word's own search to judge algebra's result.
        corrects_symbols = plan.starts_with_algebra && !is_observed(options) &&
                           !entry_for(options).has(gives_proofs);
        const bool correlates = plan.correlates == Plan::Correlates::all;
        const std::size_t points = correlates ? transform_points(code) : SIZE_MAX;
        correlates_in_lanes = !is_observed(options) && points <= most_points_in_lanes;
        eliminates_in_lanes = plan.eliminates_in_lanes;

        // The other stages make the plain search's first queries, in a table of 32-bit syndromes.
        // They keep no list of rivals, and know no ceiling from max_false_accept. That bound can be
        // applied afterwards, but only to a correction that is proven the lightest.
        const bool can_prove =
            plan.proves() && code.distance.bound <= int{ kernels::FirstRanks::depth };
        const bool can_stop = plan.plain_algorithm.has(stops_at_threshold);
        const bool can_bound =
            can_prove && uses_lanes_and_pairs(options) && !plan.starts_with_algebra;
        const bool looks_up = code.syndromes.has_lookup() && (can_prove || can_stop) &&
                              !needs_probabilities(options) &&
                              (options.max_false_accept == 0 || can_bound) &&
                              !(correlates_in_lanes && points <= cheap_points_a_position * code.n);
        const bool follows_search = looks_up && !options.count_operations;
        proves_in_lanes = looks_up && can_prove && uses_lanes_and_pairs(options);
        applies_bound = proves_in_lanes && options.max_false_accept > 0;
        follows_order = follows_search && !proves_in_lanes;
        stops_early = follows_order && can_stop;
        // A threshold that is given is mostly a high one, which leaves little for proofs to do.
        may_skip_queries = stops_early && !options.threshold;
        proves_by_sum = proves_in_lanes || (follows_order && can_prove) || may_skip_queries;
    }

    const CodeTables& code;
    const DecoderOptions& options;
    bool corrects_symbols = false;
    bool correlates_in_lanes = false;
    bool eliminates_in_lanes = false;
    bool proves_by_sum = false;
    bool proves_in_lanes = false;
    bool applies_bound = false;
    //! The stages must make the first queries of Algorithm 1, in its order.
    bool follows_order = false;
    //! Algorithm 1 takes the first candidate below its threshold.
    bool stops_early = false;
    //! Where nobody counts the queries, a proof may find Algorithm 1's word without them.
    bool may_skip_queries = false;
};

struct StageRow {
    MakeStage* make;
    bool (*suits)(const Situation& is);
    const char* description;
};

} // namespace

// The stages, in the order in which they run. `class Name` declares the class that a file in
// core/batch/stages defines, so a stage needs no header.
// clang-format off
const StageRow stage_rows[] = {
    { make_stage<class Algebra>,         [](auto& is) { return is.corrects_symbols; },                       "decode algebraically, and take a result that leaves no doubt" },
    { make_stage<class ProvenErrors>,    [](auto& is) { return is.proves_by_sum; },                          "look up light errors, and prove them by the sum of the magnitudes" },
    { make_stage<class SingleErrors>,    [](auto& is) { return is.stops_early; },                            "look up single errors that weigh less than the threshold" },
    { make_stage<class LaneCorrelation>, [](auto& is) { return is.correlates_in_lanes; },                    "correlate with every codeword" },
    { make_stage<class EarlyPatterns>,   [](auto& is) { return is.follows_order; },                          "make the first few queries of the plain search" },
    { make_stage<class LaneSearch>,      [](auto& is) { return is.proves_in_lanes || is.may_skip_queries; }, "flip the least reliable bits, until a codeword is proven the likeliest" },
    { make_stage<class WithinBound>,     [](auto& is) { return is.applies_bound; },                          "fail those of these corrections that noise would pass too often" },
    { make_stage<class LaneElimination>, [](auto& is) { return is.eliminates_in_lanes; },                    "solve for the least reliable bits, and flip at most one other" },
};
// clang-format on

Plan::Plan(const CodeTables& tables, DecoderOptions chosen, Estimate wanted)
    : code(tables), given(std::move(chosen)), estimate(wanted),
      has_confidence_pass(estimate == Estimate::calibrated && chooses_confidence_pass(code, given)),
      options(has_confidence_pass ? before_confidence_pass(code, given) : given),
      eliminates(chooses_elimination(code, options)),
      plain_algorithm(seeks_likeliest(options) ? entry_for(Algorithm::ordept_ml)
                                               : entry_for(options)),
      starts_with_algebra(chooses_algebra_first(code, options)),
      corrects_hard_errors(chooses_algebra(code, options, eliminates)),
      needs_automatic_threshold(!eliminates && !options.threshold &&
                                plain_algorithm.has(stops_at_threshold)),
      needs_ranks(!eliminates && !plain_algorithm.has(needs_no_ranks))
{
    correlates = choose_correlation();
    eliminates_in_lanes = options.shortcuts && spare_queries() == 0 && suits_lanes(*this);
    const Situation situation(*this);
    for (const StageRow& row : stage_rows) {
        if (options.shortcuts && row.suits(situation)) {
            stages.push_back({ row.make, row.description });
        }
    }

    // A search that stops by a probability lists its candidates with or without soft output.
    // The search of a large code lists rivals only once it has found its best codeword.
    if (needs_probabilities(options) && eliminates && !code.is_large() &&
        correlates != Correlates::all && !entry_for(options).has(needs_coverage)) {
        DecoderOptions without = options;
        without.soft_output = false;
        without.min_confidence = 0;
        d_second = std::make_unique<Plan>(code, without);
    }
}

Plan::Correlates Plan::choose_correlation() const
{
    // Algebra may overrule the likeliest codeword, to which exact probabilities would refer.
    const bool needs_own_list = entry_for(options).has(needs_coverage) ||
                                (needs_probabilities(options) && starts_with_algebra);
    if (!eliminates || needs_own_list || code.k > most_correlated_message_bits) {
        return Correlates::none;
    }
    // Elimination adds up to n rows to each of n others, and a limb of that takes as long as a
    // point. It has those n^2 steps whatever the limit, so no limit rules out a correlation of that
    // size.
    const std::size_t points = transform_points(code);
    const auto row_additions = static_cast<std::size_t>(code.n) * code.n;
    const bool is_allowed = queries_before_correlation(code, options) < own_max_queries();
    // A threshold keeps its meaning wherever elimination is quick, which is within one limb.
    const bool keeps_threshold = options.threshold && limbs_for(code.n) == 1;
    if (!keeps_threshold && points < row_additions * (is_allowed ? limbs_for(code.n) : 1)) {
        return Correlates::all;
    }
    return is_allowed && !guesses_easily(code) ? Correlates::those_in_doubt : Correlates::none;
}

std::size_t Plan::fewest_words_to_correlate_in_lanes() const
{
    // Where other stages follow, a word's count of queries would depend on the rest of its batch.
    return code.syndromes.has_lookup()
               ? 1
               : 1 + transform_points(code) / (lone_word_points + code.n / 2);
}

uint32_t Plan::elimination_queries() const
{
    return correlates == Correlates::those_in_doubt ? queries_before_correlation(code, options)
                                                    : own_max_queries();
}

bool Plan::walks_to_rivals() const { return !eliminates_for_rivals(code, given); }

bool Plan::shares_list() const { return has_confidence_pass && lists_to_its_limits(options); }

uint32_t Plan::spare_queries() const
{
    return own_max_queries() - std::min(own_max_queries(), usual_max_queries(code));
}

uint32_t Plan::own_max_queries() const
{
    if (!eliminates || !options.is_automatic("max_queries")) {
        return options.max_queries;
    }
    return std::max(options.max_queries, usual_max_queries(code));
}

uint32_t Plan::max_queries() const { return (d_second ? *d_second : *this).own_max_queries(); }

// Algorithm 1 needs no proofs. They only save it time, and they would change its count of queries.
bool Plan::takes_proofs(bool counts_queries, std::size_t words) const
{
    return proves() || (!counts_queries && words >= fewest_words_for_optional_proofs);
}

uint32_t Plan::attempt_queries() const
{
    // A word that algebra leaves has too many errors for an attempt, unless guessing is easy.
    if (starts_with_algebra && !guesses_easily(code)) {
        return 0;
    }
    if (suits_lanes(*this) && code.n <= longest_without_attempt &&
        code.k <= most_message_bits_without_attempt) {
        return 0;
    }
    // Where elimination was neither asked for nor needed, the attempt may run to its proof.
    const bool is_patient = !options.elimination && guesses_easily(code);
    const uint32_t wanted =
        std::max(attempt_queries_a_position * code.n, is_patient ? least_attempt_queries : 0);
    // With half of the limit at most, a higher limit takes no queries away from elimination.
    return std::min(wanted, elimination_queries() / 2);
}

PlainAttempt::Settings Plan::attempt() const
{
    const bool tries_every_word =
        guesses_easily(code) || (code.n > max_length_at_any_rate && !code.is_large());
    return { plain_algorithm.make_search,
             attempt_queries(),
             faint_share,
             tries_every_word ? code.n : most_faint_values + code.n / positions_a_faint_value };
}

std::unique_ptr<Search> Plan::make_own_search(const SearchParts& parts) const
{
    if (correlates == Correlates::all) {
        return make_correlation(parts, nullptr, 0);
    }
    if (eliminates) {
        auto search = make_elimination(parts,
                                       { elimination_queries(),
                                         { own_max_queries(), spare_queries() },
                                         corrects_hard_errors,
                                         attempt() });
        return correlates == Correlates::none
                   ? std::move(search)
                   : make_correlation(parts, std::move(search), elimination_queries());
    }
    auto plain = plain_algorithm.make_search(parts);
    return corrects_hard_errors ? with_hard_errors(parts, std::move(plain)) : std::move(plain);
}

std::unique_ptr<Search> Plan::make_search(const SearchParts& parts) const
{
    std::unique_ptr<Search> search = make_own_search(parts);
    if (d_second) {
        search = with_second_search(
            parts, std::move(search), d_second->options, [&](const SearchParts& own_parts) {
                return d_second->make_own_search(own_parts);
            });
    }
    return starts_with_algebra ? with_algebra_first(parts, std::move(search)) : std::move(search);
}

} // namespace gr::ordept
