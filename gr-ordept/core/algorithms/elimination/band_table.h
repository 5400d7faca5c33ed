// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::ordept {

//! Positions by rising weight, with the first limb of each one's column.
struct RankedColumns {
    const float* weights;
    const uint64_t* limbs;
    int count;

    //! Returns the first index from `first` on whose weight is above `bound`, or `count`.
    int end_of_weight(int first, float bound) const
    {
        // Halving without branches is several times as quick as std::upper_bound().
        int size = count - first;
        for (; size > 1; size -= size / 2) {
            first += weights[first + size / 2 - 1] <= bound ? size / 2 : 0;
        }
        return first + (size == 1 && weights[first] <= bound ? 1 : 0);
    }
};

/*!
 * Every position, and the lightest pairs of them, looked up by their columns' lowest bits: the
 * band. A filter of about 16 bits for each entry answers nearly every lookup.
 */
class BandTable
{
public:
    //! A single position is a pair whose second index is RankedColumns::count.
    struct Entry {
        uint16_t first;
        uint16_t second;
        uint32_t next;
    };
    static constexpr uint32_t no_entry = UINT32_MAX;

    //! The limb after the last of `columns` must be zero.
    void build(const RankedColumns& columns, int band_bits, int most_pairs, float heaviest);

    //! Lists the indices in [first, end) whose limb, added to `syndrome`, may match an entry in the
    //! band. Returns their number.
    int filter(const uint64_t* limbs, int first, int end, uint64_t syndrome, uint16_t* passed) const
    {
        const uint64_t* const filter = d_filter.data();
        const uint64_t mask = d_filter_mask;
        std::size_t count = 0;
#pragma GCC unroll 4
        for (std::ptrdiff_t index = first; index < end; ++index) {
            const uint64_t band = (limbs[index] ^ syndrome) & mask;
            passed[count] = static_cast<uint16_t>(index);
            count += filter[band / 64] >> band % 64 & 1;
        }
        return static_cast<int>(count);
    }

    //! The entries that match a syndrome in the band are among those linked from this one.
    uint32_t first_entry(uint64_t syndrome) const { return d_heads[syndrome & d_head_mask]; }
    const Entry& entry(uint32_t link) const { return d_entries[link]; }

private:
    uint64_t d_filter_mask = 0;
    uint64_t d_head_mask = 0;
    std::vector<uint64_t> d_filter;
    std::vector<uint32_t> d_heads;
    std::vector<Entry> d_entries;
};

} // namespace gr::ordept
