// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/tile.h"

namespace gr::ordept {

/*!
 * Settles the words on which ordept or ordept-ml would stop at their first candidate, with the
 * same result and query count as the full search, which gets all that is doubtful.
 */
class Shortcuts
{
public:
    Shortcuts(const CodeTables& code, const DecoderOptions& options, Tile& tile);

    static bool suit(const CodeTables& code, const DecoderOptions& options);

    //! For ordept-ml, the clip that tile.sums must be made with.
    float clip() const { return d_clip; }

    //! Before ranking: the words that the empty pattern completes. Fills tile.unsettled.
    void settle_single_errors(const Outputs& out);
    //! After ranking: the words that one of the first few patterns completes. Fills
    //! tile.hard_slots.
    void settle_early_patterns(const Outputs& out);

private:
    kernels::ShortcutWords words() const;
    void set_proving_thresholds();
    void apply(const Outputs& out, const kernels::WordList& slots);

    const CodeTables& d_code;
    const kernels::ShortcutKernels& d_kernels;
    Tile& d_tile;
    bool d_proves;
    uint32_t d_max_queries;
    kernels::ColumnLookup d_lookup;
    float d_clip = 2;
    kernels::WordList d_dirty{};
    kernels::Settled d_settled{};
};

} // namespace gr::ordept
