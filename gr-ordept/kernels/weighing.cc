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
using Bytes = hn::Vec<hn::ScalableTag<uint8_t>>;

void quantise(const Key* keys, std::size_t count, Key position_mask, float scale, uint8_t* weights)
{
    constexpr hn::Rebind<uint8_t, hn::ScalableTag<int32_t>> narrow;
    for (std::size_t i = 0; i < count; i += lanes) {
        const Ints bits = hn::AndNot(hn::Set(ints, position_mask), hn::LoadU(ints, keys + i));
        const Floats scaled = hn::Mul(hn::BitCast(floats, bits), hn::Set(floats, scale));
        const Floats largest = hn::Set(floats, UINT8_MAX);
        const Floats capped = hn::IfThenElse(hn::Lt(scaled, largest), scaled, largest);
        hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(ints, capped)), narrow, weights + i);
    }
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Bytes look_up(const NibbleWeights& table, Bytes nibbles)
{
    return hn::Set(bytes, table.sums[hn::GetLane(nibbles)]);
}

void tabulate(const uint8_t* weights, std::size_t count, NibbleWeights* tables)
{
    for (std::size_t nibble = 0; nibble < count / 4; ++nibble) {
        uint8_t* const sums = tables[nibble].sums;
        sums[0] = 0;
        for (unsigned set = 1; set < 16; ++set) {
            const int sum = sums[set & (set - 1)] + weights[4 * nibble + __builtin_ctz(set)];
            sums[set] = static_cast<uint8_t>(std::min(sum, UINT8_MAX));
        }
    }
}

void split(const uint64_t* limbs, Plane* planes)
{
    for (std::size_t nibble = 0; nibble < nibbles_in_a_limb; ++nibble) {
        for (std::size_t column = 0; column < weighed_at_once; ++column) {
            planes[nibble].bytes[column] = (limbs[column] >> (4 * nibble)) & 15;
        }
    }
}

#else

HWY_INLINE Bytes look_up(const NibbleWeights& table, Bytes nibbles)
{
    return hn::TableLookupBytes(hn::LoadDup128(bytes, table.sums), nibbles);
}

//! These shuffles build four tables at once from 16 weights. For each bit of a nibble, they say
//! which weight, if any, that bit adds to each entry.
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

void tabulate(const uint8_t* weights, std::size_t count, NibbleWeights* tables)
{
    auto* entries = reinterpret_cast<uint8_t*>(tables);
    for (std::size_t first = 0; first < count; first += 16, entries += weighed_at_once) {
        const Bytes sixteen = hn::LoadDup128(bytes, weights + first);
        for (std::size_t i = 0; i < weighed_at_once; i += byte_lanes) {
            Bytes sums = hn::Zero(bytes);
            for (const Plane& terms : table_terms) {
                sums = hn::SaturatedAdd(
                    sums, hn::TableLookupBytesOr0(sixteen, hn::Load(bytes, terms.bytes + i)));
            }
            hn::StoreU(sums, bytes, entries + i);
        }
    }
}

//! Three rounds of parting even from odd bytes leave byte j of every limb in vector j.
void split(const uint64_t* limbs, Plane* planes)
{
    for (std::size_t first = 0; first < weighed_at_once; first += byte_lanes) {
        const auto* const source = reinterpret_cast<const uint8_t*>(limbs + first);
        Bytes held[8];
        for (std::size_t i = 0; i < 8; ++i) {
            held[i] = hn::LoadU(bytes, source + i * byte_lanes);
        }
#pragma GCC unroll 3
        for (int round = 0; round < 3; ++round) {
            Bytes parted[8];
            for (std::size_t i = 0; i < 4; ++i) {
                parted[i] = hn::ConcatEven(bytes, held[2 * i + 1], held[2 * i]);
                parted[i + 4] = hn::ConcatOdd(bytes, held[2 * i + 1], held[2 * i]);
            }
            for (std::size_t i = 0; i < 8; ++i) {
                held[i] = parted[i];
            }
        }
        for (std::size_t i = 0; i < 8; ++i) {
            hn::Store(hn::And(held[i], hn::Set(bytes, 15)), bytes, planes[2 * i].bytes + first);
            hn::Store(hn::ShiftRight<4>(held[i]), bytes, planes[2 * i + 1].bytes + first);
        }
    }
}

#endif

/*!
 * Holds the nibbles in bytes [first, end) of a syndrome, each repeated in the four bytes of a
 * 32-bit value. Broadcasting 32 bits from memory is a plain load, where broadcasting a byte would
 * compete with the shuffles.
 */
template <std::size_t first, std::size_t end>
struct SpreadNibbles {
    explicit HWY_INLINE SpreadNibbles(const uint64_t* limbs)
    {
        constexpr hn::CappedTag<uint32_t, 8> eight;
        constexpr std::array<uint32_t, 8> to_the_top{ 1 << 28, 1 << 24, 1 << 20, 1 << 16,
                                                      1 << 12, 1 << 8,  1 << 4,  1 };
        for (std::size_t i = first / 4 * 8; i < 2 * end; i += hn::MaxLanes(eight)) {
            const auto half = hn::Set(
                eight, static_cast<uint32_t>(limbs[i / nibbles_in_a_limb] >> (i / 8 % 2 * 32)));
            const auto nibbles =
                hn::ShiftRight<28>(hn::Mul(half, hn::LoadU(eight, &to_the_top[i % 8])));
            hn::StoreU(hn::Mul(nibbles, hn::Set(eight, 0x01010101)), eight, &values[i]);
        }
        // This barrier forces the values into memory. Otherwise the compiler would extract them
        // from the registers one by one.
        asm("" : "+m"(values));
    }

    HWY_INLINE Bytes operator[](std::size_t nibble) const
    {
#if HWY_TARGET == HWY_SCALAR
        return hn::Set(bytes, static_cast<uint8_t>(values[nibble]));
#else
        return hn::BitCast(bytes, hn::Set(ints, static_cast<int32_t>(values[nibble])));
#endif
    }

    std::array<uint32_t, (end + 3) / 4 * 8> values;
};

using Sums = Bytes[vectors_in_a_plane];

//! Adds the weight of the pivots in bytes [first, end) of the columns.
template <std::size_t first, std::size_t end>
HWY_INLINE void
add_pivots(const NibbleWeights* tables, const Plane* planes, const uint64_t* syndrome, Sums& sums)
{
    const SpreadNibbles<first, end> nibbles(syndrome);
    const auto weight_of = [&](std::size_t nibble, std::size_t i) HWY_ATTR {
        return look_up(
            tables[nibble],
            hn::Xor(nibbles[nibble], hn::Load(bytes, planes[nibble].bytes + i * byte_lanes)));
    };
    for (std::size_t byte = first; byte < end; ++byte) {
        for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
            sums[i] = hn::SaturatedAdd(
                sums[i], hn::SaturatedAdd(weight_of(2 * byte, i), weight_of(2 * byte + 1, i)));
        }
    }
}

HWY_INLINE uint64_t lanes_within(const Sums& sums, uint8_t bound)
{
    uint64_t light = 0;
    for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
        light |= mask_bits(bytes, hn::Eq(hn::Min(sums[i], hn::Set(bytes, bound)), sums[i]))
                 << (i * byte_lanes);
    }
    return light;
}

HWY_INLINE void load(const Plane& plane, Sums& sums)
{
    for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
        sums[i] = hn::Load(bytes, plane.bytes + i * byte_lanes);
    }
}

HWY_INLINE void store(const Sums& sums, Plane& plane)
{
    for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
        hn::Store(sums[i], bytes, plane.bytes + i * byte_lanes);
    }
}

//! Weighs columns of `byte_count` bytes.
template <std::size_t byte_count>
uint64_t weigh_few_limbs(const PivotWeights& pivots,
                         const Block& block,
                         const uint64_t* syndrome,
                         uint64_t wanted,
                         uint8_t bound,
                         Plane& weights)
{
    Sums sums;
    load(*block.own_weights, sums);
    add_pivots<0, byte_count>(pivots.tables, block.planes, syndrome, sums);
    store(sums, weights);
    return lanes_within(sums, bound) & wanted;
}

uint64_t weigh_ordered(const PivotWeights& pivots,
                       const Block& block,
                       const uint64_t* syndrome,
                       uint64_t wanted,
                       uint8_t bound,
                       Plane& weights)
{
    Sums totals;
    load(*block.own_weights, totals);
    add_pivots<0, 4>(pivots.tables, block.planes, syndrome, totals);
    std::size_t row = 32;
    if (!pivots.decides_early) {
        add_pivots<4, 8>(pivots.tables, block.planes, syndrome, totals);
        row = 64;
    }
    for (; row < pivots.rows; row += 32) {
        if ((wanted & lanes_within(totals, bound)) == 0) {
            return 0;
        }
        const uint64_t half = syndrome[row / 64] >> row % 64;
        Sums sums;
        load(Plane{}, sums);
        add_pivots<0, 4>(pivots.tables + row / 4, block.planes + row / 4, &half, sums);
        for (std::size_t i = 0; i < vectors_in_a_plane; ++i) {
            totals[i] = hn::SaturatedAdd(
                totals[i], hn::ShiftRightSame(sums[i], row < 64 ? 0 : pivots.extra_bits));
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
    return weigh_ordered;
}

Weigh& weigh_for(std::size_t rows) { return weigh_among<2, 4, 5, 6, 8, 10, 12, 16>(rows); }

} // namespace

constexpr WeighingKernels weighing_table{ quantise, tabulate, split, weigh_for, weigh_ordered };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const WeighingKernels& weighing_kernels() { return *ORDEPT_DISPATCH(weighing_table); }

} // namespace gr::ordept::kernels
#endif
