// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/wide_syndromes.h"
#include "core/word/findings.h"
#include "kernels/block_elimination.h"
#include "kernels/lane_elimination.h"

namespace gr::ordept {

//! H in systematic form, as the elimination kernel reads it. Decoders of one code share it.
struct SystematicColumns {
    explicit SystematicColumns(const CodeTables& code);

    //! The position in the word that each column stands for. The message's columns come first.
    //! A large code is eliminated in the word's own order, and has nothing here but that.
    std::vector<int> positions;
    bool keeps_order = true;
    std::size_t stride = 0;
    std::vector<uint64_t> limbs;
    std::array<uint64_t, kernels::most_column_limbs> offset{};
};

/*!
 * A word's most reliable basis: H brought to the identity on its least reliable independent
 * positions.
 *
 * Those are the pivots. The k others are free: each set of flips among them gives one codeword,
 * whose flips among the pivots are the syndrome plus their columns. Free positions go by an index,
 * which rises with their reliability.
 */
class OwnBasis
{
public:
    using Column = WideColumn;

    //! Unless `exact`, a pivot may now and then be a few ranks above the least reliable choice.
    OwnBasis(const Word& word, bool exact);
    OwnBasis(const OwnBasis&) = delete;
    OwnBasis& operator=(const OwnBasis&) = delete;

    //! Room for any position that the bits of a key can name, and for the kernels' slack.
    static std::size_t room_for_keys(int n);
    //! Room for one limb of n columns. It is a multiple of 32, so that each limb's row is aligned.
    static std::size_t stride_for(int n) { return (n + kernels::basis_slack + 31) / 32 * 32; }

    //! Finds the basis of the word as it is now.
    void eliminate();
    //! Takes the basis that eliminate() would find, from a stage that has found it already.
    void adopt(const kernels::ShortBasis& basis);
    //! Puts the most reliable pivots in the first rows, unless that has been done. Those rows alone
    //! show that most candidates are too heavy.
    void order_rows();
    //! Elimination by blocks, and a change of basis, leave the rows nearly in that order.
    bool has_ordered_rows() const { return d_has_ordered_rows; }
    //! Call this before reading the columns of the first `count` free positions. For a large code
    //! they take most of the time, and most words need few or none.
    void reduce_columns(int count);

    int rows() const { return d_rows; }
    int limbs() const { return d_limbs; }
    int free_count() const { return d_word.n() - d_rows; }
    Key position_mask() const { return d_position_mask; }
    const Key* pivot_keys() const { return d_basis.pivot_keys; }
    const Key* free_keys() const { return d_basis.keys + d_basis.first; }
    //! The magnitude that a key holds, which is never above the exact one.
    float magnitude(Key key) const { return magnitude_of(key & ~d_position_mask); }
    float free_magnitude(int index) const { return magnitude(free_keys()[index]); }
    //! The keys of all n positions by rising reliability. Here the first rank is 0.
    const Key* ranked_keys() const { return d_basis.sorted_keys; }
    float ranked_magnitude(int rank) const { return magnitude(d_basis.sorted_keys[rank]); }
    int position(Key key) const { return d_code_columns.positions[key & d_position_mask]; }

    const uint64_t* syndrome() const { return d_basis.syndrome; }
    kernels::Columns<const uint64_t> columns() const
    {
        return { columns(0), d_basis.columns.stride };
    }
    //! One limb of each free position's column.
    const uint64_t* columns(int limb) const
    {
        return d_basis.columns.limbs + limb * d_basis.columns.stride + d_basis.first;
    }
    //! Writes the flips of these free positions, and of the pivots that follow from them.
    void write_candidate(const uint16_t* indices, int count, Correction& candidate) const;
    //! As is_lightest(), from the ranks that elimination has found.
    bool proves_lightest(const Correction& candidate);

private:
    friend class BasisShaker;

    void eliminate_by_blocks(const float* soft);

    const Word& d_word;
    const SystematicColumns& d_code_columns;
    const kernels::EliminationKernels& d_kernels;
    const bool d_exact;
    const int d_rows;
    const int d_limbs;
    Key d_position_mask = 0;
    bool d_has_ordered_rows = false;

    AlignedVector<float> d_reordered;
    AlignedVector<Key> d_pivot_keys;
    AlignedVector<Key> d_keys;
    AlignedVector<Key> d_sorted_keys;
    AlignedVector<Key> d_spare_keys;
    AlignedVector<uint64_t> d_columns;
    AlignedVector<uint64_t> d_spare_columns;
    kernels::Basis d_basis{};

    //! These serve only large codes.
    const WideSyndromes* d_wide_syndromes;
    const kernels::BlockEliminationKernels& d_block_kernels;
    AlignedVector<uint64_t> d_whole_columns;
    AlignedVector<uint64_t> d_block_tables;
    kernels::BlockRecord d_record{};

    //! It marks a candidate's positions during a proof, and is all zero between calls.
    std::vector<uint8_t> d_is_flipped;
};

} // namespace gr::ordept
