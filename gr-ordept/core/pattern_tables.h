// SPDX-License-Identifier: GPL-3.0-or-later
// The first patterns of each order, computed once for a code.
#pragma once

#include "core/lazy.h"
#include "core/pattern_order.h"

#include <vector>

namespace gr::ordept {

//! The first patterns of one order. Entry 0 is the empty pattern, whether the order has it or not.
struct PatternTable {
    static constexpr int largest_rank = UINT8_MAX;
    static constexpr int largest_size = 7;
    //! No table is longer.
    static constexpr std::size_t capacity = 4608;

    static constexpr std::size_t group = 4;

    //! A pattern as an earlier one and two more ranks. Rank 0 stands for none.
    struct Link {
        uint16_t parent;
        uint8_t second;
        uint8_t top;
    };
    struct Ranks {
        std::array<uint8_t, largest_size> ranks;
        uint8_t size;
    };

    PatternTable(Sizes sizes, int intercept, int n, std::size_t wanted);

    //! Padded, so that a walk can take them in whole groups.
    std::vector<Link> links;
    std::vector<Ranks> patterns;
    //! For each rank, how many entries lead the table that use no higher rank.
    std::array<uint16_t, largest_rank + 1> reach{};
    //! How many entries lead the table whatever the intercept is.
    std::size_t common = 0;
    //! Continues where the table ends.
    PatternOrder rest;
};

class PatternTables
{
public:
    static constexpr int intercepts = 32;

    explicit PatternTables(int n) : d_n(n) {}

    //! For an intercept below `intercepts`.
    const PatternTable& get(Sizes sizes, int intercept) const
    {
        return d_tables[static_cast<int>(sizes)][intercept].get([=] {
            // Large intercepts are rare, so their tables are short.
            return PatternTable(sizes, intercept, d_n, intercept < 12 ? 4096 : 512);
        });
    }

    //! Whether the tables also hold for the code shortened to this length.
    bool serve(int length) const { return length == d_n || length > PatternTable::largest_rank; }

private:
    int d_n;
    std::array<std::array<Lazy<PatternTable>, intercepts>, 3> d_tables;
};

} // namespace gr::ordept
