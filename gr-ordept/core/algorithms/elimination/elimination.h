// SPDX-License-Identifier: GPL-3.0-or-later
// ORDEPT in the word's most reliable basis.
#pragma once

#include "core/algorithms/elimination/other_bases.h"
#include "core/algorithms/elimination/plain_attempt.h"

namespace gr::ordept {

struct EliminationSettings {
    //! The limit counts the queries of the attempt too.
    uint32_t max_queries;
    //! These are more than max_queries if a correlation takes the words that need more.
    OtherBases::Queries queries_to_share;
    bool corrects_hard_errors;
    PlainAttempt::Settings attempt;
};

std::unique_ptr<Search> make_elimination(const SearchParts& parts,
                                         const EliminationSettings& settings);

} // namespace gr::ordept
