// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/algebra/algebra_first.h"

#include "core/algorithms/algebra/symbol_errors.h"
#include "core/algorithms/table.h"
#include "core/soft/chance.h"
#include "core/soft/rivals.h"

namespace gr::ordept {
namespace {

//! A lighter codeword gives way to the algebraic result only if chance explains it this many times
//! as well. Bursts are then corrected, at the cost of hardly any errors in white noise.
constexpr double odds_against_bursts = 256;

//! Without doubtful bits, a search must guess more than t errors blindly. Past this many message
//! bits it soon has no hope, and would only spend milliseconds on each word that a hard decoder
//! loses.
constexpr double most_blindly_searched = 256;

class AlgebraFirst : public Search
{
public:
    AlgebraFirst(const SearchParts& parts, std::unique_ptr<Search> search)
        : d_parts(parts), d_search(std::move(search)), d_symbol_errors(parts.word.code()),
          d_wants_proof(entry_for(parts.options).has(gives_proofs)),
          d_lists(lists_rivals(parts.options)),
          d_most_chance(parts.options.max_false_accept > 0 && parts.options.max_false_accept < 1
                            ? parts.options.max_false_accept * false_accept_share_a_way
                            : 1)
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        Word& word = d_parts.word;
        Findings& findings = d_parts.findings;
        const Result* const result = d_symbol_errors.decode(word.soft(), word.n(), word.syndrome());
        d_unlisted.reset();
        if (result == nullptr) {
            return d_search->run(shortened(request, result), observer);
        }
        observer.count(result->flips.size);
        if (!settles(*result)) {
            // A search that lists rivals must meet the result itself, or it would list it twice.
            if (!d_lists) {
                findings.draft() = result->flips;
                findings.offer_draft();
            }
            d_search->run(shortened(request, result), observer);
            if (!findings.best().flips_same_as(result->flips) && !is_preferred(*result)) {
                return;
            }
        }
        take(*result);
    }

    Unlisted finish_list(Estimate estimate) override
    {
        return d_unlisted ? *d_unlisted : d_search->finish_list(estimate);
    }

private:
    using Result = SymbolErrors::Result;

    bool passes_bound(const Result& result) const
    {
        return result.chance <= d_most_chance || result.flips.weight < d_parts.findings.ceiling();
    }

    //! Gives a search that can gain little a smaller share of the queries.
    Request shortened(Request request, const Result* result) const
    {
        if (d_wants_proof) {
            return request;
        }
        // A search can only beat algebra's result as often as that is an accident.
        if (result != nullptr && passes_bound(*result)) {
            request.share_of_queries *= std::min(result->chance * odds_against_bursts, 1.0);
        } else if (!d_symbol_errors.has_doubtful_bits()) {
            const int k = d_parts.word.n() - d_parts.word.code().redundancy();
            request.share_of_queries *=
                std::pow(most_blindly_searched / std::max<double>(k, most_blindly_searched), 2);
        }
        return request;
    }

    //! Whether the faintest bits could be all the positions of a codeword. Then two codewords are
    //! about as likely, however well algebra explains the word by one of them.
    bool may_hide_codeword() const
    {
        Word& word = d_parts.word;
        const int distance = std::min(word.code().distance.bound, word.n());
        if (word.count_up_to(2 * rival_margin / static_cast<float>(distance)) < distance / 2) {
            return false;
        }
        word.rank_up_to(distance);
        float weight = 0;
        for (int rank = 1; rank <= distance; ++rank) {
            weight += word.ranked_magnitude(rank);
        }
        return weight < rival_margin;
    }

    //! Whether the result needs no search.
    bool settles(const Result& result)
    {
        if (!passes_bound(result) || (d_lists && (!result.is_sure() || may_hide_codeword()))) {
            return false;
        }
        if (d_wants_proof || !result.is_final()) {
            if (!is_lightest(d_parts.word, result.flips)) {
                return false;
            }
            d_parts.findings.proven = true;
        }
        if (d_lists) {
            const Coverage& coverage = d_parts.coverage();
            const double mass = std::exp(-static_cast<double>(result.flips.weight));
            d_unlisted = { std::min(coverage.unlisted_mass(), mass * result.chance),
                           static_cast<float>(d_parts.word.code().distance.bound) };
        }
        return true;
    }

    //! Whether the result beats another codeword that the search has found, or none.
    bool is_preferred(const Result& result) const
    {
        Findings& findings = d_parts.findings;
        if (!passes_bound(result)) {
            return false;
        }
        // The search of a large code drops what chance explains, and so must this.
        if (!findings.any()) {
            const bool is_kept =
                result.is_final() || result.chance < 1 || !d_parts.word.code().is_large();
            // A proof that nothing is below the ceiling says nothing about a result above it.
            findings.proven = findings.proven && !is_kept;
            return is_kept;
        }
        if (result.flips.weight < findings.best().weight) {
            return true;
        }
        const double handicapped = result.chance * odds_against_bursts;
        const bool is_preferred =
            (result.is_final() && !(d_wants_proof && findings.proven)) ||
            (!findings.proven && handicapped < 1 &&
             std::log(handicapped) < log_codewords_by_chance(d_parts.word, findings.best().weight));
        findings.proven = findings.proven && !is_preferred;
        return is_preferred;
    }

    void take(const Result& result)
    {
        Findings& findings = d_parts.findings;
        if (d_lists && !d_parts.coverage().has_listed(result.flips)) {
            d_parts.coverage().list(result.flips);
        }
        findings.draft() = result.flips;
        findings.impose_draft();
        findings.chance = result.chance;
        findings.queries = std::max(findings.queries, result.flips.size > 0 ? 1U : 0U);
    }

    const SearchParts d_parts;
    std::unique_ptr<Search> d_search;
    SymbolErrors d_symbol_errors;
    const bool d_wants_proof;
    const bool d_lists;
    const double d_most_chance;
    //! This is set for a word that got no search.
    std::optional<Unlisted> d_unlisted;
};

} // namespace

std::unique_ptr<Search> with_algebra_first(const SearchParts& parts, std::unique_ptr<Search> search)
{
    return std::make_unique<ObservedSearch<AlgebraFirst>>(parts, std::move(search));
}

} // namespace gr::ordept
