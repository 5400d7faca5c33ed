// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gr::ordept {

//! Positions by rising weight, with the first limb of each one's column. The index `count` stands
//! for no position: its weight is infinite, and its limb is zero.
struct RankedColumns {
    const float* weights;
    const uint64_t* limbs;
    int count;
    //! The bits that a limb has in use.
    int rows;

    //! Returns how many weights are at most `bound`.
    int count_up_to(float bound) const
    {
        // Halving without branches is several times as quick as std::upper_bound().
        int first = 0;
        for (int size = count; size > 1; size -= size / 2) {
            first += weights[first + size / 2 - 1] <= bound ? size / 2 : 0;
        }
        return first + (weights[first] <= bound ? 1 : 0);
    }

    //! As count_up_to(), where the answer is known to be `most` or a little less.
    int count_up_to(float bound, int most) const
    {
        most -= most > 0 && !(weights[most - 1] <= bound) ? 1 : 0;
        while (most > 0 && !(weights[most - 1] <= bound)) {
            --most;
        }
        return most;
    }
};

/*!
 * Every position, and the lightest pairs of them, looked up by their columns' lowest bits: the
 * band.
 *
 * The band is wide enough that a filter of one bit for each of its values answers nearly every
 * lookup. The others are put off and made together, so that they wait for memory at the same time.
 */
class BandTable
{
public:
    static constexpr int widest_band = 22;
    static constexpr int most_pattern_flips = 4;
    //! The indices of a pattern's flips, 16 bits each, filled up with RankedColumns::count.
    using Pattern = uint64_t;
    //! The indices of a pattern and its completion, in any order and filled up likewise.
    using Match = std::array<uint16_t, most_pattern_flips + 2>;

    //! The band that suits a table of this size.
    static int band_for(int entries);

    /*!
     * Lists the `pairs` lightest pairs, or fewer if they weigh more than `heaviest`. The band has
     * at most `most_band_bits`. A lookup is of `syndrome` plus the columns of a pattern.
     */
    void build(const RankedColumns& columns,
               uint64_t syndrome,
               int pairs,
               float heaviest,
               int most_band_bits);

    Pattern empty_pattern() const { return d_columns.count * 0x0001000100010001ULL; }
    static Pattern with_flip(Pattern pattern, int index) { return pattern << 16 | index; }

    //! Looks up each pattern that adds a position in [first, end) to one with this syndrome.
    void look_up(Pattern pattern, uint64_t syndrome, int first, int end)
    {
        const uint64_t* const limbs = d_columns.limbs;
        const uint64_t* const filter = d_filter.data();
        const uint64_t mask = d_band_mask;
        Pattern* waiting = &d_waiting[d_waiting_count];
        Pattern longer = with_flip(pattern, first);
#pragma GCC unroll 4
        for (std::ptrdiff_t index = first; index < end; ++index, ++longer) {
            const uint64_t band = (limbs[index] ^ syndrome) & mask;
            *waiting = longer;
            waiting += filter[band / 64] >> band % 64 & 1;
        }
        d_waiting_count = waiting - d_waiting.data();
    }
    //! Call finish_lookups() before the next lookup if this holds.
    bool is_due() const { return d_waiting_count >= enough_waiting; }

    /*!
     * Lists the completions that clear the band, and leave at most a third of the limb's other bits
     * set. It gives up after comparing about `most_entries`, and returns how many it has compared.
     */
    int64_t finish_lookups(int64_t most_entries, std::vector<Match>& matches);

private:
    static constexpr std::size_t enough_waiting = 128;
    static constexpr uint32_t no_entry = UINT32_MAX;

    //! The entries whose lowest bits are equal are linked in a list.
    struct Entry {
        uint16_t first;
        uint16_t second;
        uint32_t next;
    };
    struct Lookup {
        uint64_t syndrome;
        uint32_t link;
        uint32_t waiting_index;
    };

    void add_pairs(int second, int first, int end);

    RankedColumns d_columns{};
    uint64_t d_syndrome = 0;
    uint64_t d_band_mask = 0;
    uint64_t d_head_mask = 0;
    int d_most_ones = 0;
    uint32_t d_size = 0;
    std::vector<uint64_t> d_filter;
    std::vector<uint32_t> d_heads;
    std::vector<Entry> d_entries;
    //! The patterns that have passed the filter.
    std::vector<Pattern> d_waiting;
    std::size_t d_waiting_count = 0;
    std::vector<Lookup> d_lookups;
};

} // namespace gr::ordept
