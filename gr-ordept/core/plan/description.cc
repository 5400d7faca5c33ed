// SPDX-License-Identifier: GPL-3.0-or-later
// Puts a plan into plain words.
#include "core/plan/plan.h"

namespace gr::ordept {
namespace {

std::string count_of(uint32_t count, const std::string& one, const std::string& several)
{
    std::string digits = std::to_string(count);
    for (auto comma = static_cast<int>(digits.size()) - 3; comma > 0; comma -= 3) {
        digits.insert(comma, ",");
    }
    return digits + " " + (count == 1 ? one : several);
}

std::string up_to(uint32_t queries) { return "up to " + count_of(queries, "query", "queries"); }

std::string aim_of(const Plan& plan)
{
    const DecoderOptions& options = plan.options;
    if (!plan.plain_algorithm.has(stops_at_threshold)) {
        return entry_for(options).aim;
    }
    const std::string threshold = options.threshold
                                      ? options.get("threshold")
                                      : std::to_string(plan.code.distance.bound) + "/" +
                                            std::to_string(automatic_threshold_divisor) +
                                            " of the word's mean magnitude";
    return entry_for(Algorithm::ordept_paper).aim + " " + threshold +
           ", or else the likeliest found";
}

std::string plain_search_of(const Plan& plan)
{
    std::string text = plan.plain_algorithm.method;
    for (const char* option : { "flips", "order" }) {
        text += plan.options.takes(option)
                    ? ", with " + std::string(option) + "=" + plan.options.get(option)
                    : "";
    }
    return text;
}

} // namespace

std::string Plan::describe_algebra() const
{
    if (!code.reed_solomon) {
        return "correct up to " +
               count_of(code.bch.value_or(BchTraits{}).t, "hard error", "hard errors") +
               " algebraically";
    }
    const int checks = code.reed_solomon->check_symbols;
    return "correct up to " + count_of(checks / 2, "wrong symbol", "wrong symbols") + ", or " +
           count_of(checks, "erased one", "erased ones") + ", algebraically";
}

std::vector<std::string> Plan::describe_search() const
{
    std::vector<std::string> steps;
    if (starts_with_algebra) {
        steps.push_back(describe_algebra());
    }
    const std::string plain = plain_search_of(*this);
    if (correlates == Correlates::all) {
        steps.emplace_back(needs_probabilities(options)
                               ? "correlate with every codeword, and sum their probabilities"
                               : "correlate with every codeword");
        return steps;
    }
    if (!eliminates) {
        std::string limits =
            options.takes("max_queries") ? ", for " + up_to(own_max_queries()) : "";
        if (plain_algorithm.options.find("max_candidates") != nullptr) {
            limits += " or " + count_of(options.max_candidates, "candidate", "candidates");
        }
        steps.push_back(plain + limits);
    } else {
        if (!lists_rivals(options) && attempt_queries() > 0) {
            steps.push_back("if the word looks easy, " + plain + ", for " +
                            up_to(attempt_queries()));
        }
        steps.push_back("solve for the least reliable bits by Gaussian elimination, and guess the "
                        "errors among the others, " +
                        std::string(code.is_large() ? "as pairs that meet pairs, for " : "for ") +
                        up_to(elimination_queries()) + " in all");
        if (!lists_rivals(options) && !entry_for(options).has(gives_proofs)) {
            steps.emplace_back("if a doubt remains, spend a share of those queries on short "
                               "searches in other bases");
        }
    }
    if (needs_probabilities(options) && !has_confidence_pass) {
        steps.back() += "; list rivals for the confidence";
    }
    if (corrects_hard_errors) {
        const bool goes_first = options.hard_input && !eliminates;
        steps.insert(goes_first ? steps.begin() : steps.end(), describe_algebra());
    }
    if (correlates == Correlates::those_in_doubt) {
        steps.push_back("if that leaves a doubt, correlate with every codeword, as " +
                        up_to(max_queries()) + " are allowed");
    }
    if (d_second) {
        steps.push_back("search again as without soft output, for " + up_to(max_queries()) +
                        ", and keep the likelier codeword");
    }
    return steps;
}

std::string Plan::describe(int sent_length, const DecoderOptions& asked) const
{
    std::string text = options.algorithm_name() + " " + aim_of(*this) + ".";
    int number = 0;
    const auto add = [&](const std::string& how, const std::string& step) {
        text += "\n" + std::to_string(++number) + ". " + how + ": " + step + ".";
    };
    if (sent_length > code.n) {
        add("Many words at once",
            "merge the positions that repeat by adding their soft values, which leaves " +
                count_of(code.n, "value", "values") + " of " +
                count_of(sent_length, "bit", "bits") + " for the steps below");
    }
    add("Many words at once", "take the hard decisions, and check them");
    for (const ChosenStage& stage : stages) {
        add("Many words at once", stage.description);
    }
    for (const std::string& step : describe_search()) {
        add("One word at a time", step);
    }
    if (has_confidence_pass) {
        add("Many words at once", "estimate the confidence from the magnitudes");
        add("One word at a time",
            std::string("list the rivals of a word that could have a close one") +
                (walks_to_rivals() ? "" : ", by elimination"));
    }
    if (asked.max_false_accept > 0) {
        text += "\nA correction fails if noise would pass as well more than " +
                asked.get("max_false_accept") + " of the time.";
    }
    if (given.min_confidence > 0) {
        text += "\nA word fails if its confidence is below " + given.get("min_confidence") + ".";
    }
    return text;
}

} // namespace gr::ordept
