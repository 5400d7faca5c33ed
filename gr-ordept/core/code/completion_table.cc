// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/completion_table.h"

#include <algorithm>

namespace gr::ordept {
namespace {

//! 4 MB of entries.
constexpr int most_hash_bits = 20;
//! With 2^5 entries for each completion, 3% of the completions share their entry.
constexpr int spare_bits = 5;

} // namespace

CompletionTable::CompletionTable(const CodeTables& code)
{
    const auto parity_bit = static_cast<uint32_t>(code.syndromes.parity_bit());
    const int free_bits = code.redundancy() - (parity_bit != 0 ? 1 : 0);
    const int position_bits = std::max(__builtin_popcount(kernels::position_mask_for(code.n)), 1);
    const int single_bits = std::min({ free_bits, position_bits + spare_bits, most_hash_bits });
    const int wanted_pair_bits = std::min(free_bits, 2 * position_bits - 1 + spare_bits);
    const int pair_bits = std::min(wanted_pair_bits, most_hash_bits);
    const int pair_tag_shift = parity_bit != 0 ? std::min(single_bits, pair_bits) : pair_bits;
    const bool takes_pairs = code.distance.bound >= 5 && pair_bits == wanted_pair_bits &&
                             2 * position_bits + 1 + code.redundancy() - pair_tag_shift <= 32;

    d_lookup = { nullptr, 1, position_bits, single_bits, low_mask(single_bits), 0, 0 };
    if (takes_pairs) {
        d_lookup = { nullptr,
                     2,
                     position_bits,
                     pair_tag_shift,
                     low_mask(pair_bits),
                     parity_bit,
                     parity_bit != 0 ? low_mask(single_bits) : 0 };
    }
    d_entries.assign(d_lookup.hash_mask + d_lookup.odd_hash_mask + 2, d_lookup.vacant());
    d_lookup.entries = d_entries.data();

    const uint32_t* const columns = code.syndromes.low_halves();
    const auto n = static_cast<uint32_t>(code.n);
    d_has_all_pairs = takes_pairs;
    for (uint32_t first = 0; first < n; ++first) {
        insert(columns[first], takes_pairs ? first << position_bits | first : first);
    }
    for (uint32_t first = 0; takes_pairs && first < n; ++first) {
        for (uint32_t second = 0; second < first; ++second) {
            d_has_all_pairs &=
                insert(columns[first] ^ columns[second], second << position_bits | first);
        }
    }
}

bool CompletionTable::insert(uint32_t syndrome, uint32_t positions)
{
    uint32_t& entry = d_entries[d_lookup.index_of(syndrome)];
    const bool is_vacant = entry == d_lookup.vacant();
    entry = is_vacant ? d_lookup.tag_of(syndrome) | positions : d_lookup.crowded();
    return is_vacant;
}

std::optional<std::pair<int, int>> CompletionTable::pair(uint32_t syndrome) const
{
    const uint32_t positions = d_entries[d_lookup.index_of(syndrome)] ^ d_lookup.tag_of(syndrome);
    const uint32_t first = positions & low_mask(d_lookup.position_bits);
    const uint32_t second = positions >> d_lookup.position_bits;
    if (positions >= d_lookup.vacant() || first == second) {
        return std::nullopt;
    }
    return std::pair<int, int>(first, second);
}

const CompletionTable* table_of_all_pairs(const CodeTables& code)
{
    if (!code.syndromes.has_lookup() || code.distance.bound < 5) {
        return nullptr;
    }
    const auto& table = code.shared_table<CompletionTable>();
    return table.has_all_pairs() ? &table : nullptr;
}

} // namespace gr::ordept
