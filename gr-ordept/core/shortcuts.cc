// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/shortcuts.h"

#include <cmath>

namespace gr::ordept {
namespace {

using kernels::FirstRanks;
using kernels::Key;

constexpr int probed_ranks = 6;

struct EarlyPattern {
    //! Rank 0 stands for none.
    uint8_t second;
    uint8_t top;
    //! The highest rank of this pattern and those before it.
    uint8_t reach;
};

//! The patterns of up to two ranks that lead each order, whatever the intercept.
template <Sizes sizes>
constexpr auto early_patterns()
{
    if constexpr (sizes == Sizes::all) {
        return std::array<EarlyPattern, 4>{
            { { 0, 0, 0 }, { 0, 1, 1 }, { 0, 2, 2 }, { 0, 3, 3 } }
        };
    } else if constexpr (sizes == Sizes::odd) {
        return std::array<EarlyPattern, 6>{
            { { 0, 1, 1 }, { 0, 2, 2 }, { 0, 3, 3 }, { 0, 4, 4 }, { 0, 5, 5 }, { 0, 6, 6 } }
        };
    } else {
        return std::array<EarlyPattern, 10>{ { { 0, 0, 0 },
                                               { 1, 2, 2 },
                                               { 1, 3, 3 },
                                               { 1, 4, 4 },
                                               { 2, 3, 4 },
                                               { 1, 5, 5 },
                                               { 2, 4, 5 },
                                               { 1, 6, 6 },
                                               { 2, 5, 6 },
                                               { 3, 4, 6 } } };
    }
}

//! Looks up the position that a syndrome is the column of, if no other position has its hash.
class SolePositions
{
public:
    SolePositions(const CodeTables& code, std::size_t length)
        : d_sole(code.syndromes.sole_positions()), d_columns(code.syndromes.columns()),
          d_skipped(code.n - static_cast<int>(length))
    {
    }

    struct Match {
        //! 1 or 0; if 0, so is the position.
        int found;
        int position;
    };

    Match operator()(uint64_t syndrome) const
    {
        const int link = d_sole(syndrome);
        const int found = static_cast<int>(d_columns[link] == syndrome) &
                          static_cast<int>(syndrome != 0) & static_cast<int>(link >= d_skipped);
        return { found, (link - d_skipped) & -found };
    }

private:
    SyndromeTable::SolePosition d_sole;
    const uint64_t* d_columns;
    int d_skipped;
};

void flip_if(int wanted, uint64_t* bits, unsigned position)
{
    bits[position / 64] ^= static_cast<uint64_t>(wanted) << (position % 64);
}

//! The least that d - flips positions outside a correction weigh, given that correction's keys.
float lightest_outside(
    const Key* keys, Key position_mask, int distance, int flips, const std::array<Key, 3>& flipped)
{
    int needed = distance - flips;
    float weight = 0;
    for (int rank = 0; rank < distance; ++rank) {
        const Key key = keys[rank * FirstRanks::stride];
        const int counts = static_cast<int>(needed > 0) & static_cast<int>(key != flipped[0]) &
                           static_cast<int>(key != flipped[1]) &
                           static_cast<int>(key != flipped[2]);
        weight += kernels::magnitude_of(key & ~position_mask & -counts);
        needed -= counts;
    }
    return weight;
}

} // namespace

Shortcuts::Shortcuts(const CodeTables& code, const DecoderOptions& options, Tile& tile)
    : d_code(code), d_selection(kernels::selection_kernels()), d_tile(tile),
      d_proves(options.algorithm == Algorithm::ordept_ml), d_max_queries(options.max_queries),
      d_parity_bit(options.parity_skip ? code.syndromes.parity_bit() : 0)
{
}

bool Shortcuts::suit(const CodeTables& code, const DecoderOptions& options)
{
    const int distance = code.distance.bound;
    return options.algorithm == Algorithm::ordept ||
           (options.algorithm == Algorithm::ordept_ml && distance >= 3 &&
            distance <= static_cast<int>(FirstRanks::depth));
}

void Shortcuts::settle_single_errors(const Outputs& out)
{
    if (d_proves) {
        wants_details(out) ? find_single_errors<true, true>(out)
                           : find_single_errors<true, false>(out);
        prove_single_errors();
    } else {
        wants_details(out) ? find_single_errors<false, true>(out)
                           : find_single_errors<false, false>(out);
    }
}

template <bool proves, bool details>
void Shortcuts::find_single_errors(const Outputs& out)
{
    Tile& tile = d_tile;
    const SolePositions match_of(d_code, tile.n);
    const float* const soft = tile.soft;
    uint64_t* const bits = tile.bits.data();
    const std::size_t n = tile.n;
    const std::size_t limbs = limbs_for(n);
    kernels::Prefetcher prefetcher = tile.prefetcher;
    std::size_t singles = 0;
    std::size_t others = 0;
    for (std::size_t i = 0, count = tile.unsettled.count; i < count; ++i) {
        const uint16_t word = tile.unsettled.indices[i];
        const auto [found, position] = match_of(tile.syndromes[word]);
        // NaN fails the comparison, here and below, and is left to the full search.
        const float weight = std::fabs(soft[word * n + position]);
        const int is_single = found & static_cast<int>(weight < tile.thresholds[word]);
        if constexpr (proves) {
            d_singles.indices[singles] = word;
            d_single_positions[singles] = static_cast<uint16_t>(position);
            d_bounds[singles] = weight * 0.51F;
            singles += is_single;
        } else {
            flip_if(is_single, bits + word * limbs, position);
        }
        if constexpr (details) {
            write_details(out, tile.first + word, { Status::corrected, 1, weight, 1, proves });
        }
        tile.unsettled.indices[others] = word;
        others += 1 - is_single;
        prefetcher.pass<8>();
    }
    tile.prefetcher = prefetcher;
    tile.unsettled.count = others;
    d_singles.count = singles;
}

// A rival flips d - 1 other bits. If two of them weigh over half of this one, it is heavier.
void Shortcuts::prove_single_errors()
{
    Tile& tile = d_tile;
    d_selection.count_below(
        tile.chosen(d_singles), d_bounds.data(), d_counts.data(), tile.prefetcher);
    const auto most_below = static_cast<uint32_t>(d_code.distance.bound - 3);
    const std::size_t limbs = limbs_for(tile.n);
    uint64_t* const bits = tile.bits.data();
    std::size_t others = tile.unsettled.count;
    for (std::size_t i = 0, count = d_singles.count; i < count; ++i) {
        const uint16_t word = d_singles.indices[i];
        const int proven = d_counts[i] <= most_below ? 1 : 0;
        flip_if(proven, bits + word * limbs, d_single_positions[i]);
        tile.unsettled.indices[others] = word;
        others += 1 - proven;
    }
    tile.unsettled.count = others;
}

void Shortcuts::settle_early_patterns(const Outputs& out)
{
    auto& [even_errors, odd_errors] = d_slots_by_parity;
    std::size_t odd = 0;
    const std::size_t count = d_tile.unsettled.count;
    for (std::size_t slot = 0; slot < count; ++slot) {
        even_errors.indices[slot - odd] = odd_errors.indices[odd] = static_cast<uint16_t>(slot);
        odd += (d_tile.syndromes[d_tile.unsettled.indices[slot]] & d_parity_bit) != 0 ? 1 : 0;
    }
    even_errors.count = count - odd;
    odd_errors.count = odd;

    d_tile.hard_slots.count = 0;
    if (d_parity_bit == 0) {
        return probe<Sizes::all>(even_errors, out);
    }
    probe<Sizes::odd>(even_errors, out);
    probe<Sizes::even>(odd_errors, out);
}

template <Sizes sizes>
void Shortcuts::probe(const Tile::List& slots, const Outputs& out)
{
    d_proves ? probe_as<sizes, true>(slots, out) : probe_as<sizes, false>(slots, out);
}

template <Sizes sizes, bool proves>
void Shortcuts::probe_as(const Tile::List& slots, const Outputs& out)
{
    static constexpr auto patterns = early_patterns<sizes>();
    constexpr int reach = patterns.back().reach;
    Tile& tile = d_tile;
    const SolePositions match_of(d_code, tile.n);
    const auto may_be_column = d_code.syndromes.filter();
    const uint64_t* const columns = d_code.syndromes.columns() + (d_code.n - tile.n);
    const Key mask = kernels::position_mask_for(tile.n);
    const std::size_t limbs = limbs_for(tile.n);
    const bool details = wants_details(out);
    const int distance = d_code.distance.bound;
    std::size_t hard = tile.hard_slots.count;

    for (std::size_t i = 0; i < slots.count; ++i) {
        const uint16_t slot = slots.indices[i];
        const std::size_t word = tile.unsettled.indices[slot];
        const Key* const first_keys = tile.ranks.of_word(slot);
        std::array<Key, probed_ranks + 1> keys{ -1 };
        std::array<uint64_t, probed_ranks + 1> by_rank{};
#pragma GCC unroll 8
        for (int rank = 1; rank <= reach; ++rank) {
            keys[rank] = first_keys[(rank - 1) * FirstRanks::stride];
            by_rank[rank] = columns[keys[rank] & mask];
        }
        const uint64_t syndrome = tile.syndromes[word];
        // The last pattern is taken if none before it passes, and then checked like any other.
        unsigned hits = 1;
#pragma GCC unroll 16
        for (int index = patterns.size() - 2; index >= 0; --index) {
            hits += hits + may_be_column(syndrome ^ by_rank[patterns[index].second] ^
                                         by_rank[patterns[index].top]);
        }
        const uint32_t queries = __builtin_ctz(hits) + 1;
        const EarlyPattern pattern = patterns[queries - 1];
        const auto [found, last] =
            match_of(syndrome ^ by_rank[pattern.second] ^ by_rank[pattern.top]);

        const int is_ranked = tile.ranks.counts[slot] >=
                              (proves ? std::max<int>(pattern.reach, distance) : pattern.reach);
        const int has_second = is_ranked & static_cast<int>(pattern.second != 0);
        const int has_top = is_ranked & static_cast<int>(pattern.top != 0);
        const int second = keys[pattern.second] & mask & -has_second;
        const int top = keys[pattern.top] & mask & -has_top;
        const float* const soft = tile.soft + word * tile.n;
        const auto magnitude_bits = [=](int position) {
            return kernels::bits_of(std::fabs(soft[position]));
        };
        const Key last_key = (magnitude_bits(last) & ~mask) | last;
        const float weight = kernels::magnitude_of(magnitude_bits(second) & -has_second) +
                             kernels::magnitude_of(magnitude_bits(top) & -has_top) +
                             std::fabs(soft[last]);
        const int flips = 1 + has_second + has_top;

        int settled = found & is_ranked & static_cast<int>(last_key > keys[pattern.top]) &
                      static_cast<int>(queries <= d_max_queries) &
                      static_cast<int>(weight < tile.thresholds[word]);
        if constexpr (proves) {
            settled &= static_cast<int>(
                weight <= lightest_outside(first_keys,
                                           mask,
                                           distance,
                                           flips,
                                           { keys[pattern.second], keys[pattern.top], last_key }));
        }
        uint64_t* const bits = &tile.bits[word * limbs];
        if constexpr (sizes == Sizes::even) {
            flip_if(settled & has_second, bits, second);
        }
        flip_if(settled & has_top, bits, top);
        flip_if(settled, bits, last);
        if (details) {
            write_details(
                out, tile.first + word, { Status::corrected, queries, weight, flips, proves });
        }
        tile.hard_slots.indices[hard] = slot;
        hard += 1 - settled;
        tile.prefetcher.pass<40>();
    }
    tile.hard_slots.count = hard;
}

} // namespace gr::ordept
