// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/tile.h"

namespace gr::ordept {

/*!
 * Settles the words on which ordept or ordept-ml would stop at their first candidate, with the
 * same result and query count, but with no branch that depends on the data.
 *
 * Anything doubtful is left to the full search, which then overwrites the details written here.
 */
class Shortcuts
{
public:
    Shortcuts(const CodeTables& code, const DecoderOptions& options, Tile& tile);

    static bool suit(const CodeTables& code, const DecoderOptions& options);

    //! Before ranking: the words that the empty pattern completes. Shortens tile.unsettled.
    void settle_single_errors(const Outputs& out);
    //! After ranking: the words that one of the first few patterns completes. Fills
    //! tile.hard_slots.
    void settle_early_patterns(const Outputs& out);

private:
    template <bool proves, bool details>
    void find_single_errors(const Outputs& out);
    void prove_single_errors();
    template <Sizes sizes>
    void probe(const Tile::List& slots, const Outputs& out);
    template <Sizes sizes, bool proves>
    void probe_as(const Tile::List& slots, const Outputs& out);

    const CodeTables& d_code;
    const kernels::SelectionKernels& d_selection;
    Tile& d_tile;
    bool d_proves;
    uint32_t d_max_queries;
    uint64_t d_parity_bit;

    Tile::List d_singles{};
    std::array<uint16_t, Tile::most_words + 1> d_single_positions{};
    std::array<float, Tile::most_words + 1> d_bounds{};
    std::array<uint32_t, Tile::most_words> d_counts{};
    std::array<Tile::List, 2> d_slots_by_parity{};
};

} // namespace gr::ordept
