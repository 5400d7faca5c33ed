// SPDX-License-Identifier: GPL-3.0-or-later
// Finds a word's most reliable basis, as ordered-statistics decoding does (Fossorier and Lin,
// 1995). Gaussian elimination reduces H to the identity on the least reliable independent
// positions, the pivots. The k other positions, which are called free, are that basis.
//
// Positions are numbered as in a systematic form of the code: the k message positions, then one for
// each row of H. A key (see selection.h) holds a magnitude and such a number.
#pragma once

#include "kernels/selection.h"
#include "kernels/wide_checks.h"

namespace gr::ordept::kernels {

//! The entries that the arrays of a Basis need past their last position.
inline constexpr std::size_t basis_slack = 128;

//! A matrix that is stored column by column. Limb l of column j is limbs[l * stride + j].
template <typename Limb>
struct Columns {
    Limb* limbs;
    std::size_t stride;
};

//! A code's parity-check matrix H, with the identity in its last columns.
struct SystematicChecks {
    std::size_t n;
    std::size_t rows;
    //! The columns of H must be followed by zeros, because vectors read past the last one.
    Columns<const uint64_t> columns;
    //! The syndrome of the code's offset.
    const uint64_t* offset;
};

//! The result of elimination: H with the identity on the pivots. The caller provides the arrays.
struct Basis {
    //! The key of each row's pivot, followed by zeros up to a multiple of 64.
    Key* pivot_keys;
    //! The keys of the k free positions by rising reliability, and their columns. Both begin at
    //! index `first`.
    Key* keys;
    Columns<uint64_t> columns;
    std::size_t first;
    //! The reduced syndrome, which marks the pivots to flip for the codeword that agrees with the
    //! hard decision at all free positions.
    uint64_t syndrome[most_column_limbs];
    //! All n keys in rising order. The array needs room for the next power of two, and for at least
    //! 128.
    Key* sorted_keys;
    //! The kernel's scratch space, with room for n keys.
    Key* spare_keys;
};

//! The terms of the allowance (core/algorithms/elimination/allowance.h) that depend only on the
//! code.
struct AllowanceRule {
    //! The logarithm of how many sets of flips among the pivots may weigh less than the allowance.
    float log_patterns;
    //! The free parameter of Chernoff's bound, times the largest magnitude of a pivot, so that it
    //! does not depend on the word's scale.
    float tilt;
};

struct EliminationKernels {
    /*!
     * Reduces H for one word. A row keeps its pivot of the systematic form if that is among the
     * `kept` least reliable positions. That saves about half the work, but now and then leaves a
     * slightly worse set of pivots. Returns whether the pivots are certainly the least reliable
     * independent positions, as they are with kept = 0.
     */
    bool (*eliminate)(const float* soft,
                      const SystematicChecks& checks,
                      std::size_t kept,
                      Basis& out);
    //! Sorts the rows of a basis by falling reliability of their pivots. Its k free columns move
    //! to `new_columns`, which needs as much room as their old place.
    void (*order_rows)(std::size_t rows, std::size_t k, uint64_t* new_columns, Basis& basis);
    /*!
     * Multiplies each soft value by a random factor near 1, which depends only on its position and
     * on `seed`. Hard decisions, erasures and certain bits stay as they are. Both arrays must have
     * room for a multiple of 64 values.
     */
    void (*shake)(const float* soft, std::size_t n, uint32_t seed, float spread, float* shaken);
    //! Returns the sum of ln(1 + exp(-scale * magnitude)) over `count` keys. Each
    //! term is right to within a hundredth.
    float (*log_mass)(const Key* keys, std::size_t count, float scale);
    //! Returns how many of a word's magnitudes are at most `share` of its largest.
    std::size_t (*count_faint)(const float* soft, std::size_t n, float share);
};

const EliminationKernels& elimination_kernels();

} // namespace gr::ordept::kernels
