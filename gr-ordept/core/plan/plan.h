// SPDX-License-Identifier: GPL-3.0-or-later
// Chooses every stage and search that a word goes through, from the code and the options.
#pragma once

#include "core/algorithms/elimination/plain_attempt.h"
#include "core/algorithms/table.h"

namespace gr::ordept {

class Stage;
struct StageParts;
using MakeStage = std::unique_ptr<Stage>(const StageParts& parts);

//! Each file in core/batch/stages instantiates this for its own class.
template <typename Kind>
std::unique_ptr<Stage> make_stage(const StageParts& parts);

/*!
 * What a decoder does with a word: the stages, which settle easy words many at a time, and then
 * the search, which takes the others one by one.
 */
class Plan
{
public:
    struct ChosenStage {
        MakeStage* make;
        const char* description;
    };

    //! Which of the words that reach the search are correlated with every codeword.
    enum class Correlates : uint8_t { none, those_in_doubt, all };

    Plan(const CodeTables& tables, DecoderOptions chosen, Estimate wanted = Estimate::calibrated);

    std::unique_ptr<Search> make_search(const SearchParts& parts) const;
    //! The plan in plain words: a line for the aim, and then a numbered line for each step. The
    //! arguments differ from the plan's own length and options if repeated positions were merged.
    std::string describe(int sent_length, const DecoderOptions& asked) const;
    //! The most queries that any search of this plan makes for one word.
    uint32_t max_queries() const;
    //! How far the limit of queries is above the one that elimination gets by default.
    uint32_t spare_queries() const;
    //! The plain queries that come before elimination.
    PlainAttempt::Settings attempt() const;
    //! Whether the plain search ends at a proof, and not at a threshold or by some other rule.
    bool proves() const { return plain_algorithm.has(stops_at_proof); }
    //! Whether the stages that prove words run on a tile of this many words.
    bool takes_proofs(bool counts_queries, std::size_t words) const;
    //! Fewer words of a tile are correlated sooner one at a time.
    std::size_t fewest_words_to_correlate_in_lanes() const;
    //! Whether the confidence pass tries a RivalTree before it lists rivals by elimination.
    bool walks_to_rivals() const;
    //! Whether the search lists all that it can, so that the confidence pass should use its list.
    bool shares_list() const;

    const CodeTables& code;
    //! The options as the caller gave them.
    const DecoderOptions given;
    const Estimate estimate;
    //! Whether a ConfidencePass gives the soft output, once the words are decided.
    const bool has_confidence_pass;
    //! The options of the stages and the search, which leave out what that pass does.
    const DecoderOptions options;
    //! Whether the search solves for the unreliable bits by Gaussian elimination.
    const bool eliminates;
    //! The algorithm that guesses whole errors. It searches alone, or briefly before elimination.
    const AlgorithmEntry& plain_algorithm;
    //! Whether a word is decoded algebraically first, and searched only if that leaves a doubt.
    const bool starts_with_algebra;
    //! Whether the algebraic decoder of a BCH code backs up the search instead.
    const bool corrects_hard_errors;
    //! Whether each word needs the automatic threshold to be worked out.
    const bool needs_automatic_threshold;
    //! Whether the search starts from the ranks that a tile finds, and does not sort by itself.
    const bool needs_ranks;
    Correlates correlates = Correlates::none;
    //! Whether a stage eliminates many words at once, as the search would one by one.
    bool eliminates_in_lanes = false;
    std::vector<ChosenStage> stages;

private:
    uint32_t own_max_queries() const;
    uint32_t elimination_queries() const;
    uint32_t attempt_queries() const;
    Correlates choose_correlation() const;
    std::unique_ptr<Search> make_own_search(const SearchParts& parts) const;
    std::vector<std::string> describe_search() const;
    std::string describe_algebra() const;

    //! The plan without soft output, where listing rivals could miss a codeword that it finds.
    std::unique_ptr<const Plan> d_second;
};

} // namespace gr::ordept
