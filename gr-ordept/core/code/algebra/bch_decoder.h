// SPDX-License-Identifier: GPL-3.0-or-later
// Algebraic decoding of BCH codes: the Berlekamp-Massey algorithm, then a Chien search.
#pragma once

#include "core/code/algebra/galois_field.h"

#include <gnuradio/ordept/code.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::ordept {

//! Throws std::invalid_argument unless the traits are true of the code.
void check_bch_traits(const CodeTables& code, const BchTraits& traits);

//! Finds the one error of up to t bits that fits a word, for any t.
class BchDecoder
{
public:
    using Element = GaloisField::Element;
    static constexpr int largest_t = max_redundancy / 2;
    //! A word's value at alpha, alpha^3, ... alpha^(2t-1), and then its parity.
    using PowerSums = std::array<Element, largest_t + 8>;

    //! The code must have BchTraits.
    explicit BchDecoder(const CodeTables& code);

    int t() const { return d_t; }
    void clear(PowerSums& sums) const;
    //! Adds a flip of this position.
    void add(int position, PowerSums& sums) const;
    //! Writes the error's positions and returns their number, or -1 if there is no such error.
    //! `positions` needs room for t + 1.
    int locate(const PowerSums& sums, uint16_t* positions) const;

private:
    //! The logarithms of its coefficients, from x^0 up.
    using Polynomial = std::array<uint32_t, 2 * largest_t + 2>;

    BchDecoder(const CodeTables& code, const BchTraits& traits);
    void tabulate_terms();
    int find_locator(const PowerSums& sums, Polynomial& locator) const;
    bool find_roots(const Polynomial& locator, int degree, uint16_t* positions) const;

    GaloisField d_field;
    int d_t;
    bool d_extended;
    //! Without the overall parity.
    int d_length;
    //! Each position's power sums, d_stride apart.
    std::size_t d_stride;
    std::vector<Element> d_sums_by_position;
    //! A term c x^j of the locator, at each position in turn, is a run of d_terms. The run begins
    //! at d_term_starts[(j - 1) * order + log c].
    std::vector<Element> d_terms;
    std::vector<uint32_t> d_term_starts;
};

} // namespace gr::ordept
