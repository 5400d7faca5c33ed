// SPDX-License-Identifier: GPL-3.0-or-later
// Holds, looks up and reduces columns of H, one in each lane.
#if defined(ORDEPT_KERNELS_LANE_COLUMNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_LANE_COLUMNS_INL_H
#undef ORDEPT_KERNELS_LANE_COLUMNS_INL_H
#else
#define ORDEPT_KERNELS_LANE_COLUMNS_INL_H
#endif

#include "kernels/lane_ranks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

constexpr hn::ScalableTag<uint64_t> longs;
constexpr std::size_t long_lanes = hn::MaxLanes(longs);
using Longs = hn::Vec<hn::ScalableTag<uint64_t>>;

//! Adds `others` to the columns that have `bit`, which may be zero.
HWY_INLINE Longs reduced(Longs columns, Longs bit, Longs others)
{
#if HWY_TARGET == HWY_AVX3
    // The compiler makes three instructions of Highway's form of this.
    const __mmask8 has_bit = _mm512_test_epi64_mask(columns.raw, bit.raw);
    return Longs{ _mm512_mask_xor_epi64(columns.raw, has_bit, columns.raw, others.raw) };
#else
    const auto lacks_bit = hn::Eq(hn::And(columns, bit), hn::Zero(longs));
    return hn::Xor(columns, hn::IfThenZeroElse(lacks_bit, others));
#endif
}

//! A whole column in each of `lanes` lanes. Of two vectors, the first has the even lanes.
struct LaneColumns {
    static constexpr std::size_t index_of(std::size_t lane)
    {
        return lane % 2 * long_lanes + lane / 2;
    }
#if HWY_TARGET == HWY_SCALAR
    static HWY_INLINE LaneColumns from(RowBits bits) { return { { hn::Set(longs, bits.of(0)) } }; }
    HWY_INLINE RowBits bits() const { return { splat(of(0)), splat(of(0) >> 32) }; }
#else
    static HWY_INLINE LaneColumns from(RowBits bits)
    {
        const Ints raised = hn::BitCast(ints, hn::ShiftLeft<32>(hn::BitCast(longs, bits.high)));
        const Ints lowered = hn::BitCast(ints, hn::ShiftRight<32>(hn::BitCast(longs, bits.low)));
        return { { hn::BitCast(longs, hn::OddEven(raised, bits.low)),
                   hn::BitCast(longs, hn::OddEven(bits.high, lowered)) } };
    }
    HWY_INLINE RowBits bits() const
    {
        const Ints raised = hn::BitCast(ints, hn::ShiftLeft<32>(parts[1]));
        const Ints lowered = hn::BitCast(ints, hn::ShiftRight<32>(parts[0]));
        return { hn::OddEven(raised, hn::BitCast(ints, parts[0])),
                 hn::OddEven(hn::BitCast(ints, parts[1]), lowered) };
    }
#endif
    HWY_INLINE bool are_zero() const
    {
        return hn::AllTrue(longs, hn::Eq(hn::Or(parts[0], parts[count - 1]), hn::Zero(longs)));
    }
    HWY_INLINE uint64_t of(std::size_t lane) const
    {
        uint64_t column = 0;
        const std::size_t offset = index_of(lane) * sizeof column;
        std::memcpy(&column, reinterpret_cast<const char*>(parts) + offset, sizeof column);
        return column;
    }

    static constexpr std::size_t count = lanes / long_lanes;
    Longs parts[count];
};

//! Looks up the columns of H for a vector of keys. `size` is 64, 128 or 256, and at least n.
template <std::size_t size>
class ColumnTable
{
public:
    explicit ColumnTable(const LaneCode& code)
    {
        // Where fewer bits of a key hold the position, the table repeats.
        for (std::size_t index = 0; index < size; ++index) {
            d_columns[index] = code.columns[index & position_mask_for(code.n)];
            d_halves[0][index] = static_cast<int32_t>(d_columns[index]);
            d_halves[1][index] = static_cast<int32_t>(d_columns[index] >> 32);
        }
    }

    //! Writes the columns in the order of LaneColumns if `even_first`, and else in that of the
    //! keys.
    template <bool even_first>
    HWY_INLINE void look_up(const Ints& keys, uint64_t* columns) const
    {
#if HWY_TARGET == HWY_AVX3
        const __m512i low = shuffled<size>(d_halves[0], keys).raw;
        const __m512i high = shuffled<size>(d_halves[1], keys).raw;
        for (std::size_t half = 0; half < 2; ++half) {
            const Longs index = hn::Iota(longs, even_first ? 0 : half * long_lanes);
            const Longs lane =
                even_first ? hn::Add(hn::Add(index, index), hn::Set(longs, half)) : index;
            const Longs sources =
                hn::Or(lane, hn::ShiftLeft<32>(hn::Add(lane, hn::Set(longs, lanes))));
            hn::Store(Longs{ _mm512_permutex2var_epi32(low, sources.raw, high) },
                      longs,
                      columns + half * long_lanes);
        }
#else
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            columns[even_first ? LaneColumns::index_of(lane) : lane] =
                d_columns[lane_of(keys, lane) & (size - 1)];
        }
#endif
    }

private:
#if HWY_TARGET == HWY_AVX3
    template <std::size_t count>
    static HWY_INLINE Ints shuffled(const int32_t* table, Ints indices)
    {
        if constexpr (count == 2 * lanes) {
            return Ints{ _mm512_permutex2var_epi32(
                hn::Load(ints, table).raw, indices.raw, hn::Load(ints, table + lanes).raw) };
        } else {
            return hn::IfThenElse(hn::TestBit(indices, splat(count / 2)),
                                  shuffled<count / 2>(table + count / 2, indices),
                                  shuffled<count / 2>(table, indices));
        }
    }
#endif

    alignas(64) int32_t d_halves[2][size]{};
    uint64_t d_columns[size]{};
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
