// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/shortcuts.h"
#include "kernels/dispatch.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/shortcuts.cc"
#include <hwy/foreach_target.h>

#include "kernels/keys-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

using Mask = hn::Mask<hn::ScalableTag<int32_t>>;

HWY_INLINE Ints splat(std::size_t value) { return hn::Set(ints, static_cast<int32_t>(value)); }

template <typename T>
HWY_INLINE Ints gather(const T* base, Ints indices)
{
    return hn::GatherIndex(ints, reinterpret_cast<const int32_t*>(base), indices);
}

//! As bits, which order as the magnitudes do. NaN then lies above all, and fails every test.
HWY_INLINE Ints gather_magnitudes(const float* soft, Ints indices)
{
    return hn::BitCast(ints, hn::Abs(hn::GatherIndex(floats, soft, indices)));
}

HWY_INLINE Ints low_halves(const uint64_t* syndromes)
{
#if HWY_TARGET == HWY_SCALAR
    return splat(*syndromes);
#else
    const auto* halves = reinterpret_cast<const int32_t*>(syndromes);
    return hn::ConcatEven(ints, hn::LoadU(ints, halves + lanes), hn::LoadU(ints, halves));
#endif
}

HWY_INLINE Mask find_positions(const ColumnLookup& lookup, Ints syndromes, Ints& positions)
{
    const Ints mask = splat(lookup.slot_mask);
    positions =
        hn::Xor(gather(lookup.entries, hn::And(syndromes, mask)), hn::AndNot(mask, syndromes));
    return hn::AndNot(hn::Eq(positions, mask), hn::Eq(hn::AndNot(mask, positions), hn::Zero(ints)));
}

template <typename List>
HWY_INLINE void append(Ints values, Mask wanted, List& list)
{
    list.count += store_kept(values, wanted, &list.indices[list.count]);
}

void single_errors(const ShortcutWords& shared,
                   WordList& dirty,
                   Settled& settled,
                   WordList& others,
                   Prefetcher& prefetcher)
{
    const ShortcutWords tile = shared;
    // Gathers are slow even for idle lanes, so the clean words are taken out first.
    decltype(dirty.indices) syndromes{};
    decltype(dirty.indices) thresholds{};
    std::size_t count = 0;
    for (std::size_t first = 0; first < tile.soft.count; first += lanes) {
        const Ints words = hn::Add(hn::Iota(ints, 0), splat(first));
        const Ints syndrome = low_halves(tile.syndromes + first);
        const Mask kept =
            hn::AndNot(hn::Eq(syndrome, hn::Zero(ints)), hn::Lt(words, splat(tile.soft.count)));
        store_kept(syndrome, kept, &syndromes[count]);
        store_kept(hn::BitCast(ints, hn::LoadU(floats, tile.thresholds + first)),
                   kept,
                   &thresholds[count]);
        count += store_kept(words, kept, &dirty.indices[count]);
    }
    dirty.count = count;

    settled.list.count = settled.flips.count = others.count = 0;
    for (std::size_t first = 0; first < count; first += lanes) {
        const Ints slots = hn::Add(hn::Iota(ints, 0), splat(first));
        const Mask real = hn::Lt(slots, splat(count));
        const Ints words = hn::LoadU(ints, &dirty.indices[first]);
        Ints positions;
        const Mask found = hn::And(
            real, find_positions(tile.lookup, hn::LoadU(ints, &syndromes[first]), positions));
        const Floats weights = hn::BitCast(
            floats,
            gather_magnitudes(
                tile.soft.values,
                hn::IfThenElseZero(found, hn::Add(hn::Mul(words, splat(tile.soft.n)), positions))));
        const Floats threshold = hn::BitCast(floats, hn::LoadU(ints, &thresholds[first]));
        const Mask accepted = hn::And(found, hn::RebindMask(ints, hn::Lt(weights, threshold)));

        hn::StoreU(weights, floats, &settled.weights[first]);
        hn::StoreU(splat(1), ints, &settled.sizes[first]);
        hn::StoreU(splat(1), ints, &settled.queries[first]);
        append(slots, accepted, settled.list);
        append(hn::Add(hn::Mul(words, splat(limbs_for(tile.soft.n) * 64)), positions),
               accepted,
               settled.flips);
        append(words, hn::AndNot(accepted, real), others);
        prefetcher.pass<lanes * 10>();
    }
}

struct EarlyPattern {
    //! Rank 0 stands for none.
    int second;
    int top;
};

//! For two kinds of word, the patterns that lead the order whatever the intercept is.
template <std::size_t count>
struct EarlyOrders {
    EarlyPattern odd_error[count];
    EarlyPattern even_error[count];
    int ranks;
};

constexpr EarlyOrders<6> skipping{ { { 0, 0 }, { 1, 2 }, { 1, 3 }, { 1, 4 }, { 2, 3 }, { 1, 5 } },
                                   { { 0, 1 }, { 0, 2 }, { 0, 3 }, { 0, 4 }, { 0, 5 }, { 0, 6 } },
                                   6 };
constexpr EarlyOrders<4> not_skipping{ { { 0, 0 }, { 0, 1 }, { 0, 2 }, { 0, 3 } },
                                       { { 0, 0 }, { 0, 1 }, { 0, 2 }, { 0, 3 } },
                                       3 };

//! The first pattern that passes the filter, or else the last one.
struct Hit {
    Ints syndrome;
    Ints second_key;
    Ints top_key;
    Ints queries;
};

template <const auto& orders>
HWY_INLINE Hit first_hit(const ColumnLookup& lookup,
                         const Key* first_keys,
                         Ints known,
                         Ints position_mask,
                         Ints syndromes)
{
    constexpr int count = std::size(orders.odd_error);
    Ints keys[orders.ranks + 1] = { hn::Set(ints, -1) };
    Ints columns[orders.ranks + 1] = { hn::Zero(ints) };
#pragma GCC unroll 8
    for (int rank = 1; rank <= orders.ranks; ++rank) {
        keys[rank] = hn::Load(ints, first_keys + (rank - 1) * FirstRanks::stride);
        columns[rank] = gather(lookup.columns, hn::And(keys[rank], position_mask));
    }
    const Mask even = hn::Eq(hn::And(syndromes, splat(lookup.parity_bit)), hn::Zero(ints));
    Hit hit{};
#pragma GCC unroll 8
    for (int index = count - 1; index >= 0; --index) {
        const EarlyPattern a = orders.even_error[index];
        const EarlyPattern b = orders.odd_error[index];
        const Ints syndrome = hn::Xor(
            syndromes,
            hn::IfThenElse(even, columns[a.top], hn::Xor(columns[b.second], columns[b.top])));
        const Mask passes = index == count - 1
                                ? hn::FirstN(ints, lanes)
                                : passes_filter(lookup.filter, lookup.filter_mask, syndrome);
        hit.syndrome = hn::IfThenElse(passes, syndrome, hit.syndrome);
        hit.second_key =
            hn::IfThenElse(passes, hn::IfThenElse(even, keys[0], keys[b.second]), hit.second_key);
        hit.top_key =
            hn::IfThenElse(passes, hn::IfThenElse(even, keys[a.top], keys[b.top]), hit.top_key);
        hit.queries = hn::IfThenElse(passes, splat(index + 1), hit.queries);
    }
    // The first q patterns use no rank above q. A word with fewer known ranks gets no hit.
    hit.queries = hn::IfThenElse(hn::Gt(hit.queries, known), splat(INT32_MAX), hit.queries);
    return hit;
}

//! The least that d - size positions outside a correction weigh.
HWY_INLINE Floats lightest_outside(const Key* first_keys,
                                   Ints position_mask,
                                   int distance,
                                   Ints sizes,
                                   const Hit& hit,
                                   Ints last_key)
{
    Ints needed = hn::Sub(splat(distance), sizes);
    Floats weight = hn::Zero(floats);
    for (int rank = 0; rank < distance; ++rank) {
        const Ints key = hn::Load(ints, first_keys + rank * FirstRanks::stride);
        const Mask flipped = hn::Or(hn::Eq(key, last_key),
                                    hn::Or(hn::Eq(key, hit.second_key), hn::Eq(key, hit.top_key)));
        const Mask counts = hn::AndNot(flipped, hn::Gt(needed, hn::Zero(ints)));
        weight = hn::Add(
            weight,
            hn::BitCast(floats, hn::IfThenElseZero(counts, hn::AndNot(position_mask, key))));
        needed = hn::IfThenElse(counts, hn::Sub(needed, splat(1)), needed);
    }
    return weight;
}

void early_patterns(const ShortcutWords& shared,
                    const WordList& ranked,
                    const FirstRanks& ranks,
                    EarlyLimits limits,
                    Settled& settled,
                    WordList& others,
                    Prefetcher& prefetcher)
{
    const ShortcutWords tile = shared;
    const Ints position_mask = splat(position_mask_for(tile.soft.n));
    settled.list.count = settled.flips.count = others.count = 0;
    for (std::size_t first = 0; first < ranked.count; first += lanes) {
        const Ints slots = hn::Add(hn::Iota(ints, 0), splat(first));
        const Mask real = hn::Lt(slots, splat(ranked.count));
        const Ints words = hn::IfThenElseZero(real, hn::LoadU(ints, &ranked.indices[first]));
        const Ints syndromes = gather(tile.syndromes, hn::Add(words, words));
        const Key* first_keys = ranks.of_word(first);
        const Ints known = hn::Load(ints, &ranks.counts[first]);
        prefetcher.pass<lanes * 9>();
        const Hit hit =
            tile.lookup.parity_bit != 0
                ? first_hit<skipping>(tile.lookup, first_keys, known, position_mask, syndromes)
                : first_hit<not_skipping>(tile.lookup, first_keys, known, position_mask, syndromes);
        prefetcher.pass<lanes * 9>();
        Ints last;
        Mask accepted = hn::And(real, find_positions(tile.lookup, hit.syndrome, last));
        accepted = hn::AndNot(
            hn::Gt(hit.queries, splat(std::min<uint32_t>(limits.max_queries, 64))), accepted);

        const Mask has_second = hn::And(accepted, hn::Gt(hit.second_key, hn::Set(ints, -1)));
        const Mask has_top = hn::And(accepted, hn::Gt(hit.top_key, hn::Set(ints, -1)));
        const Ints second = hn::And(hit.second_key, position_mask);
        const Ints top = hn::And(hit.top_key, position_mask);
        const Ints starts = hn::Mul(words, splat(tile.soft.n));
        const auto magnitudes = [&](Mask wanted, Ints positions) HWY_ATTR {
            return hn::IfThenElseZero(
                wanted,
                gather_magnitudes(tile.soft.values,
                                  hn::IfThenElseZero(wanted, hn::Add(starts, positions))));
        };
        const Ints last_magnitude = magnitudes(accepted, last);
        const Floats weights = hn::Add(hn::Add(hn::BitCast(floats, magnitudes(has_second, second)),
                                               hn::BitCast(floats, magnitudes(has_top, top))),
                                       hn::BitCast(floats, last_magnitude));
        const Ints last_key = hn::Or(hn::AndNot(position_mask, last_magnitude), last);
        const Ints sizes = hn::Sub(hn::Sub(splat(1), hn::VecFromMask(ints, has_second)),
                                   hn::VecFromMask(ints, has_top));
        accepted = hn::And(accepted, hn::Gt(last_key, hit.top_key));
        Floats thresholds = hn::Set(floats, INFINITY);
        if (limits.distance == 0) {
            thresholds = hn::GatherIndex(floats, tile.thresholds, words);
        } else {
            const Floats outside =
                lightest_outside(first_keys, position_mask, limits.distance, sizes, hit, last_key);
            accepted = hn::And(accepted, hn::RebindMask(ints, hn::Le(weights, outside)));
            accepted = hn::AndNot(hn::Gt(splat(limits.distance), known), accepted);
        }
        accepted = hn::And(accepted, hn::RebindMask(ints, hn::Lt(weights, thresholds)));

        hn::StoreU(weights, floats, &settled.weights[first]);
        hn::StoreU(sizes, ints, &settled.sizes[first]);
        hn::StoreU(hit.queries, ints, &settled.queries[first]);
        const Ints bit_starts = hn::Mul(words, splat(limbs_for(tile.soft.n) * 64));
        append(hn::Add(bit_starts, second), hn::And(accepted, has_second), settled.flips);
        append(hn::Add(bit_starts, top), hn::And(accepted, has_top), settled.flips);
        append(hn::Add(bit_starts, last), accepted, settled.flips);
        append(slots, accepted, settled.list);
        append(slots, hn::AndNot(accepted, real), others);
        prefetcher.pass<lanes * 9>();
    }
}

} // namespace

constexpr ShortcutKernels shortcut_table{ single_errors, early_patterns };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const ShortcutKernels& shortcut_kernels() { return *ORDEPT_DISPATCH(shortcut_table); }

} // namespace gr::ordept::kernels
#endif
