// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/block_elimination.h"

#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/block_elimination.cc"
#include <hwy/foreach_target.h>

#include "kernels/keys-inl.h"
#include "kernels/sort-inl.h"
#include "kernels/wide_column-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

/*!
 * Gauss-Jordan elimination on the eight rows of a block. Byte i of each member belongs to the sum
 * of pivot columns that has a one in row i, and none in the other rows that have such a sum.
 */
struct BlockInverse {
    //! The sums' bits in the block.
    uint64_t sums = 0;
    //! Which pivots make up each sum.
    uint64_t terms = 0;

    //! Takes a column as the pivot named by the bit `term`, unless it depends on those before.
    HWY_INLINE bool add(uint64_t bits, uint64_t term)
    {
        constexpr uint64_t each_byte = 0x0101010101010101;
        const uint64_t spread = (bits * each_byte & 0x8040201008040201) + 0x7f * each_byte;
        const uint64_t chosen = (spread >> 7 & each_byte) * 0xff;
        bits ^= xor_of_bytes(sums & chosen);
        if (bits == 0) {
            return false;
        }
        term ^= xor_of_bytes(terms & chosen);
        const int row = __builtin_ctzll(bits);
        const uint64_t changed = (sums >> row & each_byte) | uint64_t{ 1 } << 8 * row;
        sums ^= changed * bits;
        terms ^= changed * term;
        return true;
    }

    static HWY_INLINE uint64_t xor_of_bytes(uint64_t bytes)
    {
        bytes ^= bytes >> 32;
        bytes ^= bytes >> 16;
        return (bytes ^ bytes >> 8) & 0xff;
    }
};

template <std::size_t limbs>
class BlockElimination
{
public:
    HWY_INLINE BlockElimination(const WideChecks& checks, BlockRecord& record, Basis& basis)
        : d_checks(checks), d_record(record), d_basis(basis), d_blocks((checks.rows + 7) / 8)
    {
    }

    HWY_INLINE void find_pivots()
    {
        // A random code needs more spare columns than these once in 65,000 words.
        constexpr std::size_t spare_columns = 16;
        d_record.reduced = 0;
        d_basis.first = 0;
        take_columns(d_checks.rows + spare_columns, d_blocks);
        for (std::size_t block = d_blocks; block-- > 0;) {
            tabulate(block, choose_pivots(block));
            apply(block, column(d_basis.first), column(d_record.reduced));
            apply(block, d_basis.syndrome, d_basis.syndrome + limbs);
        }
        d_record.written = d_basis.first;
    }

    HWY_INLINE void reduce_columns(std::size_t count)
    {
        // So many columns stay in the first-level cache while all the tables pass through it.
        constexpr std::size_t at_once = 1536 / limbs;
        const auto [to, stride] = d_basis.columns;
        const std::size_t last = d_basis.first + count;
        while (d_record.written < last) {
            take_columns(std::min(at_once, last - std::min(d_record.reduced, last)), 0);
            for (std::size_t index = d_record.written, end = d_record.reduced; index < end;
                 ++index) {
                for (std::size_t limb = 0; limb < limbs; ++limb) {
                    to[limb * stride + index] = column(index)[limb];
                }
            }
            d_record.written = d_record.reduced;
        }
    }

private:
    using Held = HeldColumn<limbs>;

    HWY_INLINE uint64_t* column(std::size_t index) const
    {
        return d_record.columns + index * limbs;
    }
    HWY_INLINE uint64_t* table(std::size_t block) const
    {
        return d_record.tables + block * block_table_entries * limbs;
    }
    static HWY_INLINE uint8_t& bits_in(std::size_t block, uint64_t* column)
    {
        return reinterpret_cast<uint8_t*>(column)[block];
    }

    //! Fetches the next columns from H, and gives them the steps of the blocks from `last_done` up.
    HWY_NOINLINE void take_columns(std::size_t count, std::size_t last_done)
    {
        const WideChecks checks = d_checks;
        const Key mask = position_mask_for(checks.n);
        const std::size_t first = d_record.reduced;
        const std::size_t end = d_record.reduced = std::min(first + count, checks.n);
        const Key* const keys = d_basis.keys;
        uint64_t* const columns = column(0);
        for (std::size_t index = first; index < end; ++index) {
            Held(checks.column(keys[index] & mask)).store(columns + index * limbs);
        }
        for (std::size_t block = d_blocks; block-- > last_done;) {
            apply(block, column(first), column(end));
        }
    }

    HWY_INLINE void apply(std::size_t block, uint64_t* first, const uint64_t* end) const
    {
        const uint64_t* const low = table(block);
        const uint64_t* const high = low + 16 * limbs;
#pragma GCC unroll 4
        for (; first < end; first += limbs) {
            const std::size_t bits = bits_in(block, first);
            Held(first).add(low + bits % 16 * limbs).add(high + bits / 16 * limbs).store(first);
        }
    }

    /*!
     * Moves the least reliable columns that are independent in this block to d_pivots, and closes
     * up the others. Returns BlockInverse::terms.
     */
    HWY_INLINE uint64_t choose_pivots(std::size_t block)
    {
        constexpr std::size_t more_columns = 64;
        Key* const keys = d_basis.keys;
        Key* const passed_over = d_basis.spare_keys;
        std::size_t dependent = 0;
        std::size_t index = d_basis.first;
        BlockInverse inverse;
        for (std::size_t wanted = std::min<std::size_t>(d_checks.rows - 8 * block, 8); wanted > 0;
             ++index) {
            if (index == d_record.reduced) {
                take_columns(more_columns, block + 1);
            }
            const std::size_t row = wanted - 1;
            Held(column(index)).store(&d_pivots[row * limbs]);
            d_basis.pivot_keys[8 * block + row] = keys[index];
            passed_over[dependent] = static_cast<Key>(index);
            const bool is_pivot = inverse.add(bits_in(block, column(index)), 1 << row);
            wanted -= is_pivot ? 1 : 0;
            dependent += is_pivot ? 0 : 1;
        }
        while (dependent-- > 0) {
            keys[--index] = keys[passed_over[dependent]];
            Held(column(passed_over[dependent])).store(column(index));
        }
        d_basis.first = index;
        return inverse.terms;
    }

    //! Writes the sums of each set of the first four columns, and then of the other four.
    static HWY_INLINE void add_up(const uint64_t* eight, uint64_t* sums)
    {
        constexpr std::array<uint64_t, limbs> zeros{};
        for (std::size_t half = 0; half < 2; ++half, eight += 4 * limbs, sums += 16 * limbs) {
            Held sum(zeros.data());
            sum.store(sums);
            // In Gray code order each sum is one column from the last.
#pragma GCC unroll 15
            for (std::size_t step = 1; step < 16; ++step) {
                sum.add(eight + __builtin_ctzll(step) * limbs)
                    .store(sums + (step ^ step / 2) * limbs);
            }
        }
    }

    // A column with a one in row i is to lose the sum of pivots that clears that row, and to gain a
    // one in the row of each of those pivots.
    HWY_INLINE void tabulate(std::size_t block, uint64_t terms)
    {
        for (std::size_t row = 0; row < 8; ++row) {
            bits_in(block, &d_pivots[row * limbs]) ^= 1 << row;
        }
        uint64_t* const sums = table(block);
        add_up(d_pivots.data(), sums);
        for (std::size_t row = 0; row < 8; ++row, terms >>= 8) {
            Held(sums + terms % 16 * limbs)
                .add(sums + (16 + terms / 16 % 16) * limbs)
                .store(&d_pivots[row * limbs]);
        }
        add_up(d_pivots.data(), sums);
    }

    const WideChecks d_checks;
    BlockRecord& d_record;
    Basis& d_basis;
    const std::size_t d_blocks;
    alignas(64) std::array<uint64_t, 8 * limbs> d_pivots{};
};

//! Calls `work` with the elimination that suits the size of the columns.
template <typename Work>
HWY_INLINE void eliminating(const WideChecks& checks, BlockRecord& record, Basis& basis, Work work)
{
    switch (checks.limbs) {
    case 1:
        return work(BlockElimination<1>(checks, record, basis));
    case 2:
        return work(BlockElimination<2>(checks, record, basis));
    case 4:
        return work(BlockElimination<4>(checks, record, basis));
    default:
        return work(BlockElimination<8>(checks, record, basis));
    }
}

HWY_NOINLINE void sort(Key* keys, std::size_t count, Key* sorted)
{
    std::fill_n(keys + count, lanes, past_all_keys);
    sort_keys(keys, count, sorted);
}

void find_pivots(const float* soft, const WideChecks& checks, BlockRecord& record, Basis& out)
{
    make_keys(soft, checks.n, out.spare_keys);
    sort(out.spare_keys, checks.n, out.sorted_keys);
    std::copy_n(out.sorted_keys, checks.n, out.keys);
    eliminating(
        checks, record, out, [](auto&& elimination) HWY_ATTR { elimination.find_pivots(); });
}

void reduce_columns(const WideChecks& checks, std::size_t count, BlockRecord& record, Basis& out)
{
    eliminating(checks, record, out, [=](auto&& elimination) HWY_ATTR {
        elimination.reduce_columns(count);
    });
}

} // namespace

constexpr BlockEliminationKernels block_elimination_table{ find_pivots, reduce_columns, sort };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const BlockEliminationKernels& block_elimination_kernels()
{
    return *ORDEPT_DISPATCH(block_elimination_table);
}

} // namespace gr::ordept::kernels
#endif
