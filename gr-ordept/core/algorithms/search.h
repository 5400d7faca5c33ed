// SPDX-License-Identifier: GPL-3.0-or-later
// The one interface through which a decoder runs any algorithm.
#pragma once

#include "core/soft/operation_counter.h"
#include "core/soft/unlisted.h"
#include "core/support/interrupter.h"

#include <gnuradio/ordept/options.h>

#include <memory>
#include <stdexcept>

namespace gr::ordept {

namespace kernels {
struct ShortBasis;
}

inline bool needs_probabilities(const DecoderOptions& options)
{
    return options.soft_output || options.min_confidence > 0;
}

//! Rows a word in Outputs::candidates.
inline std::size_t list_size(const DecoderOptions& options)
{
    constexpr std::size_t longest_list = 1024;
    return std::min<std::size_t>(options.max_candidates, longest_list);
}

inline constexpr int automatic_threshold_divisor = 8;

/*!
 * The automatic threshold, as a share of a word's mean magnitude. Any rival of a candidate differs
 * from it in d bits, so a candidate that weighs a small part of d typical bits is seldom beaten.
 */
inline double automatic_threshold_share(const CodeTables& code)
{
    return code.distance.bound / double{ automatic_threshold_divisor };
}

//! What a search works on. All of it outlives the search.
struct SearchParts {
    const DecoderOptions& options;
    Word& word;
    Findings& findings;
    Interrupter& interrupter;
    //! The coverage is null unless the options or the algorithm's entry in the table ask for it.
    Coverage* optional_coverage;

    Coverage& coverage() const
    {
        if (optional_coverage == nullptr) {
            throw std::logic_error(options.algorithm_name() + " lacks needs_coverage in the table");
        }
        return *optional_coverage;
    }
    bool gives_soft_output() const { return needs_probabilities(options); }
};

//! How far the stages got with a word, for an algorithm that stops at a proof.
struct HeadStart {
    //! The count of queries is above max_queries if that limit has ended the search already.
    uint32_t queries;
    //! The number of flips in the best candidate, which is 0 if there is none yet.
    int size;
    std::array<uint16_t, kernels::most_settled_flips> positions;
};

//! What a stage has worked out for a word that goes on to elimination. It only saves time.
struct Groundwork {
    //! Whether the word is known to suit a plain attempt.
    bool looks_easy = false;
    //! Whether it is known that no codeword of a BCH code lies within t bits.
    bool is_far = false;
    //! Unless this is null, it is the word's basis, and the word suits no attempt.
    const kernels::ShortBasis* basis = nullptr;
};

//! What may change from one word to the next.
struct Request {
    //! The option `threshold`, with "auto" worked out for this word.
    float threshold;
    uint32_t max_candidates;
    //! Where nobody counts the queries, a search may skip those that cannot change its result.
    bool counts_queries;
    //! The head start may be null, and a search is free to ignore it.
    const HeadStart* head_start = nullptr;
    //! Where it has little to gain, a search may stop at this share of its limit.
    double share_of_queries = 1;
    Groundwork groundwork{};
};

/*!
 * Looks for codewords near one word at a time, and offers them to the findings.
 *
 * A clean word reaches a search only for soft output. It is then in the findings already.
 */
class Search
{
public:
    virtual ~Search() = default;

    virtual void run(const Request& request, Unobserved& observer) = 0;
    virtual void run(const Request& request, Coverage& observer) = 0;
    virtual void run(const Request& request, OperationCounter& observer) = 0;

    //! A search that lists its candidates for soft output completes the list of its last run, and
    //! estimates what the list lacks.
    virtual Unlisted finish_list(Estimate /*estimate*/) { return {}; }
};

//! Makes a Search of a class that has `template <typename Observer> void search(request,
//! observer)`.
template <typename Algorithm>
class ObservedSearch final : public Algorithm
{
public:
    using Algorithm::Algorithm;

    void run(const Request& request, Unobserved& observer) override
    {
        this->search(request, observer);
    }
    void run(const Request& request, Coverage& observer) override
    {
        this->search(request, observer);
    }
    void run(const Request& request, OperationCounter& observer) override
    {
        this->search(request, observer);
    }
};

template <typename Algorithm>
std::unique_ptr<Search> make_search(const SearchParts& parts)
{
    return std::make_unique<ObservedSearch<Algorithm>>(parts);
}

//! The type of the function that each algorithm's file gives to the table.
using MakeSearch = std::unique_ptr<Search>(const SearchParts& parts);

} // namespace gr::ordept
