// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/weighing.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/weighing.cc"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<uint8_t> bytes;
constexpr std::size_t byte_lanes = hn::MaxLanes(bytes);
constexpr std::size_t vectors_in_a_plane = weighed_at_once / byte_lanes;
constexpr hn::ScalableTag<uint32_t> naturals;
using Naturals = hn::Vec<hn::ScalableTag<uint32_t>>;
using Bytes = hn::Vec<hn::ScalableTag<uint8_t>>;

void quantise(const Key* keys, std::size_t count, Key position_mask, float scale, uint8_t* weights)
{
    constexpr hn::Rebind<uint8_t, hn::ScalableTag<int32_t>> narrow;
    for (std::size_t i = 0; i < count; i += lanes) {
        const Ints bits = hn::AndNot(hn::Set(ints, position_mask), hn::LoadU(ints, keys + i));
        const Floats scaled = hn::Mul(hn::BitCast(floats, bits), hn::Set(floats, scale));
        const Floats largest = hn::Set(floats, UINT8_MAX);
        const Floats capped = hn::IfThenElse(hn::Lt(scaled, largest), scaled, largest);
        // Adding 2^23 leaves a whole number in the lowest bits, sooner than a checked conversion.
        const auto steps =
            hn::BitCast(naturals, hn::Add(hn::Floor(capped), hn::Set(floats, 0x1p23F)));
        hn::StoreU(hn::TruncateTo(narrow, steps), narrow, weights + i);
    }
}

#if HWY_TARGET == HWY_SCALAR

//! With one lane, the first row of a table is all that is worth building.
HWY_INLINE Bytes look_up(const NibbleWeights& table, std::size_t row_start, Bytes nibbles)
{
    return hn::Set(bytes, table.sums[0][hn::GetLane(nibbles) ^ row_start / 16]);
}

void tabulate(const uint8_t* weights, std::size_t count, NibbleWeights* tables)
{
    for (std::size_t nibble = 0; 4 * nibble < count; ++nibble) {
        uint8_t* const sums = tables[nibble].sums[0];
        sums[0] = 0;
        for (unsigned set = 1; set < 16; ++set) {
            const int sum = sums[set & (set - 1)] + weights[4 * nibble + __builtin_ctz(set)];
            sums[set] = static_cast<uint8_t>(std::min(sum, UINT8_MAX));
        }
    }
}

void split(const uint64_t* limbs, std::size_t count, std::size_t rows, Plane* planes)
{
    for (std::size_t nibble = 0; 4 * nibble < rows; ++nibble) {
        for (std::size_t column = 0; column < count; ++column) {
            planes[nibble].bytes[column] = (limbs[column] >> (4 * nibble)) & 15;
        }
    }
}

#else

HWY_INLINE Bytes look_up(const NibbleWeights& table, std::size_t row_start, Bytes nibbles)
{
    const auto* const row = reinterpret_cast<const uint8_t*>(&table) + row_start;
    return hn::TableLookupBytes(hn::LoadDup128(bytes, row), nibbles);
}

//! These shuffles build the first rows of four tables from 16 weights. For each bit of a nibble,
//! they say which weight, if any, that bit adds to each entry.
constexpr auto table_terms = [] {
    constexpr uint8_t none = 0x80;
    std::array<Plane, 4> terms{};
    for (std::size_t bit = 0; bit < terms.size(); ++bit) {
        for (std::size_t entry = 0; entry < weighed_at_once; ++entry) {
            terms[bit].bytes[entry] = (entry >> bit) & 1 ? entry / 16 * 4 + bit : none;
        }
    }
    return terms;
}();

//! This shuffle makes all rows of a table from the first.
constexpr auto sums_of_nibbles = [] {
    std::array<Plane, sizeof(NibbleWeights) / weighed_at_once> sums{};
    for (std::size_t entry = 0; entry < sizeof(NibbleWeights); ++entry) {
        sums[entry / weighed_at_once].bytes[entry % weighed_at_once] = entry / 16 ^ entry % 16;
    }
    return sums;
}();

void tabulate(const uint8_t* weights, std::size_t count, NibbleWeights* tables)
{
    const auto* const shuffles = reinterpret_cast<const uint8_t*>(sums_of_nibbles.data());
    for (std::size_t first = 0; first < count; first += 16) {
        const Bytes sixteen = hn::LoadDup128(bytes, weights + first);
        Plane first_rows;
        for (std::size_t i = 0; i < weighed_at_once; i += byte_lanes) {
            Bytes sums = hn::Zero(bytes);
            for (const Plane& terms : table_terms) {
                sums = hn::SaturatedAdd(
                    sums, hn::TableLookupBytesOr0(sixteen, hn::Load(bytes, terms.bytes + i)));
            }
            hn::Store(sums, bytes, first_rows.bytes + i);
        }
        for (std::size_t nibble = 0; nibble < 4 && first + 4 * nibble < count; ++nibble) {
            const Bytes row = hn::LoadDup128(bytes, first_rows.bytes + 16 * nibble);
            auto* const entries = reinterpret_cast<uint8_t*>(tables++);
            for (std::size_t i = 0; i < sizeof(NibbleWeights); i += byte_lanes) {
                hn::Store(
                    hn::TableLookupBytes(row, hn::Load(bytes, shuffles + i)), bytes, entries + i);
            }
        }
    }
}

//! Splits 32 rows, of which `halves` has each column's in a lane.
HWY_INLINE void split_halves(Naturals (&halves)[4], std::size_t first, Plane* planes)
{
    // After this shuffle, each lane has one byte of four neighbouring columns. Two rounds of
    // parting even from odd lanes then leave byte j of every column in vector j.
    alignas(16) static constexpr uint8_t transposed[16]{ 0, 4, 8,  12, 1, 5, 9,  13,
                                                         2, 6, 10, 14, 3, 7, 11, 15 };
    for (Naturals& half : halves) {
        half = hn::BitCast(naturals, hn::TableLookupBytes(half, hn::LoadDup128(bytes, transposed)));
    }
    for (int round = 0; round < 2; ++round) {
        const Naturals first_odd = hn::ConcatOdd(naturals, halves[1], halves[0]);
        halves[0] = hn::ConcatEven(naturals, halves[1], halves[0]);
        halves[1] = hn::ConcatEven(naturals, halves[3], halves[2]);
        halves[3] = hn::ConcatOdd(naturals, halves[3], halves[2]);
        halves[2] = first_odd;
    }
    for (std::size_t i = 0; i < 4; ++i) {
        const Bytes both = hn::BitCast(bytes, halves[i]);
        hn::Store(hn::And(both, hn::Set(bytes, 15)), bytes, planes[2 * i].bytes + first);
        hn::Store(hn::ShiftRight<4>(both), bytes, planes[2 * i + 1].bytes + first);
    }
}

void split(const uint64_t* limbs, std::size_t count, std::size_t rows, Plane* planes)
{
    for (std::size_t first = 0; first < count; first += byte_lanes) {
        const auto* const source = reinterpret_cast<const uint32_t*>(limbs + first);
        Naturals low[4];
        Naturals high[4];
        for (std::size_t i = 0; i < 4; ++i) {
            const Naturals earlier = hn::LoadU(naturals, source + 2 * i * lanes);
            const Naturals later = hn::LoadU(naturals, source + (2 * i + 1) * lanes);
            low[i] = hn::ConcatEven(naturals, later, earlier);
            high[i] = hn::ConcatOdd(naturals, later, earlier);
        }
        split_halves(low, first, planes);
        if (rows > 32) {
            split_halves(high, first, planes + nibbles_in_a_limb / 2);
        }
    }
}

#endif

//! Adds the weight of the pivots in bytes [first, end) of the columns.
template <std::size_t first, std::size_t end, std::size_t vectors>
HWY_INLINE void add_pivots(const NibbleWeights* tables,
                           const Plane* planes,
                           const uint64_t* syndrome,
                           Bytes (&sums)[vectors])
{
#pragma GCC unroll 16
    for (std::size_t byte = first; byte < end; ++byte) {
        const std::size_t both = syndrome[byte / 8] >> byte % 8 * 8;
        const auto weight_of = [&](std::size_t nibble, std::size_t i) HWY_ATTR {
            return look_up(tables[nibble],
                           (nibble % 2 == 0 ? both << 4 : both) & 0xf0,
                           hn::Load(bytes, planes[nibble].bytes + i * byte_lanes));
        };
        for (std::size_t i = 0; i < vectors; ++i) {
            sums[i] = hn::SaturatedAdd(
                sums[i], hn::SaturatedAdd(weight_of(2 * byte, i), weight_of(2 * byte + 1, i)));
        }
    }
}

template <std::size_t vectors>
HWY_INLINE uint64_t lanes_within(const Bytes (&sums)[vectors], uint8_t bound)
{
    uint64_t light = 0;
    for (std::size_t i = 0; i < vectors; ++i) {
        light |= mask_bits(bytes, hn::Eq(hn::Min(sums[i], hn::Set(bytes, bound)), sums[i]))
                 << (i * byte_lanes);
    }
    return light;
}

template <std::size_t vectors>
HWY_INLINE void load(const Plane& plane, Bytes (&sums)[vectors])
{
    for (std::size_t i = 0; i < vectors; ++i) {
        sums[i] = hn::Load(bytes, plane.bytes + i * byte_lanes);
    }
}

template <std::size_t vectors>
HWY_INLINE void store(const Bytes (&sums)[vectors], Plane& plane)
{
    for (std::size_t i = 0; i < vectors; ++i) {
        hn::Store(sums[i], bytes, plane.bytes + i * byte_lanes);
    }
}

//! Weighs columns of `byte_count` bytes.
template <std::size_t byte_count, std::size_t vectors = vectors_in_a_plane>
uint64_t weigh_few_limbs(const PivotWeights& pivots,
                         const Plane* block,
                         const uint64_t* syndrome,
                         uint64_t wanted,
                         uint8_t bound,
                         Plane& weights)
{
    if constexpr (2 * (vectors / 2) == vectors_in_a_plane) {
        // A list often ends in the first half of a block.
        if (wanted <= UINT32_MAX) {
            return weigh_few_limbs<byte_count, vectors / 2>(
                pivots, block, syndrome, wanted, bound, weights);
        }
    }
    Bytes sums[vectors];
    load(block[0], sums);
    add_pivots<0, byte_count>(pivots.tables, block + 1, syndrome, sums);
    store(sums, weights);
    return lanes_within(sums, bound) & wanted;
}

//! Weighs the first `first_bytes` bytes of the columns before it may give up.
template <std::size_t first_bytes>
uint64_t weigh_ordered(const PivotWeights& pivots,
                       const Plane* block,
                       const uint64_t* syndrome,
                       uint64_t wanted,
                       uint8_t bound,
                       Plane& weights)
{
    const Plane* const planes = block + 1;
    Bytes totals[vectors_in_a_plane];
    load(block[0], totals);
    add_pivots<0, first_bytes>(pivots.tables, planes, syndrome, totals);
    if constexpr (first_bytes < 8) {
        if ((wanted & lanes_within(totals, bound)) == 0) {
            return 0;
        }
        add_pivots<first_bytes, 8>(pivots.tables, planes, syndrome, totals);
    }
    for (std::size_t row = 64; row < pivots.rows; row += 32) {
        if ((wanted & lanes_within(totals, bound)) == 0) {
            return 0;
        }
        const uint64_t half = syndrome[row / 64] >> row % 64;
        Bytes sums[vectors_in_a_plane];
        load(Plane{}, sums);
        add_pivots<0, 4>(pivots.tables + row / 4, planes + row / 4, &half, sums);
        for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
            totals[i] = hn::SaturatedAdd(totals[i], hn::ShiftRightSame(sums[i], pivots.extra_bits));
        }
    }
    store(totals, weights);
    return wanted & lanes_within(totals, bound);
}

//! Returns the kernel for the first of the listed byte counts that is large enough for `rows` rows.
template <std::size_t byte_count, std::size_t... more>
Weigh& weigh_among(std::size_t rows)
{
    if (rows <= 8 * byte_count) {
        return weigh_few_limbs<byte_count>;
    }
    if constexpr (sizeof...(more) > 0) {
        return weigh_among<more...>(rows);
    }
    return weigh_ordered<8>;
}

Weigh& weigh_for(std::size_t rows) { return weigh_among<2, 4, 5, 6, 8, 10, 12, 16>(rows); }

Weigh& weigh_ordered_for(std::size_t rows, std::size_t free_count)
{
    // The lower the rate, the more rows it takes to rule out most blocks. With wide vectors, a
    // check that often fails costs more in mispredictions than a few more rows do.
    constexpr std::size_t first_bytes = byte_lanes > 1 ? 5 : 4;
    constexpr std::size_t few_rows = byte_lanes > 1 ? 48 : 32;
    constexpr std::size_t few_rows_at_low_rate = byte_lanes == weighed_at_once ? 96 : 64;
    if (rows > few_rows && rows <= 2 * free_count) {
        return weigh_ordered<first_bytes>;
    }
    return rows <= few_rows_at_low_rate ? weigh_for(rows) : *weigh_ordered<8>;
}

} // namespace

constexpr WeighingKernels weighing_table{ quantise, tabulate, split, weigh_for, weigh_ordered_for };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const WeighingKernels& weighing_kernels() { return *ORDEPT_DISPATCH(weighing_table); }

} // namespace gr::ordept::kernels
#endif
