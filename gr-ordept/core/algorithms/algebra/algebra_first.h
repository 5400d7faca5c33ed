// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/search.h"

namespace gr::ordept {

//! With algebra first, a word has two ways to pass max_false_accept: by its weight, and by its
//! count of symbols. Each gets this share of the bound.
inline constexpr double false_accept_share_a_way = 0.5;

//! Decodes each word algebraically, and searches only if that leaves a doubt.
std::unique_ptr<Search> with_algebra_first(const SearchParts& parts,
                                           std::unique_ptr<Search> search);

} // namespace gr::ordept
