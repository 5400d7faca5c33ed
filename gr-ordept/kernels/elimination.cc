// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/elimination.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/elimination.cc"
#include <hwy/foreach_target.h>

#include "kernels/keys-inl.h"
#include "kernels/sort-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<uint64_t> longs;
constexpr std::size_t long_lanes = hn::MaxLanes(longs);
using Longs = hn::Vec<hn::ScalableTag<uint64_t>>;

//! Gauss-Jordan elimination of H for one word. A column has `fixed_limbs` limbs, or any number if
//! that is 0.
template <std::size_t fixed_limbs>
class Elimination
{
public:
    HWY_INLINE Elimination(const SystematicChecks& checks, Basis& basis)
        : d_checks(checks), d_basis(basis), d_k(checks.n - checks.rows),
          d_mask(position_mask_for(checks.n))
    {
    }

    HWY_INLINE bool run(const float* soft, std::size_t kept)
    {
        make_keys(soft, d_checks.n, d_basis.spare_keys);
        find_syndrome(soft);
        sort_keys(d_basis.spare_keys, d_checks.n, d_basis.sorted_keys);
        const Key last_kept = kept == 0 ? -1 : d_basis.sorted_keys[kept - 1];
        const std::size_t count = gather_columns(last_kept);
        const std::size_t dependent = pivot_open_rows(open_rows(last_kept), count);
        d_basis.first = count - d_k;
        return dependent == 0 || d_basis.keys[d_basis.first] > last_kept;
    }

private:
    using Column = std::array<uint64_t, fixed_limbs != 0 ? fixed_limbs : most_column_limbs>;

    HWY_INLINE std::size_t limbs() const
    {
        return fixed_limbs != 0 ? fixed_limbs : (d_checks.rows + 63) / 64;
    }

    HWY_INLINE void find_syndrome(const float* soft)
    {
        constexpr hn::Rebind<float, hn::ScalableTag<uint64_t>> half_floats;
        constexpr hn::Rebind<uint32_t, hn::ScalableTag<uint64_t>> half_words;
        const auto [columns, stride] = d_checks.columns;
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            Longs sum = hn::Zero(longs);
            for (std::size_t i = 0; i < d_checks.n; i += long_lanes) {
                const auto ones = hn::Gt(hn::LoadU(half_floats, soft + i), hn::Zero(half_floats));
                const Longs wide = hn::PromoteTo(
                    longs, hn::BitCast(half_words, hn::VecFromMask(half_floats, ones)));
                const Longs column = hn::LoadU(longs, columns + limb * stride + i);
                sum = hn::Xor(sum, hn::IfThenZeroElse(hn::Eq(wide, hn::Zero(longs)), column));
            }
            std::array<uint64_t, long_lanes> parts;
            hn::StoreU(sum, longs, parts.data());
            d_syndrome[limb] = d_checks.offset[limb];
            for (const uint64_t part : parts) {
                d_syndrome[limb] ^= part;
            }
        }
    }

    //! Gives each row the pivot that it has in the code's systematic form. Returns the open rows:
    //! those whose pivot is more reliable than `last_kept`, and so must be chosen anew.
    HWY_INLINE Column open_rows(Key last_kept)
    {
        const Key* const own_keys = d_basis.spare_keys + d_k;
        Key* const pivot_keys = d_basis.pivot_keys;
        const auto rows = static_cast<int32_t>(d_checks.rows);
        Column open{};
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            for (std::size_t bit = 0; bit < 64; bit += lanes) {
                const std::size_t row = limb * 64 + bit;
                const auto exists =
                    hn::Lt(hn::Iota(ints, 0), hn::Set(ints, rows - static_cast<int32_t>(row)));
                const Ints keys = hn::IfThenElseZero(exists, hn::LoadU(ints, own_keys + row));
                hn::StoreU(keys, ints, pivot_keys + row);
                open[limb] |=
                    mask_bits(ints, hn::And(exists, hn::Gt(keys, hn::Set(ints, last_kept)))) << bit;
            }
        }
        return open;
    }

    //! Lists all positions but the kept pivots by rising reliability, and returns their number.
    HWY_INLINE std::size_t gather_columns(Key last_kept)
    {
        Key* const keys = d_basis.keys;
        const Key* const sorted = d_basis.sorted_keys;
        const Key mask = d_mask;
        std::size_t count = 0;
        for (std::size_t i = 0, n = d_checks.n; i < n; i += lanes) {
            const Ints these = hn::LoadU(ints, sorted + i);
            const auto is_message = hn::Lt(hn::And(these, hn::Set(ints, mask)),
                                           hn::Set(ints, static_cast<int32_t>(d_k)));
            const auto is_listed =
                hn::And(hn::Or(is_message, hn::Gt(these, hn::Set(ints, last_kept))),
                        hn::Lt(these, hn::Set(ints, past_all_keys)));
            count += store_kept(these, is_listed, keys + count);
        }
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            const uint64_t* const from = d_checks.columns.limbs + limb * d_checks.columns.stride;
            uint64_t* const to = d_basis.columns.limbs + limb * d_basis.columns.stride;
            // Columns are copied in whole groups of 16, because the end of a loop of any length
            // would be mispredicted.
            for (std::size_t group = 0; group < count; group += 16) {
#pragma GCC unroll 16
                for (std::size_t i = 0; i < 16; ++i) {
                    to[group + i] = from[keys[group + i] & mask];
                }
            }
        }
        return count;
    }

    HWY_INLINE Column column_at(const Columns<uint64_t>& columns, std::size_t index) const
    {
        Column column{};
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            column[limb] = columns.limbs[limb * columns.stride + index];
        }
        return column;
    }

    /*!
     * One step of elimination, which adds the pivot's row to the other rows that have a one in the
     * pivot's column. On a matrix stored by columns, that adds `others` to each column that has
     * `bit`.
     */
    struct RowOperation {
        std::size_t limb;
        //! The pivot's row, as a bit of limb `limb`. It is zero, and so is `others`, if the column
        //! depends on the pivots before it.
        uint64_t bit;
        Column others;
    };

    HWY_INLINE RowOperation choose_row(const Column& column, Column& open) const
    {
        RowOperation operation{};
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            const uint64_t choices = operation.bit == 0 ? column[limb] & open[limb] : 0;
            const uint64_t bit = choices & (0 - choices);
            operation.limb = bit != 0 ? limb : operation.limb;
            operation.bit |= bit;
            operation.others[limb] = column[limb] ^ bit;
            open[limb] ^= bit;
        }
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            operation.others[limb] &= 0 - static_cast<uint64_t>(operation.bit != 0);
        }
        return operation;
    }

    HWY_INLINE void apply(const RowOperation& operation, Column& column) const
    {
        uint64_t tested = 0;
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            tested = limb == operation.limb ? column[limb] : tested;
        }
        const uint64_t holds_row = 0 - static_cast<uint64_t>((tested & operation.bit) != 0);
        for (std::size_t limb = 0; limb < limbs(); ++limb) {
            column[limb] ^= operation.others[limb] & holds_row;
        }
    }

    HWY_INLINE void apply(const RowOperation& operation,
                          const Columns<uint64_t>& columns,
                          std::size_t from,
                          std::size_t end) const
    {
        const uint64_t* const tested = columns.limbs + operation.limb * columns.stride;
        const Longs bit = hn::Set(longs, operation.bit);
        for (std::size_t pair = from; pair < end; pair += 2 * long_lanes) {
#pragma GCC unroll 2
            for (std::size_t half = 0; half < 2; ++half) {
                const std::size_t i = pair + half * long_lanes;
                const auto holds_row = hn::TestBit(hn::Load(longs, tested + i), bit);
                for (std::size_t limb = 0; limb < limbs(); ++limb) {
                    uint64_t* const place = columns.limbs + limb * columns.stride + i;
                    const Longs old = hn::Load(longs, place);
                    const Longs sum = hn::Xor(old, hn::Set(longs, operation.others[limb]));
                    hn::Store(hn::IfThenElse(holds_row, sum, old), longs, place);
                }
            }
        }
    }

    //! Finds a pivot for each open row, trying the columns from the least reliable on. Returns how
    //! many columns were passed over because they depend on earlier pivots.
    HWY_INLINE std::size_t pivot_open_rows(Column open, std::size_t count)
    {
        const Columns<uint64_t> columns = d_basis.columns;
        Key* const keys = d_basis.keys;
        Key* const pivot_keys = d_basis.pivot_keys;
        Key* const passed_over = d_basis.spare_keys;
        const std::size_t unused_row = limbs() * 64;
        std::size_t dependent = 0;
        std::size_t index = 0;
        Column column = column_at(columns, 0);
        for (const std::size_t pivots = count - d_k; index < pivots + dependent; ++index) {
            const RowOperation operation = choose_row(column, open);
            const std::size_t row =
                operation.limb * 64 + __builtin_ctzll(operation.bit | 1ULL << 63);
            pivot_keys[operation.bit != 0 ? row : unused_row] = keys[index];
            passed_over[dependent] = static_cast<Key>(index);
            dependent += operation.bit == 0 ? 1 : 0;
            // The next column is updated on the side, so that it need not wait for the vectors.
            column = column_at(columns, index + 1);
            // In a sparse code, many columns depend on the pivots before them.
            if (operation.bit != 0) {
                apply(operation, column);
                apply(operation, d_syndrome);
                apply(operation, columns, (index + 1) & ~(2 * long_lanes - 1), count);
            }
        }
        for (std::size_t i = dependent; i-- > 0;) {
            --index;
            keys[index] = keys[passed_over[i]];
            for (std::size_t limb = 0; limb < limbs(); ++limb) {
                uint64_t* const row = columns.limbs + limb * columns.stride;
                row[index] = row[passed_over[i]];
            }
        }
        std::copy_n(d_syndrome.begin(), limbs(), d_basis.syndrome);
        return dependent;
    }

    const SystematicChecks d_checks;
    Basis& d_basis;
    const std::size_t d_k;
    const Key d_mask;
    Column d_syndrome{};
};

bool eliminate(const float* soft, const SystematicChecks& checks, std::size_t kept, Basis& out)
{
    if (checks.rows <= 64) {
        return Elimination<1>(checks, out).run(soft, kept);
    }
    if (checks.rows <= 128) {
        return Elimination<2>(checks, out).run(soft, kept);
    }
    if (checks.rows <= 192) {
        return Elimination<3>(checks, out).run(soft, kept);
    }
    if (checks.rows <= 256) {
        return Elimination<4>(checks, out).run(soft, kept);
    }
    return Elimination<0>(checks, out).run(soft, kept);
}

//! Lists the rows by falling reliability of their pivots. Counting has no branches to mispredict.
HWY_INLINE void rank_rows(const Key* pivot_keys, std::size_t rows, uint16_t* old_rows)
{
    for (std::size_t row = 0; row < rows; ++row) {
        std::size_t heavier = 0;
        for (std::size_t i = 0; i < rows; i += lanes) {
            heavier += hn::CountTrue(
                ints, hn::Gt(hn::LoadU(ints, pivot_keys + i), hn::Set(ints, pivot_keys[row])));
        }
        old_rows[heavier] = static_cast<uint16_t>(row);
    }
}

void order_rows(std::size_t rows, std::size_t k, uint64_t* new_columns, Basis& basis)
{
    constexpr std::size_t at_once = 4;
    std::array<uint16_t, 64 * most_column_limbs> old_rows;
    rank_rows(basis.pivot_keys, rows, old_rows.data());
    std::copy_n(basis.pivot_keys, rows, basis.spare_keys);
    for (std::size_t row = 0; row < rows; ++row) {
        basis.pivot_keys[row] = basis.spare_keys[old_rows[row]];
    }
    // The syndrome goes along as one more column.
    const std::size_t stride = basis.columns.stride;
    uint64_t* const old_columns = basis.columns.limbs + basis.first;
    for (std::size_t limb = 0; limb * 64 < rows; ++limb) {
        old_columns[limb * stride + k] = basis.syndrome[limb];
    }
    for (std::size_t limb = 0; limb * 64 < rows; ++limb) {
        uint64_t* const to = new_columns + limb * stride + basis.first;
        for (std::size_t first = 0; first <= k; first += at_once * long_lanes) {
            Longs moved[at_once];
            std::fill_n(moved, at_once, hn::Zero(longs));
            for (std::size_t row = limb * 64; row < std::min(rows, limb * 64 + 64); ++row) {
                const uint64_t* const from = old_columns + old_rows[row] / 64 * stride + first;
                const Longs old_bit = hn::Set(longs, uint64_t{ 1 } << old_rows[row] % 64);
                const Longs new_bit = hn::Set(longs, uint64_t{ 1 } << row % 64);
                for (std::size_t i = 0; i < at_once; ++i) {
                    const auto is_set =
                        hn::TestBit(hn::LoadU(longs, from + i * long_lanes), old_bit);
                    moved[i] = hn::IfThenElse(is_set, hn::Or(moved[i], new_bit), moved[i]);
                }
            }
            for (std::size_t i = 0; i < at_once; ++i) {
                hn::StoreU(moved[i], longs, to + first + i * long_lanes);
            }
        }
        basis.syndrome[limb] = to[k];
    }
    basis.columns.limbs = new_columns;
}

// A float's bits are nearly its logarithm, so adding to them multiplies it.
void shake(const float* soft, std::size_t n, uint32_t seed, float spread, float* shaken)
{
    constexpr hn::ScalableTag<uint32_t> naturals;
    // The difference of two random bytes has this standard deviation.
    constexpr float deviation = 104.5F;
    const Ints step = hn::Set(ints, static_cast<int32_t>(spread / ln_2 * 0x1p23F / deviation));
    const Ints infinity = hn::Set(ints, bits_of(INFINITY));
    for (std::size_t i = 0; i < n; i += lanes) {
        auto hash = hn::Iota(naturals, static_cast<uint32_t>(i + seed * n));
        for (const uint32_t factor : { 0x9e3779b1U, 0x85ebca6bU }) {
            hash = hn::Mul(hash, hn::Set(naturals, factor));
            hash = hn::Xor(hash, hn::ShiftRight<15>(hash));
        }
        const auto difference =
            hn::Sub(hn::ShiftRight<24>(hash), hn::And(hash, hn::Set(naturals, UINT8_MAX)));
        const Ints values = hn::BitCast(ints, hn::LoadU(floats, soft + i));
        const Ints old = hn::And(values, hn::Set(ints, INT32_MAX));
        const Ints change = hn::Mul(hn::BitCast(ints, difference), step);
        const Ints magnitudes = hn::Max(hn::Add(old, hn::Min(change, hn::Sub(infinity, old))),
                                        hn::Set(ints, bits_of(FLT_MIN)));
        const auto is_usual = hn::And(hn::Gt(old, hn::Zero(ints)), hn::Lt(old, infinity));
        const Ints result =
            hn::IfThenElse(is_usual, hn::Or(hn::Xor(values, old), magnitudes), values);
        hn::StoreU(hn::BitCast(floats, result), floats, shaken + i);
    }
}

float log_mass(const Key* keys, std::size_t count, float scale)
{
    Ints sum = hn::Zero(ints);
    for (std::size_t i = 0; i < count; i += lanes) {
        const Ints steps = log_mass_steps(hn::LoadU(ints, keys + i), hn::Set(floats, scale));
        sum = hn::Add(sum, hn::IfThenElseZero(hn::FirstN(ints, HWY_MIN(count - i, lanes)), steps));
    }
    return static_cast<float>(hn::GetLane(hn::SumOfLanes(ints, sum))) * log_mass_step;
}

std::size_t count_faint(const float* soft, std::size_t n, float share)
{
    const std::size_t last = (n - 1) / lanes * lanes;
    const Floats last_magnitudes = hn::IfThenElseZero(
        hn::FirstN(floats, n - last), magnitudes_of(hn::LoadU(floats, soft + last)));
    Floats largest = last_magnitudes;
    for (std::size_t i = 0; i < last; i += lanes) {
        largest = hn::Max(largest, magnitudes_of(hn::LoadU(floats, soft + i)));
    }
    const Floats bound = hn::Mul(hn::MaxOfLanes(floats, largest), hn::Set(floats, share));
    std::size_t faint = n - hn::CountTrue(floats, hn::Gt(last_magnitudes, bound));
    for (std::size_t i = 0; i < last; i += lanes) {
        faint -= hn::CountTrue(floats, hn::Gt(hn::Abs(hn::LoadU(floats, soft + i)), bound));
    }
    return faint;
}

} // namespace

constexpr EliminationKernels elimination_table{
    eliminate, order_rows, shake, log_mass, count_faint
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const EliminationKernels& elimination_kernels() { return *ORDEPT_DISPATCH(elimination_table); }

} // namespace gr::ordept::kernels
#endif
