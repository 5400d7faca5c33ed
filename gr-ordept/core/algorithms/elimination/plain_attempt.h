// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/search.h"
#include "kernels/elimination.h"

namespace gr::ordept {

//! A few queries of the plain search. At a good Eb/N0 they settle a word sooner than elimination.
class PlainAttempt
{
public:
    struct Settings {
        MakeSearch* make_search;
        uint32_t max_queries;
        //! A value is faint if it is at most this share of the word's largest magnitude.
        float faint_share;
        //! A word with more faint values probably has too many errors, and gets no attempt.
        int most_faint_values;

        bool
        suits(const kernels::EliminationKernels& kernels, const float* soft, std::size_t n) const
        {
            const auto most = static_cast<std::size_t>(most_faint_values);
            return n <= most || kernels.count_faint(soft, n, faint_share) <= most;
        }
    };

    PlainAttempt(const SearchParts& parts, const Settings& settings);

    //! Says whether the word needs no more search. Either way, the findings keep any candidate.
    template <typename Observer>
    bool settles(const Request& request, Observer& observer)
    {
        if (request.groundwork.basis != nullptr) {
            return false;
        }
        if (settles_single_error()) {
            return true;
        }
        if (!d_search || !(request.groundwork.looks_easy ||
                           d_settings.suits(d_kernels, d_word.soft(), d_word.n()))) {
            return false;
        }
        Request uncounted = request;
        uncounted.counts_queries = false;
        d_search->run(uncounted, observer);
        return is_settled();
    }

private:
    bool settles_single_error();
    bool is_settled() const;

    Word& d_word;
    Findings& d_findings;
    DecoderOptions d_options;
    const kernels::EliminationKernels& d_kernels;
    Settings d_settings;
    std::unique_ptr<Search> d_search;
};

} // namespace gr::ordept
