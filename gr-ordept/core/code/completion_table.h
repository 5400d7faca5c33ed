// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/code_tables.h"
#include "kernels/completions.h"

#include <optional>

namespace gr::ordept {

/*!
 * From a syndrome to the positions whose columns add up to it, for a code with n-k up to 32.
 *
 * Where the distance is 5 or more, no two pairs of positions share a syndrome. The table then
 * holds all pairs if they fit, and one query does the work of about n/2 with single positions.
 */
class CompletionTable
{
public:
    explicit CompletionTable(const CodeTables& code);

    const kernels::CompletionLookup& lookup() const { return d_lookup; }
    //! Whether every pair is stored, so that pair() misses none.
    bool has_all_pairs() const { return d_has_all_pairs; }
    std::optional<std::pair<int, int>> pair(uint32_t syndrome) const;

private:
    //! False if another completion has the same hash.
    bool insert(uint32_t syndrome, uint32_t positions);

    std::vector<uint32_t> d_entries;
    kernels::CompletionLookup d_lookup{};
    bool d_has_all_pairs = false;
};

//! The code's table if it holds every pair, and otherwise null.
const CompletionTable* table_of_all_pairs(const CodeTables& code);

} // namespace gr::ordept
